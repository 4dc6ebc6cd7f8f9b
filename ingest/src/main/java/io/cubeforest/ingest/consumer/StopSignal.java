package io.cubeforest.ingest.consumer;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/** A request to stop, which any thread may make, and which ends every wait. */
final class StopSignal {
    private final CompletableFuture<Boolean> requested = new CompletableFuture<>();
    private final Scheduler scheduler;

    StopSignal(Scheduler scheduler) {
        this.scheduler = scheduler;
    }

    void request() {
        requested.complete(true);
    }

    boolean isRequested() {
        return requested.isDone();
    }

    /** Sleeps until the time is up, a stop is requested or a condition holds. */
    void sleep(Duration time, BooleanSupplier enough) {
        long start = scheduler.nanos();
        while (scheduler.nanos() - start < time.toNanos() && !isRequested() && !enough.getAsBoolean()) {
            sleep(Duration.ofMillis(50));
        }
    }

    /** Sleeps until the time is up or a stop is requested. An interrupt counts as a request. */
    void sleep(Duration time) {
        try {
            scheduler.await(requested, time);
        } catch (InterruptedException e) {
            // The flag stays cleared, as it would close the files of the commit that is still to be finished.
            request();
        }
    }
}
