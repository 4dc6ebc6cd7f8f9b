package io.cubeforest.service.grpc;

import io.cubeforest.service.engine.Workers;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * Runs the quick queries of network threads. A lone query is answered in place, since a hand-over would cost it more
 * than its own work. In a burst, a helper takes as many as it can keep up with, so one connection can use two cores.
 */
final class Bursts implements AutoCloseable {
    /** A query that follows another this closely came in the same read. */
    private static final long GAP_NANOS = TimeUnit.MICROSECONDS.toNanos(30);

    /** Waking the helper takes longer than a query, so it stays awake this long for the next. */
    private static final long LINGER_NANOS = TimeUnit.MICROSECONDS.toNanos(100);

    private static final int QUEUED_MAX = 8;

    private final boolean hasSecondCore = Runtime.getRuntime().availableProcessors() > 1;
    private final ThreadLocal<long[]> lastNanos = ThreadLocal.withInitial(() -> new long[1]);
    private final ThreadPoolExecutor helper = new ThreadPoolExecutor(
            1, 1, 0, TimeUnit.SECONDS, new LingeringQueue(), Workers.daemons("burst"), (query, pool) -> query.run());

    /** Runs a query, which must not block or throw, now or within a few queries' time. */
    void run(Runnable query) {
        long[] last = lastNanos.get();
        if (hasSecondCore && System.nanoTime() - last[0] < GAP_NANOS) {
            helper.execute(query);
        } else {
            query.run();
        }
        last[0] = System.nanoTime();
    }

    /** Ends the helper once it has answered what it took. Later queries are answered in place. */
    @Override
    public void close() {
        helper.shutdown();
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
