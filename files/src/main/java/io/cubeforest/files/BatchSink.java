package io.cubeforest.files;

import io.cubeforest.store.Batch;

/** Takes the events of files a batch at a time. */
public interface BatchSink {
    /** Takes a batch, and returns the one to clear and fill next, which may be the same. */
    Batch exchange(Batch full);

    /** Tells whether it would take a batch of this many events now, full or not. */
    default boolean wants(int events) {
        return false;
    }

    /** Removes the events of all the batches so far. */
    default void truncate() {}
}
