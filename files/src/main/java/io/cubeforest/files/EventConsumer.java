package io.cubeforest.files;

import io.cubeforest.store.Batch;

/** Takes the events of files one at a time. Those of one record count together or not at all. */
public interface EventConsumer {
    /** Takes a row, with a batch whose last event it is. It may reject the record by throwing {@link BadEventException}. */
    void accept(Row row, Batch batch);

    /** Learns whether the rows since the last call count. */
    default void endRecord(boolean counted) {}
}
