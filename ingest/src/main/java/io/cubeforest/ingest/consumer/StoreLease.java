package io.cubeforest.ingest.consumer;

import io.cubeforest.store.StoreWriter;
import java.time.Duration;

/** An open store and its write lock, which a rebuild may request at any time. */
final class StoreLease {
    private static final long CHECK_INTERVAL_NANOS = Duration.ofMillis(50).toNanos();

    private final StoreWriter store;
    private final StopSignal stop;
    private final Scheduler scheduler;
    private long checkedAtNanos;
    private boolean requested;

    StoreLease(StoreWriter store, StopSignal stop, Scheduler scheduler) {
        this.store = store;
        this.stop = stop;
        this.scheduler = scheduler;
        this.checkedAtNanos = scheduler.nanos() - CHECK_INTERVAL_NANOS;
    }

    StoreWriter store() {
        return store;
    }

    /** Is cheap enough for every turn of a loop, and once true stays so until the lock has been handed over. */
    synchronized boolean isRequested() {
        if (!requested && scheduler.nanos() - checkedAtNanos >= CHECK_INTERVAL_NANOS) {
            checkedAtNanos = scheduler.nanos();
            requested = store.isWanted();
        }
        return requested;
    }

    /** If a rebuild has requested the lock, hands it over, waits to get it back and returns true. All must be committed. */
    synchronized boolean handOverIfRequested() {
        if (!isRequested()) {
            return false;
        }
        requested = false;
        store.giveWay(() -> !stop.isRequested());
        return true;
    }
}
