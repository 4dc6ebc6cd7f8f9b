package io.cubeforest.internal.batch;

import java.util.Arrays;
import java.util.List;

/**
 * A batch's rows in the order of some levels' keys. A row is one long: its keys, each less the level's least, and then
 * its number.
 */
final class SpineOrder {
    private static final int DIGIT_BITS_MAX = 12;

    private long[] sorted = {};
    private boolean isSorted;

    /** Returns the bits that number any of these rows, or any entry that they make. */
    static int rowBits(int rows) {
        return Integer.SIZE - Integer.numberOfLeadingZeros(rows);
    }

    static int keyBits(List<LevelKeys> levels) {
        int bits = 0;
        for (LevelKeys level : levels) {
            bits += level.bits();
        }
        return bits;
    }

    /** Tells whether a row fits a long, and leaves the sign free. It always does with a single level. */
    static boolean fits(List<LevelKeys> levels, int rows) {
        return keyBits(levels) + rowBits(rows) < Long.SIZE;
    }

    /** Makes the next {@link #sorted} sort again. */
    void forget() {
        isSorted = false;
    }

    synchronized long[] sorted(List<LevelKeys> levels, int rows, long[] spare) {
        if (!isSorted) {
            sorted = sorted.length < rows ? new long[rows] : sorted;
            sort(levels, rows, spare);
            isSorted = true;
        }
        return sorted;
    }

    /** Sorts by radix, in as few passes as the keys allow. */
    private void sort(List<LevelKeys> levels, int rows, long[] spare) {
        int bits = keyBits(levels);
        int digitBitsMax = Math.min(DIGIT_BITS_MAX, Math.max(4, rowBits(rows)));
        int passes = (bits + digitBitsMax - 1) / digitBitsMax;
        // The last pass has to end in the sorted array.
        long[] from = passes % 2 == 0 ? sorted : spare;
        long[] to = passes % 2 == 0 ? spare : sorted;
        for (int row = 0; row < rows; row++) {
            from[row] = row;
        }
        int shift = rowBits(rows) + bits;
        for (LevelKeys level : levels) {
            shift -= level.bits();
            addKeys(level.keys, level.least(), shift, from, rows);
        }
        int digitBits = passes == 0 ? 0 : (bits + passes - 1) / passes;
        int[] starts = new int[1 << digitBits];
        for (int pass = 0; pass < passes; pass++) {
            Arrays.fill(starts, 0);
            distribute(from, to, rows, rowBits(rows) + pass * digitBits, starts);
            long[] filled = to;
            to = from;
            from = filled;
        }
    }

    private static void addKeys(int[] keys, int least, int shift, long[] words, int rows) {
        for (int row = 0; row < rows; row++) {
            words[row] |= (long) (keys[row] - least) << shift;
        }
    }

    private static void distribute(long[] from, long[] to, int rows, int shift, int[] starts) {
        int mask = starts.length - 1;
        for (int i = 0; i < rows; i++) {
            starts[(int) (from[i] >>> shift) & mask]++;
        }
        for (int digit = 0, next = 0; digit < starts.length; digit++) {
            int count = starts[digit];
            starts[digit] = next;
            next += count;
        }
        for (int i = 0; i < rows; i++) {
            long word = from[i];
            to[starts[(int) (word >>> shift) & mask]++] = word;
        }
    }
}
