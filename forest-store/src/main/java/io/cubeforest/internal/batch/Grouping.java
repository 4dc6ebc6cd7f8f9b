package io.cubeforest.internal.batch;

import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.segment.EntryBuffer;

/** The rows of a batch, grouped into the entries of one node. */
final class Grouping {
    final EntryBuffer entries;
    int size;

    /** The entry of each row. */
    int[] entryOfRow = {};

    /** Where each entry's rows start in the node's order. */
    int[] starts = {};

    Grouping(CellLayout layout) {
        this.entries = new EntryBuffer(layout);
    }

    void reserve(int rows) {
        if (entryOfRow.length < rows) {
            entryOfRow = new int[rows];
            starts = new int[rows + 2];
        }
    }
}
