package io.cubeforest.internal.segment;

import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.cells.Cells;
import java.util.Arrays;

/** Consecutive entries of one node's run, while they are being made. Reused from node to node. */
public final class EntryBuffer {
    private Cells cells;
    private final BlockBuffer encoded = new BlockBuffer();
    private long[] keys = {};
    private long[][] childEnds = {};

    public EntryBuffer(CellLayout layout) {
        this.cells = new Cells(layout);
    }

    /** Makes room for the keys and child ends of this many entries, and clears the cells. */
    public void reset(int size, int children) {
        cells.clear();

        keys = atLeast(keys, size);
        if (childEnds.length < children) {
            int before = childEnds.length;
            childEnds = Arrays.copyOf(childEnds, children);
            Arrays.fill(childEnds, before, children, new long[0]);
        }
        for (int child = 0; child < children; child++) {
            childEnds[child] = atLeast(childEnds[child], size);
        }
    }

    private static long[] atLeast(long[] array, int size) {
        return array.length >= size ? array : new long[size + size / 8];
    }

    /** Exchanges aggregates with entries that have the same, since each is an only child. */
    public void swapCells(EntryBuffer other) {
        Cells own = cells;
        cells = other.cells;
        other.cells = own;
    }

    BlockBuffer encoded() {
        return encoded;
    }

    public Cells cells() {
        return cells;
    }

    public long[] keys() {
        return keys;
    }

    /** Returns where each entry's children end in the run of this template child. */
    public long[] childEnds(int child) {
        return childEnds[child];
    }
}
