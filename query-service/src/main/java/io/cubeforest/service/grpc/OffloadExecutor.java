package io.cubeforest.service.grpc;

import io.cubeforest.service.engine.WorkerPools;
import io.grpc.netty.shaded.io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongSupplier;

/**
 * Runs the quick queries of network threads. A lone query is answered in place, since a hand-over would cost it more
 * than its own work. In sustained bursts, a helper takes as many as it can keep up with, so one connection can use two cores.
 * And if calls pile up at a low rate, the network thread is cold or short of a core, and keeps only the transport's work.
 */
final class OffloadExecutor implements AutoCloseable {

    /** Waking the helper takes longer than a query, so it stays awake this long for the next. */
    private static final long LINGER_NANOS = TimeUnit.MICROSECONDS.toNanos(100);

    /** Measured: fewer leave the helper too small a share, and many more leave the network thread idle. */
    static final int QUEUED_MAX = 12;

    /** More open calls than this are a backlog. */
    static final int OPEN_CALLS_MAX = 48;

    private static final int BACKLOG_THREADS = 3;
    private static final int BACKLOG_MAX = 1024;

    private final AtomicInteger openCalls = new AtomicInteger();
    private final ExecutorService backlog = WorkerPools.pool("backlog", BACKLOG_THREADS, BACKLOG_MAX);
    private final int cores;
    private final LongSupplier clock;
    private final ThreadLocal<ArrivalRate> rates = ThreadLocal.withInitial(ArrivalRate::new);
    private final ThreadPoolExecutor helper = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new LingeringQueue(),
            new DefaultThreadFactory("burst", true), // Only on Netty's own kind of thread are buffers cached.
            (query, pool) -> query.run());

    OffloadExecutor(int cores, LongSupplier nanos) {
        this.cores = cores;
        this.clock = nanos;
    }

    /** Runs a query, which must not block or throw, now or behind other quick ones. */
    void run(Runnable query) {
        ArrivalRate rate = rates.get();
        if (cores > 1 && rate.isBurst(clock.getAsLong())) {
            helper.execute(query);
        } else if (!rate.busy && openCalls.get() > OPEN_CALLS_MAX) {
            try {
                backlog.execute(query);
            } catch (RejectedExecutionException full) {
                query.run();
            }
        } else {
            query.run();
        }
        rate.noteQuery(clock.getAsLong());
    }

    /** Counts a query from its arrival until its answer has been written, or with -1 counts it out. */
    void noteOpen(int calls) {
        openCalls.addAndGet(calls);
    }

    /** Ends the helpers once they have answered what they took. Later queries are answered in place. */
    @Override
    public void close() {
        helper.shutdown();
        backlog.shutdown();
    }

    /** How fast queries reach one network thread. */
    private static final class ArrivalRate {
        /** A query that follows another this closely came in the same read. */
        private static final long GAP_NANOS = TimeUnit.MICROSECONDS.toNanos(30);

        /** At a lower rate, a burst means that the machine is short of cores, and a helper would only wait for one. */
        private static final long BUSY_NANOS_EACH = TimeUnit.MICROSECONDS.toNanos(100);

        private static final int WINDOW = 256;

        private long last;
        private long windowStart;
        private int queries;
        private boolean busy;

        boolean isBurst(long now) {
            return busy && now - last < GAP_NANOS;
        }

        void noteQuery(long now) {
            last = now;
            if (++queries == WINDOW) {
                busy = last - windowStart < WINDOW * BUSY_NANOS_EACH;
                windowStart = last;
                queries = 0;
            }
        }
    }

    private static final class LingeringQueue extends LinkedBlockingQueue<Runnable> {
        LingeringQueue() {
            super(QUEUED_MAX);
        }

        @Override
        @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on it: another thread may need this core.
        public Runnable take() throws InterruptedException {
            for (long start = System.nanoTime(); isEmpty() && System.nanoTime() - start < LINGER_NANOS; ) {
                Thread.yield();
            }
            return super.take();
        }
    }
}
