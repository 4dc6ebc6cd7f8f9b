package io.cubeforest.ingest.consumer;

/**
 * Sets how long a batch stays open: twice what a commit usually takes. So on a quick disk events show soon, and
 * with a slow disk, a cold JVM or busy cores, there are fewer commits and more time is left for queries.
 */
final class BatchPacer {
    private static final int WAIT_PER_COMMIT = 2;

    /** Small equal steps settle at the median, so that one stalled sync does not delay the batches after it. */
    private static final int STEP_DIVISOR = 16;

    private final long leastNanos;
    private final long mostNanos;
    private volatile long delayNanos;

    BatchPacer(IngestSettings.Batching batching) {
        this.leastNanos = batching.leastDelay().toNanos();
        this.mostNanos = batching.delay().toNanos();
        this.delayNanos = mostNanos;
    }

    long delayNanos() {
        return delayNanos;
    }

    /** Notes how long a batch took to write and sync. One thread at a time calls this. */
    void committed(long nanos) {
        long now = delayNanos;
        long step = now / STEP_DIVISOR;
        delayNanos = Math.max(leastNanos, Math.min(mostNanos, WAIT_PER_COMMIT * nanos > now ? now + step : now - step));
    }
}
