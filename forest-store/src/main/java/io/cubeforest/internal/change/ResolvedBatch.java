package io.cubeforest.internal.change;

import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.batch.ResolvedChanges;
import io.cubeforest.internal.derive.EventRows;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.StoredChanges;
import io.cubeforest.internal.segment.Tag;
import java.util.List;

/** Fills the rows that a batch becomes: the removals of stored events, and the new events with their tags. */
final class ResolvedBatch {
    private final BatchColumns source;
    private final BatchColumns rows;
    private long nextSequence;

    ResolvedBatch(Forest forest, BatchColumns source, BatchColumns rows) {
        this.source = source;
        this.rows = rows;
        this.nextSequence = StoredChanges.endSequence(forest.segments());
    }

    BatchColumns rows() {
        return rows;
    }

    /** Adds a row for each event, given in the order in which they are stored, that subtracts it. */
    void remove(EventRows reader, List<KeyLookup.Match> events) {
        int[] blockRows = new int[Math.min(events.size(), EventLayout.BLOCK_ROWS)];
        for (int from = 0, count; from < events.size(); from += count) {
            KeyLookup.Match first = events.get(from);
            long block = first.row() >>> EventLayout.BLOCK_BITS;
            for (count = 0; from + count < events.size(); count++) {
                KeyLookup.Match event = events.get(from + count);
                if (event.events() != first.events() || event.row() >>> EventLayout.BLOCK_BITS != block) {
                    break;
                }
                blockRows[count] = (int) event.row() & (EventLayout.BLOCK_ROWS - 1);
            }
            reader.remove(first.events(), (int) block, blockRows, count);
        }
    }

    /** Adds a row whose values have been set, with the measures of a row of the batch. */
    void add(int row, long keyHigh, long keyLow, int partition, long offset) {
        ResolvedChanges tags = rows.resolved();
        tags.setTag(rows.size(), Tag.KEY_HIGH, keyHigh);
        tags.setTag(rows.size(), Tag.KEY_LOW, keyLow);
        tags.setTag(rows.size(), Tag.SEQUENCE, nextSequence++);
        tags.setTag(rows.size(), Tag.PARTITION, partition);
        tags.setTag(rows.size(), Tag.OFFSET, offset);
        rows.addKeys();
        rows.cells().addCopy(source.cells(), row, source.cube().measures());
    }

    void addTombstone(long keyHigh, long keyLow, int partition, long offset) {
        rows.resolved().addTombstone(new long[] {keyHigh, keyLow, nextSequence++, partition, offset});
    }

    void finish() {
        rows.resolved().endAt(nextSequence + 1);
    }
}
