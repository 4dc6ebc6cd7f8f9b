package io.cubeforest.ingest.consumer;

import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** A request to stop, which any thread may make, and which ends every wait. */
final class StopSignal {
    private final CountDownLatch requested = new CountDownLatch(1);

    void request() {
        requested.countDown();
    }

    boolean isRequested() {
        return requested.getCount() == 0;
    }

    /** Sleeps likewise, but no longer than until a condition holds. */
    void sleep(Duration time, BooleanSupplier enough) {
        long start = System.nanoTime();
        while (System.nanoTime() - start < time.toNanos() && !isRequested() && !enough.getAsBoolean()) {
            sleep(Duration.ofMillis(50));
        }
    }

    /** Sleeps until the time is up or a stop is requested. An interrupt counts as a request. */
    void sleep(Duration time) {
        try {
            requested.await(time.toNanos(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
            // The flag stays cleared, as it would close the files of the commit that is still to be finished.
            request();
        }
    }
}
