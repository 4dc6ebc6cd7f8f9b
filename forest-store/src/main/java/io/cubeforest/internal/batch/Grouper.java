package io.cubeforest.internal.batch;

import io.cubeforest.internal.cells.Cells;
import io.cubeforest.template.Node;
import java.util.Arrays;

/**
 * Splits the entries of a node by the level of a child. A row's subkey is its parent entry and its key in that level.
 * No loop here has a branch that depends on the rows, since it could not be predicted.
 */
final class Grouper {
    /** Subkeys are counted in a table, instead of sorted, while it has at most this many slots for each row. */
    private static final int SLOTS_PER_ROW = 3;

    private static final long FIRST_OF_PARENT = Long.MIN_VALUE;

    private int[] order = {};
    private int[] table = {};
    private long[] subkeys = {};

    void reserve(int rows) {
        if (order.length < rows) {
            order = new int[rows];
            table = new int[SLOTS_PER_ROW * rows];
            subkeys = new long[rows + 1];
        }
    }

    /** Fills a node's grouping, keys and aggregates, and its parent's child ends. */
    void group(Node node, Grouping parent, LevelOrder level, Cells rows, Grouping out) {
        int size = rows.size();
        boolean tabled = (long) parent.size * level.spread() <= (long) SLOTS_PER_ROW * size;
        if (tabled) {
            count(parent, level, size, out);
        } else {
            sortWithin(parent, level.sorted(size, subkeys), size);
            split(size, out);
        }
        out.entries.reset(out.size, node.children().size());
        link(out, parent.entries.childEnds(node.childIndex()));
        boolean summed = !tabled && out.entries.cells().sumRuns(rows, order, out.starts, out.size, subkeys);
        if (!tabled && (!summed || !node.isLeaf())) {
            noteEntries(size, out);
        }
        if (!summed) {
            out.entries.cells().extendEmpty(out.size);
            out.entries.cells().fold(rows, out.entryOfRow);
        }
    }

    /** Counts the rows of each possible subkey, and numbers those that occur. */
    private void count(Grouping parent, LevelOrder level, int rows, Grouping out) {
        int spread = level.spread();
        int least = level.least();
        int[] slots = out.entryOfRow;
        Arrays.fill(table, 0, parent.size * spread, 0);
        for (int row = 0; row < rows; row++) {
            slots[row] = parent.entryOfRow[row] * spread + level.keys[row] - least;
            table[slots[row]]++;
        }
        int entry = 0;
        int placed = 0;
        for (int above = 0, slot = 0; above < parent.size; above++) {
            for (int key = least; key < least + spread; key++, slot++) {
                int count = table[slot];
                table[slot] = entry;
                subkeys[entry] = (long) above << 32 | key;
                out.starts[entry] = placed;
                placed += count;
                entry += -count >>> 31;
            }
        }
        out.starts[entry] = placed;
        out.size = entry;
        for (int row = 0; row < rows; row++) {
            slots[row] = table[slots[row]];
        }
    }

    /** One stable counting pass turns the level's order into the order of subkeys. */
    private void sortWithin(Grouping parent, long[] sorted, int rows) {
        int[] next = table;
        int[] entryOfRow = parent.entryOfRow;
        System.arraycopy(parent.starts, 0, next, 0, parent.size);
        for (int i = 0; i < rows; i++) {
            subkeys[next[entryOfRow[(int) sorted[i]]]++] = sorted[i];
        }
        for (int entry = 0; entry < parent.size; entry++) {
            subkeys[parent.starts[entry]] |= FIRST_OF_PARENT;
        }
    }

    /** Starts an entry wherever the subkey changes, and leaves one subkey for each. */
    private void split(int rows, Grouping out) {
        int[] starts = out.starts;
        int[] entryOfPlace = table;
        long above = -1;
        long previous = -1;
        int entry = -1;
        for (int place = 0; place < rows; place++) {
            long placed = subkeys[place];
            above += placed >>> 63;
            long subkey = above << 32 | (placed & ~FIRST_OF_PARENT) >>> 32;
            entry += (int) ((previous - subkey) >>> 63);
            previous = subkey;
            subkeys[entry] = subkey;
            order[place] = (int) placed;
            entryOfPlace[place] = entry;
            starts[entry + 1] = place + 1;
        }
        starts[0] = 0;
        out.size = entry + 1;
    }

    private void noteEntries(int rows, Grouping out) {
        int[] entryOfRow = out.entryOfRow;
        for (int place = 0; place < rows; place++) {
            entryOfRow[order[place]] = table[place];
        }
    }

    private void link(Grouping grouping, long[] parentEnds) {
        long[] keys = grouping.entries.keys();
        for (int entry = 0, size = grouping.size; entry < size; entry++) {
            keys[entry] = (int) subkeys[entry];
            parentEnds[(int) (subkeys[entry] >>> 32)] = entry + 1L;
        }
    }
}
