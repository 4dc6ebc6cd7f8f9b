package io.cubeforest.internal.batch;

import java.util.Arrays;

/** A batch's rows in the order of one level's keys. A level is sorted at most once, whatever number of nodes use it. */
final class LevelOrder {
    private static final int DIGIT_BITS_MAX = 12;

    /** Each row's key. */
    int[] keys = {};

    private long[] sorted = {};
    private boolean isSorted;
    private int least;
    private int most;

    void reserve(int rows) {
        keys = keys.length < rows ? new int[rows] : keys;
    }

    /** Takes note of a new batch's keys. */
    void survey(int rows) {
        int low = Integer.MAX_VALUE;
        int high = 0;
        for (int row = 0; row < rows; row++) {
            low = Math.min(low, keys[row]);
            high = Math.max(high, keys[row]);
        }
        least = low;
        most = high;
        isSorted = false;
    }

    int least() {
        return least;
    }

    /** Returns the number of keys from the least to the greatest. */
    int spread() {
        return most - least + 1;
    }

    /** Returns the rows in order, each below its key in one long. */
    synchronized long[] sorted(int rows, long[] spare) {
        if (!isSorted) {
            sorted = sorted.length < rows ? new long[rows] : sorted;
            sort(rows, spare);
            isSorted = true;
        }
        return sorted;
    }

    /** Sorts by radix, in as few passes as the spread of the keys allows. */
    private void sort(int rows, long[] spare) {
        int bits = Integer.SIZE - Integer.numberOfLeadingZeros(most - least);
        int passes = (bits + DIGIT_BITS_MAX - 1) / DIGIT_BITS_MAX;
        // The last pass has to end in the sorted array.
        long[] from = passes % 2 == 0 ? sorted : spare;
        long[] to = passes % 2 == 0 ? spare : sorted;
        for (int row = 0; row < rows; row++) {
            from[row] = (long) keys[row] << 32 | row;
        }
        int digitBits = passes == 0 ? 0 : (bits + passes - 1) / passes;
        int[] starts = new int[1 << digitBits];
        for (int pass = 0; pass < passes; pass++) {
            Arrays.fill(starts, 0);
            distribute(from, to, rows, (long) least << 32, 32 + pass * digitBits, starts);
            long[] filled = to;
            to = from;
            from = filled;
        }
    }

    private static void distribute(long[] from, long[] to, int rows, long base, int shift, int[] starts) {
        int mask = starts.length - 1;
        for (int i = 0; i < rows; i++) {
            starts[(int) ((from[i] - base) >>> shift) & mask]++;
        }
        for (int digit = 0, next = 0; digit < starts.length; digit++) {
            int count = starts[digit];
            starts[digit] = next;
            next += count;
        }
        for (int i = 0; i < rows; i++) {
            to[starts[(int) ((from[i] - base) >>> shift) & mask]++] = from[i];
        }
    }
}
