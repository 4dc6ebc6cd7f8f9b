package io.cubeforest.internal.batch;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.segment.EntryBuffer;
import io.cubeforest.internal.segment.SegmentWriter;
import io.cubeforest.template.Node;
import java.io.IOException;
import java.util.List;
import java.util.Objects;

/**
 * Writes a tail: the end of a spine, from which no other tree branches. Most nodes of a forest are in tails. One sort
 * serves all its levels; then, a stretch of rows at a time so that the work stays in the cache, the rows are added up
 * into the last node's entries, and those into the entries above.
 */
final class TailWriter {
    private static final int STRETCH_ROWS = 2048;

    private final BatchKeys keys;
    private final SpineSorter sorter;
    private EntryBuffer entries;
    /** What the entries are added up from: first the stretch's rows, and then the entries below. */
    private EntryBuffer parts;
    /** For each entry: its parent entry above the tail, and its keys from there down. */
    private long[] paths = {};

    private int[] rowNumbers = {};
    private int[] targets = {};

    TailWriter(CellLayout layout, BatchKeys keys, SpineSorter sorter) {
        this.keys = keys;
        this.sorter = sorter;
        this.entries = new EntryBuffer(layout);
        this.parts = new EntryBuffer(layout);
    }

    /** Returns the levels from a node down, or none if its tree branches. */
    static List<Level> levels(Node first) {
        Node last = last(first);
        return last.isLeaf()
                ? last.path().subList(first.path().size() - 1, last.path().size())
                : List.of();
    }

    private static Node last(Node first) {
        return first.children().size() == 1 ? last(first.children().get(0)) : first;
    }

    /** Tells whether a node starts a tail on which this batch can be sorted. */
    boolean takes(Node first, int rows) {
        List<Level> levels = levels(first);
        return !levels.isEmpty() && SpineOrder.fits(keys.of(levels), rows);
    }

    /** Writes a tail's runs, and fills in its parent's child ends. */
    void write(Node first, Grouping parent, Cells rows, SegmentWriter out) throws IOException {
        List<Level> levels = levels(first);
        long[] sorted = sorter.sortWithin(parent, levels, rows.size());
        int rowBits = SpineOrder.rowBits(rows.size());
        int keyBits = SpineOrder.keyBits(keys.of(levels));
        int bitsBelowFirst = rowBits + keyBits - keys.of(first.level()).bits();
        long[] parentEnds = parent.entries.childEnds(first.childIndex());
        long above = 0;
        for (int from = 0, to; from < rows.size(); from = to) {
            to = stretchEnd(sorted, from, rows.size(), bitsBelowFirst);
            int size = groupRows(sorted, from, to, above, rowBits, keyBits);
            above = paths[size - 1] >>> keyBits;
            parts.cells().gather(rows, rowNumbers, to - from);
            entries.reset(size, 0);
            for (Node node = last(first); node != first; node = Objects.requireNonNull(node.parent())) {
                size = writeAndGroup(node, size, out);
            }
            addUp(size);
            link(keys.of(first.level()), size, out.size(first), parentEnds);
            out.append(first, entries);
        }
    }

    /** Ends a stretch between two entries of the tail's first node. */
    private static int stretchEnd(long[] sorted, int from, int rows, int bitsBelowFirst) {
        int to = Math.min(rows, from + STRETCH_ROWS);
        long key = (sorted[to - 1] & ~SpineSorter.NEXT_PARENT) >>> bitsBelowFirst;
        while (to < rows && sorted[to] >>> bitsBelowFirst == key) {
            to++;
        }
        return to;
    }

    /** Finds the last node's entries, and returns how many there are. */
    private int groupRows(long[] sorted, int from, int to, long firstAbove, int rowBits, int keyBits) {
        if (paths.length < to - from) {
            paths = new long[to - from + STRETCH_ROWS];
            rowNumbers = new int[paths.length];
            targets = new int[paths.length];
        }
        long[] found = paths;
        int rowMask = (1 << rowBits) - 1;
        long above = firstAbove;
        long previous = -1;
        int entry = -1;
        for (int i = 0, count = to - from; i < count; i++) {
            long word = sorted[from + i];
            above += word >>> 63;
            long path = above << keyBits | (word & ~SpineSorter.NEXT_PARENT) >>> rowBits;
            entry += (int) ((previous - path) >>> 63);
            previous = path;
            found[entry] = path;
            targets[i] = entry;
            rowNumbers[i] = (int) word & rowMask;
        }
        return entry + 1;
    }

    private void addUp(int size) {
        if (size == parts.cells().size()) {
            entries.swapCells(parts);
        } else {
            entries.cells().sum(parts.cells(), targets, size);
        }
    }

    /** Writes a node's entries, finds those of its parent, and returns how many they are. */
    private int writeAndGroup(Node node, int size, SegmentWriter out) throws IOException {
        addUp(size);
        EntryBuffer below = entries;
        entries = parts;
        parts = below;
        entries.reset(size, 1);
        int parents = group(keys.of(node.level()), size, out.size(node));
        out.append(node, below);
        return parents;
    }

    /** Moves the last key of each path to the entries below, and merges the paths that are then equal. */
    private int group(LevelKeys level, int size, long written) {
        long[] found = paths;
        long[] ends = entries.childEnds(0);
        int bits = takeKeys(level, size, parts.keys());
        long previous = -1;
        int entry = -1;
        for (int i = 0; i < size; i++) {
            long path = found[i] >>> bits;
            entry += (int) ((previous - path) >>> 63);
            previous = path;
            found[entry] = path;
            targets[i] = entry;
            ends[entry] = written + 1 + i;
        }
        return entry + 1;
    }

    private void link(LevelKeys level, int size, long written, long[] parentEnds) {
        int bits = takeKeys(level, size, entries.keys());
        for (int i = 0; i < size; i++) {
            parentEnds[(int) (paths[i] >>> bits)] = written + 1 + i;
        }
    }

    /** Copies the last key of each path, and returns its bits. */
    private int takeKeys(LevelKeys level, int size, long[] out) {
        long[] found = paths;
        long mask = (1L << level.bits()) - 1;
        long least = level.least();
        for (int i = 0; i < size; i++) {
            out[i] = (found[i] & mask) + least;
        }
        return level.bits();
    }
}
