package io.cubeforest.files;

import io.cubeforest.formats.event.RowChange;
import io.cubeforest.store.Batch;
import java.util.function.Supplier;

/** Takes the events of files one at a time. Those of one record count together or not at all. */
public interface EventConsumer {
    /** Takes a row, with a batch whose last event it is. It may reject the record by throwing {@link BadEventException}. */
    void accept(Row row, Batch batch);

    /**
     * Learns what a good record does in a cube that takes changes, after its rows.
     *
     * @throws UnappliedChangeException to fail the run
     */
    default void change(RowChange change, Supplier<String> recordText) {}

    /** Learns whether the rows since the last call count. */
    default void endRecord(boolean counted) {}
}
