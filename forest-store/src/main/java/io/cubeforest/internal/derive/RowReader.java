package io.cubeforest.internal.derive;

import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.template.Node;
import java.util.function.Consumer;

/** Turns a segment into rows of another cube: each stored event, or else each entry of the source node, unless it has expired. */
public final class RowReader {
    private final Consumer<Segment> reader;

    /** {@code afterRow} runs after each row that is added, and may empty the rows. */
    public RowReader(Forest forest, Derivation derivation, BatchColumns rows, Runnable afterRow) {
        Node source = derivation.source();
        this.reader = source == null
                ? new EventRows(forest, derivation, rows, afterRow)::read
                : new EntryRows(forest, derivation, source, rows, afterRow)::read;
    }

    public void read(Segment segment) {
        reader.accept(segment);
    }
}
