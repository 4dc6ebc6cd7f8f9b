package io.cubeforest.internal.merge;

import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.segment.EntryBuffer;
import io.cubeforest.internal.segment.RunCursor;

/** A stretch of one node's merged entries, and the input entries, called sources, that they came from. */
final class MergeChunk {
    static final int SOURCE_BITS = 13;
    static final int SOURCES_MAX = 1 << SOURCE_BITS;

    final EntryBuffer merged;
    /** For each input: its cursor, the first entry taken from it, and where its sources start. */
    final RunCursor[] cursors;

    final long[] firstEntries;
    final int[] starts;
    /** For each source: the merged entry that it went into. */
    final int[] targets = new int[SOURCES_MAX];

    MergeChunk(CellLayout layout, RunCursor[] cursors) {
        this.merged = new EntryBuffer(layout);
        this.cursors = cursors;
        this.firstEntries = new long[cursors.length];
        this.starts = new int[cursors.length + 1];
    }

    int sources() {
        return starts[cursors.length];
    }

    int sources(int input) {
        return starts[input + 1] - starts[input];
    }

    /** Returns these entries as the parents of one template child's. The result keeps {@code sourceEnds}. */
    ChunkParents above(int child, long[] sourceEnds) {
        for (int input = 0; input < cursors.length; input++) {
            cursors[input].readChildEnds(child, firstEntries[input], sources(input), sourceEnds, starts[input]);
        }
        return new ChunkParents(starts, targets, sourceEnds, merged.childEnds(child));
    }
}
