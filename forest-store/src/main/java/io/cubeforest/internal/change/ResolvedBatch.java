package io.cubeforest.internal.change;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.batch.ResolvedChanges;
import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.StoredChanges;
import io.cubeforest.internal.segment.Tag;
import io.cubeforest.internal.values.ValueCodec;
import java.util.List;

/** Fills the rows that a batch becomes: the removals of stored events, and the new events with their tags. */
final class ResolvedBatch {
    private final Forest forest;
    private final BatchColumns source;
    private final BatchColumns rows;
    private final EventCursor block = new EventCursor();
    private long nextSequence;

    /** Rows of the batch that have their tags, and wait to be copied together. */
    private int runFrom;

    private int runTo;

    ResolvedBatch(Forest forest, BatchColumns source, BatchColumns rows) {
        this.forest = forest;
        this.source = source;
        this.rows = rows;
        this.nextSequence = StoredChanges.endSequence(forest.segments());
    }

    BatchColumns rows() {
        if (runFrom < runTo) {
            rows.addRange(source, runFrom, runTo);
            runFrom = runTo;
        }
        return rows;
    }

    /** Adds a row for each event, given in the order in which they are stored, that subtracts it. They come first. */
    void remove(List<KeyLookup.Match> events) {
        new RemovalReader(forest, rows).read(events);
    }

    /** Returns a stored event's encoded value. Columns count the levels and then the attributes. */
    byte[] storedValue(KeyLookup.Match event, int column) {
        EventLayout layout = forest.eventLayout();
        List<Level> levels = forest.cube().levels();
        int row = (int) event.row() & (EventLayout.BLOCK_ROWS - 1);
        block.open(event.events(), (int) (event.row() >>> EventLayout.BLOCK_BITS));
        if (column < levels.size()) {
            return forest.members(levels.get(column)).value((int) block.get(layout.key(levels.get(column)), row));
        }
        Attribute attribute = forest.cube().attributes().get(column - levels.size());
        int stored = layout.value(attribute);
        if (attribute.type() == Attribute.Type.TEXT) {
            return block.text(stored, (int) block.get(stored, row));
        }
        return block.get(EventLayout.isNull(stored), row) == 0
                ? ValueCodec.ofInteger(block.get(stored, row))
                : new byte[0];
    }

    /** Adds a row of the batch as it is. */
    void add(int row, long keyHigh, long keyLow, int partition, long offset) {
        if (row != runTo) {
            rows();
            runFrom = row;
        }
        setTags(rows.size() + row - runFrom, keyHigh, keyLow, partition, offset);
        runTo = row + 1;
    }

    /** Adds a row whose values have been set in the {@link #rows}, with the measures of a row of the batch. */
    void addEdited(int row, long keyHigh, long keyLow, int partition, long offset) {
        setTags(rows.size(), keyHigh, keyLow, partition, offset);
        rows.addKeys();
        rows.cells().addCopy(source.cells(), row, source.cube().measures());
    }

    private void setTags(int at, long keyHigh, long keyLow, int partition, long offset) {
        ResolvedChanges tags = rows.resolved();
        tags.setTag(at, Tag.KEY_HIGH, keyHigh);
        tags.setTag(at, Tag.KEY_LOW, keyLow);
        tags.setTag(at, Tag.SEQUENCE, nextSequence++);
        tags.setTag(at, Tag.PARTITION, partition);
        tags.setTag(at, Tag.OFFSET, offset);
    }

    void addTombstone(long keyHigh, long keyLow, int partition, long offset) {
        rows.resolved().addTombstone(new long[] {keyHigh, keyLow, nextSequence++, partition, offset});
    }

    void finish() {
        rows().resolved().endAt(nextSequence + 1);
    }
}
