package io.cubeforest.internal.merge;

import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.segment.Entries;
import io.cubeforest.internal.segment.RunCursor;

/** A stretch of one node's merged entries, and the input entries, called sources, that they came from. */
final class Chunk {
    static final int SOURCE_BITS = 13;
    static final int SOURCES_MAX = 1 << SOURCE_BITS;

    final Entries merged;

    /** For each input: its cursor, the first entry taken from it, and where its sources start. */
    final RunCursor[] cursors;

    final long[] firstEntries;
    final int[] starts;

    /** For each source: the merged entry that it went into, and where its children end in its own input. */
    final int[] targets = new int[SOURCES_MAX];

    final long[] childEnds = new long[SOURCES_MAX];

    Chunk(CellLayout layout, RunCursor[] cursors) {
        this.merged = new Entries(layout);
        this.cursors = cursors;
        this.firstEntries = new long[cursors.length];
        this.starts = new int[cursors.length + 1];
    }

    int sources(int input) {
        return starts[input + 1] - starts[input];
    }

    /** Fills {@link #childEnds} for one template child. */
    void loadChildEnds(int child) {
        for (int input = 0; input < cursors.length; input++) {
            cursors[input].readChildEnds(child, firstEntries[input], sources(input), childEnds, starts[input]);
        }
    }

    /** Returns the source whose children include this entry of the input's child run. */
    int parentOf(int input, long entry) {
        int low = starts[input];
        for (int high = starts[input + 1] - 1; low < high; ) {
            int middle = (low + high) >>> 1;
            if (childEnds[middle] <= entry) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
