package io.cubeforest.internal.verify;

import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.KeyIndex;
import io.cubeforest.internal.segment.RowIndex;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.SortedRecords;
import io.cubeforest.internal.segment.StoredEvents;
import io.cubeforest.internal.segment.Tag;
import java.util.List;

/** Checks what an update is looked up in: that the lists are in order, and that each key index lists each row once. */
final class ChangeVerifier {
    private ChangeVerifier() {}

    static void verify(EventLayout layout, Segment segment) {
        for (SortedRecords list :
                List.of(segment.changes().removals(), segment.changes().tombstones())) {
            for (long i = 1; i < list.size(); i++) {
                if (list.get(i - 1, 0) > list.get(i, 0)) {
                    throw segment.file().damaged("its removals or tombstones are out of order");
                }
            }
        }
        StoredEvents events = segment.storedEvents();
        EventCursor block = new EventCursor();
        long[] hashes = new long[(int) Math.min(RowIndex.STRIPE_ROWS, events.rows())];
        for (int stripe = 0, number = 0; stripe < events.stripes(); stripe++) {
            KeyIndex index = events.keyIndex(stripe);
            for (int rows = 0; rows < index.size(); rows += block.rows()) {
                block.open(events, number++);
                block.read(layout.tag(Tag.KEY_HIGH), 0, block.rows(), hashes, rows);
            }
            for (int i = 0; i < index.size(); i++) {
                long entry = index.entry(i);
                int row = (int) entry & (RowIndex.STRIPE_ROWS - 1);
                if (row >= index.size()
                        || hashes[row] != entry >>> RowIndex.STRIPE_BITS
                        || (i > 0 && entry <= index.entry(i - 1))) {
                    throw segment.file().damaged("the key index does not list its events");
                }
            }
        }
    }
}
