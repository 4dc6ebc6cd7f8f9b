package io.cubeforest.ingest.consumer;

import io.cubeforest.store.StoreWriter;
import java.time.Duration;

/** Ingest's hold on an open store, which a rebuild may ask for at any time. */
final class StoreLease {
    private static final long LOOK_INTERVAL_NANOS = Duration.ofMillis(50).toNanos();

    private final StoreWriter store;
    private final StopSignal stop;
    private long lookedAtNanos = System.nanoTime() - LOOK_INTERVAL_NANOS;
    private boolean wanted;

    StoreLease(StoreWriter store, StopSignal stop) {
        this.store = store;
        this.stop = stop;
    }

    StoreWriter store() {
        return store;
    }

    /** Is cheap enough for every turn of a loop, and once true stays so until the store has been lent. */
    synchronized boolean isWanted() {
        if (!wanted && System.nanoTime() - lookedAtNanos >= LOOK_INTERVAL_NANOS) {
            lookedAtNanos = System.nanoTime();
            wanted = store.isWanted();
        }
        return wanted;
    }

    /** Lends the store if it is wanted, and returns whether it was. All must be committed. */
    synchronized boolean lendIfWanted() {
        if (!isWanted()) {
            return false;
        }
        wanted = false;
        store.giveWay(() -> !stop.isRequested());
        return true;
    }
}
