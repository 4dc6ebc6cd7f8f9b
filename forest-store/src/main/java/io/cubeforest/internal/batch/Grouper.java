package io.cubeforest.internal.batch;

import io.cubeforest.internal.cells.Cells;
import io.cubeforest.template.Node;
import java.util.Arrays;
import java.util.List;

/**
 * Splits the entries of a node by the level of a child, and notes each row's new entry for the child's own children.
 * A row's subkey is its parent entry and its key. No loop here has a branch that depends on the rows, since it could
 * not be predicted.
 */
final class Grouper {
    /** Subkeys are counted in a table, instead of sorted, while it has at most this many slots for each row. */
    private static final int SLOTS_PER_ROW = 3;

    private final BatchKeys keys;
    private final SpineSorter sorter;
    private int[] table = {};
    private long[] subkeys = {};

    Grouper(BatchKeys keys, SpineSorter sorter) {
        this.keys = keys;
        this.sorter = sorter;
    }

    /** Fills a node's grouping, keys and aggregates, and its parent's child ends. */
    void group(Node node, Grouping parent, Cells rows, Grouping out) {
        int size = rows.size();
        LevelKeys level = keys.of(node.level());
        out.reserve(size);
        subkeys = subkeys.length <= size ? new long[size + 1] : subkeys;
        if ((long) parent.size * level.spread() <= (long) SLOTS_PER_ROW * size) {
            count(parent, level, size, out);
        } else {
            split(sorter.sortWithin(parent, List.of(node.level()), size), size, out);
        }
        out.entries.reset(out.size, node.children().size());
        link(out, level.least(), parent.entries.childEnds(node.childIndex()));
        out.entries.cells().sum(rows, out.entryOfRow, out.size);
    }

    /** Counts the rows of each possible subkey, and numbers those that occur. */
    private void count(Grouping parent, LevelKeys level, int rows, Grouping out) {
        int spread = level.spread();
        table = table.length < parent.size * spread ? new int[SLOTS_PER_ROW * rows] : table;
        Arrays.fill(table, 0, parent.size * spread, 0);
        tally(parent.entryOfRow, level, rows, out.entryOfRow, table);
        int entry = 0;
        int placed = 0;
        for (int above = 0, slot = 0; above < parent.size; above++) {
            for (int key = 0; key < spread; key++, slot++) {
                int count = table[slot];
                table[slot] = entry;
                subkeys[entry] = (long) above << 32 | key;
                out.starts[entry] = placed;
                placed += count;
                entry += -count >>> 31;
            }
        }
        out.size = entry;
        lookUp(out.entryOfRow, rows, table);
    }

    private static void tally(int[] parents, LevelKeys level, int rows, int[] slots, int[] counts) {
        int[] keys = level.keys;
        int spread = level.spread();
        int least = level.least();
        for (int row = 0; row < rows; row++) {
            int slot = parents[row] * spread + keys[row] - least;
            slots[row] = slot;
            counts[slot]++;
        }
    }

    private static void lookUp(int[] slots, int rows, int[] entries) {
        for (int row = 0; row < rows; row++) {
            slots[row] = entries[slots[row]];
        }
    }

    /** Starts an entry wherever the subkey changes, and leaves one subkey for each. */
    private void split(long[] sorted, int rows, Grouping out) {
        int rowBits = SpineOrder.rowBits(rows);
        int rowMask = (1 << rowBits) - 1;
        int[] starts = out.starts;
        int[] entryOfRow = out.entryOfRow;
        long above = 0;
        long previous = -1;
        int entry = -1;
        for (int place = 0; place < rows; place++) {
            long word = sorted[place];
            above += word >>> 63;
            long subkey = above << 32 | (word & ~SpineSorter.NEXT_PARENT) >>> rowBits;
            entry += (int) ((previous - subkey) >>> 63);
            previous = subkey;
            subkeys[entry] = subkey;
            entryOfRow[(int) word & rowMask] = entry;
            starts[entry + 1] = place + 1;
        }
        starts[0] = 0;
        out.size = entry + 1;
    }

    private void link(Grouping grouping, int least, long[] parentEnds) {
        long[] entryKeys = grouping.entries.keys();
        for (int entry = 0, size = grouping.size; entry < size; entry++) {
            entryKeys[entry] = (long) least + (int) subkeys[entry];
            parentEnds[(int) (subkeys[entry] >>> 32)] = entry + 1L;
        }
    }
}
