package io.cubeforest.service.engine;

import com.google.common.hash.HashCode;
import io.cubeforest.error.CubeforestException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs each watched statement again when there is a new view and its client can take a result. Nothing is queued for a
 * slow client: it gets the newest result once it is ready.
 */
public final class WatchScheduler implements AutoCloseable {
    private static final int THREADS = 8;
    private static final long RETRY_NANOS = Duration.ofMillis(200).toNanos();

    private final Engine engine;
    private final Set<Watch> open = ConcurrentHashMap.newKeySet();
    private final ExecutorService threads = WorkerPools.pool("watch", THREADS, Integer.MAX_VALUE);
    private final Runnable unsubscribe;

    public WatchScheduler(Engine engine) {
        this.engine = engine;

        this.unsubscribe = engine.views().onChange(() -> open.forEach(Watch::markStale));
    }

    /** Starts a watch. The request is read on another thread, and any mistake in it goes to the watcher. */
    public synchronized Watch open(Supplier<Request> request, Watcher watcher) {
        if (threads.isShutdown()) {
            throw Engine.stoppingError();
        }
        if (open.size() >= engine.limits().watchers()) {
            throw new CubeforestException(
                    CubeforestException.Kind.LIMIT,
                    "the server has %d watches open, which is its limit".formatted(open.size()));
        }
        Watch watch = new Watch(request, watcher);
        open.add(watch);
        watch.markStale();
        return watch;
    }

    @Override
    public synchronized void close() {
        unsubscribe.run();
        open.forEach(watch -> watch.fail(Engine.stoppingError()));
        threads.shutdown();
    }

    /** One watch. At most one task of it is queued or running, which bounds the pool's queue. */
    public final class Watch implements AutoCloseable {
        private final Supplier<Request> reader;
        private final Watcher watcher;
        private @Nullable Request request;
        private @Nullable HashCode sentDigest;
        private @Nullable QueryContext context;
        private boolean stale;
        private boolean busy;
        private boolean closed;

        private Watch(Supplier<Request> reader, Watcher watcher) {
            this.reader = reader;
            this.watcher = watcher;
        }

        /** Call this when the watcher has become ready. */
        public synchronized void resume() {
            if (stale && !busy && !closed && watcher.isReady()) {
                stale = false;
                busy = true;
                try {
                    threads.execute(this::refresh);
                } catch (RejectedExecutionException e) {
                    fail(Engine.stoppingError());
                }
            }
        }

        @Override
        public synchronized void close() {
            closed = true;
            open.remove(this);
            if (context != null) {
                context.cancel();
            }
        }

        private synchronized void markStale() {
            stale = true;
            resume();
        }

        private void refresh() {
            try {
                if (request == null) {
                    // Parsed once, and before any wait for offsets, so that a mistake ends the watch at once.
                    Request given = reader.get();
                    request = new Request.Parsed(given.parse(engine.parser()), given.minOffsets());
                }
                if (engine.views().covers(request.minOffsets())) {
                    WatchedAnswer answer = new WatchedAnswer();
                    engine.answer(request, newContext(), answer);
                    sendIfChanged(answer);
                }
            } catch (ViewLostException expected) {
                // Another replica may be at hand already, and then no change would announce it.
                LockSupport.parkNanos(RETRY_NANOS);
                markStale();
            } catch (RuntimeException | Error e) {
                fail(e);
            }
            synchronized (this) {
                busy = false;
                resume();
            }
        }

        private synchronized QueryContext newContext() {
            context = engine.newContext(null);
            if (closed) {
                context.cancel();
            }
            return context;
        }

        private synchronized void sendIfChanged(WatchedAnswer answer) {
            HashCode digest = answer.digest();
            if (!closed && !digest.equals(sentDigest)) {
                sentDigest = digest;
                watcher.send(answer.answeredFrom(), answer.result());
            }
        }

        private synchronized void fail(Throwable cause) {
            if (!closed) {
                close();
                watcher.fail(cause);
            }
        }
    }
}
