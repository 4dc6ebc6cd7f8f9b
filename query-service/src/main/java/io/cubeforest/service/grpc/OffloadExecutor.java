package io.cubeforest.service.grpc;

import io.cubeforest.service.engine.WorkerPools;
import io.grpc.netty.shaded.io.netty.util.concurrent.DefaultThreadFactory;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs the quick queries of network threads. At a low rate each is answered in place, since a hand-over would cost it more
 * than its own work. A busy thread queues what it reads, and writes after every few answers, so that the client works on
 * those meanwhile. A helper takes from that queue too, so one connection can use two cores. And if calls pile up at a low
 * rate, the network thread is cold or short of a core, and keeps only the transport's work.
 */
final class OffloadExecutor implements AutoCloseable {
    /** Measured: fewer make the system calls count, and more leave the client idle. */
    static final int ANSWERS_PER_WRITE = 8;

    /** A network thread answers in place while it has so many queries queued. */
    static final int QUEUED_MAX = 1024;

    /** More open calls than this are a backlog. */
    static final int OPEN_CALLS_MAX = 48;

    /**
     * Waking the helper takes longer than a query, so it stays awake this long for the next. Much longer, and
     * the kernel takes its core for busy, and puts the client on the network thread's.
     */
    private static final long LINGER_NANOS = TimeUnit.MICROSECONDS.toNanos(40);

    /** At a lower rate, a burst means that the machine is short of cores, and a helper would only wait for one. */
    private static final long BUSY_NANOS_EACH = TimeUnit.MICROSECONDS.toNanos(100);

    private static final int RATE_WINDOW = 256;
    private static final int BACKLOG_THREADS = 3;
    private static final int BACKLOG_MAX = 1024;

    private final AtomicInteger openCalls = new AtomicInteger();
    private final ExecutorService backlog = WorkerPools.pool("backlog", BACKLOG_THREADS, BACKLOG_MAX);
    private final int cores;
    private final LongSupplier clock;
    private final ThreadLocal<NetworkThread> threads;
    private final AtomicBoolean helping = new AtomicBoolean();

    // Only on Netty's own kind of thread are buffers cached.
    private final ExecutorService helper = Executors.newSingleThreadExecutor(new DefaultThreadFactory("burst", true));

    /** {@code eventLoop} gives what runs a task on the calling thread, after the writes that are due; or null if nothing can. */
    OffloadExecutor(int cores, LongSupplier nanos, Supplier<@Nullable Executor> eventLoop) {
        this.cores = cores;
        this.clock = nanos;
        this.threads = ThreadLocal.withInitial(() -> new NetworkThread(eventLoop.get()));
    }

    /** Runs a query, which must not block or throw, now or behind other quick ones. */
    void run(Runnable query) {
        NetworkThread thread = threads.get();
        if (thread.noteQuery()) {
            thread.enqueue(query);
        } else if (openCalls.get() <= OPEN_CALLS_MAX || !offer(backlog, query)) {
            query.run();
        }
    }

    /** Counts a query from its arrival until its answer has been written, or with -1 counts it out. */
    void noteOpen(int calls) {
        openCalls.addAndGet(calls);
    }

    /** Ends the helpers once they have answered what they took. Later queries are answered by their network threads. */
    @Override
    public void close() {
        helper.shutdown();
        backlog.shutdown();
    }

    private static boolean offer(Executor executor, Runnable task) {
        try {
            executor.execute(task);
            return true;
        } catch (RejectedExecutionException fullOrClosed) {
            return false;
        }
    }

    /** The queries of one network thread. Only {@link #help} runs on another. */
    private final class NetworkThread {
        private final @Nullable Executor eventLoop;
        private final Queue<Runnable> queue = new ConcurrentLinkedQueue<>();
        private long windowStart = clock.getAsLong();
        private int inWindow;
        private boolean busy;

        /** The queries in the queue, at most: it misses those that the helper has taken. While any, a task is due. */
        private int queued;

        NetworkThread(@Nullable Executor eventLoop) {
            this.eventLoop = eventLoop;
        }

        /** Counts a query, and tells whether they come at a high rate. */
        boolean noteQuery() {
            if (++inWindow == RATE_WINDOW) {
                long now = clock.getAsLong();
                busy = now - windowStart < RATE_WINDOW * BUSY_NANOS_EACH;
                windowStart = now;
                inWindow = 0;
            }
            return busy;
        }

        void enqueue(Runnable query) {
            if (queued == QUEUED_MAX || (queued == 0 && !schedule())) {
                query.run();
                return;
            }
            queue.add(query);
            if (++queued > 1 && cores > 1 && !helping.get() && helping.compareAndSet(false, true)) {
                offer(helper, this::help);
            }
        }

        private boolean schedule() {
            return eventLoop != null && offer(eventLoop, this::answerSome);
        }

        private void answerSome() {
            do {
                for (int answered = 0; answered < ANSWERS_PER_WRITE && answerNext(); answered++) {
                    queued--;
                }
                if (queue.isEmpty()) {
                    queued = 0;
                }
            } while (queued > 0 && !schedule());
        }

        private void help() {
            try {
                do {
                    WorkerPools.spinWhileEmpty(queue, LINGER_NANOS);
                } while (answerNext() || !queue.isEmpty());
            } finally {
                helping.set(false);
            }
        }

        private boolean answerNext() {
            Runnable query = queue.poll();
            if (query != null) {
                query.run();
            }
            return query != null;
        }
    }
}
