package io.cubeforest.internal.batch;

import io.cubeforest.cube.Level;
import java.util.List;

/** Sorts a batch on a spine: by the entry that each row has in some node, and then by the levels below it. */
final class SpineSorter {
    /** Marks the first row under each entry but the first. */
    static final long NEXT_PARENT = Long.MIN_VALUE;

    private final BatchKeys keys;
    private final SpineOrder unshared = new SpineOrder();
    private final int[] stretch = new int[1024];
    private long[] placed = {};
    private int[] next = {};

    SpineSorter(BatchKeys keys) {
        this.keys = keys;
    }

    /** Returns the rows in the order of some levels, as {@link SpineOrder} writes them. */
    long[] sort(List<Level> levels, int rows) {
        placed = placed.length < rows ? new long[rows] : placed;
        unshared.forget();
        return keys.sharedOrder(levels).orElse(unshared).sorted(keys.of(levels), rows, placed);
    }

    /** Returns them in the order of their parent entries first, which takes one stable counting pass more. */
    long[] sortWithin(Grouping parent, List<Level> levels, int rows) {
        long[] sorted = sort(levels, rows);
        if (parent.size == 1) {
            return sorted;
        }
        next = next.length < parent.size ? new int[rows] : next;
        System.arraycopy(parent.starts, 0, next, 0, parent.size);
        distribute(sorted, rows, parent.entryOfRow, next, placed);
        for (int entry = 1; entry < parent.size; entry++) {
            placed[parent.starts[entry]] |= NEXT_PARENT;
        }
        return placed;
    }

    /** Looking up a stretch's entries in a loop of its own lets their cache misses overlap. */
    private void distribute(long[] from, int rows, int[] entryOfRow, int[] next, long[] to) {
        int rowMask = (1 << SpineOrder.rowBits(rows)) - 1;
        int[] entries = stretch;
        for (int first = 0; first < rows; first += entries.length) {
            int count = Math.min(entries.length, rows - first);
            for (int i = 0; i < count; i++) {
                entries[i] = entryOfRow[(int) from[first + i] & rowMask];
            }
            for (int i = 0; i < count; i++) {
                to[next[entries[i]]++] = from[first + i];
            }
        }
    }
}
