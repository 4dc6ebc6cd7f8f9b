package io.cubeforest.files;

import io.cubeforest.store.Batch;

/** Takes the events of files a batch at a time. */
public interface BatchSink {
    /** Takes a batch, and returns the one to clear and fill next, which may be the same. */
    Batch exchange(Batch full);

    /** Removes the events of all the batches so far. */
    default void truncate() {}
}
