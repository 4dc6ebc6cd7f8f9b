package io.cubeforest.internal.verify;

import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.RowIndex;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.StoredEvents;

/** Checks what finds a segment's events: that they are in order, and that each index lists each row under its key. */
final class RowIndexVerifier {
    private RowIndexVerifier() {}

    static void verify(EventLayout layout, Segment segment) {
        StoredEvents events = segment.storedEvents();
        EventCursor cursor = new EventCursor();
        long[] keys = new long[(int) Math.min(RowIndex.STRIPE_ROWS, events.rows())];
        long last = 0;
        for (int column = 0; column < layout.keyLevels().size(); column++) {
            for (int block = 0, rows = 0; block < events.blocks(); block++) {
                cursor.open(events, block);
                cursor.read(column, 0, cursor.rows(), keys, rows);
                for (int row = rows; column == layout.leadingColumn() && row < rows + cursor.rows(); row++) {
                    boolean atEdge = row == rows || row == rows + cursor.rows() - 1;
                    int key = (int) keys[row];
                    if (key < last
                            || (atEdge
                                    && (events.firstBlockReaching(key) > block
                                            || events.firstBlockFrom(key + 1) <= block))) {
                        throw segment.file().damaged("the events of block " + block + " are out of order");
                    }
                    last = key;
                }
                rows += cursor.rows();
                if (rows == keys.length || block == events.blocks() - 1) {
                    RowIndex index = events.index(block >>> (RowIndex.STRIPE_BITS - EventLayout.BLOCK_BITS), column);
                    if (index != null && !lists(index, keys, rows)) {
                        throw segment.file()
                                .damaged("the index on '" + layout.keyLevels().get(column)
                                        + "' does not list its events");
                    }
                    rows = 0;
                }
            }
        }
    }

    /** As many positions as rows, each in its key's bucket and ascending there, are each row once. */
    private static boolean lists(RowIndex index, long[] keys, int rows) {
        for (int bucket = 0; bucket < index.buckets(); bucket++) {
            int before = -1;
            for (int position = index.start(bucket), end = index.start(bucket + 1); position < end; position++) {
                int row = index.row(position);
                if (row <= before || row >= rows || index.bucket((int) keys[row]) != bucket) {
                    return false;
                }
                before = row;
            }
        }
        return index.start(0) == 0 && index.start(index.buckets()) == rows;
    }
}
