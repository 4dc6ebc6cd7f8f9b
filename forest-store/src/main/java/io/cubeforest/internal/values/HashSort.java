package io.cubeforest.internal.values;

import java.util.Arrays;

/** Sorts numbers that are not negative, and whose high bits are spread evenly, as a hash's are. */
public final class HashSort {
    private static final int DIGIT_BITS = 11;

    private HashSort() {}

    /** Sorts the first {@code count}. The spare array is as long. */
    public static void sort(long[] entries, long[] spare, int count) {
        int digits = count < 1 << DIGIT_BITS ? 0 : 2;
        for (int digit = 0; digit < digits; digit++) {
            long[] from = digit == 0 ? entries : spare;
            long[] to = digit == 0 ? spare : entries;
            int shift = Long.SIZE - 1 - (digits - digit) * DIGIT_BITS;
            int[] next = new int[(1 << DIGIT_BITS) + 1];
            for (int i = 0; i < count; i++) {
                next[((int) (from[i] >>> shift) & ((1 << DIGIT_BITS) - 1)) + 1]++;
            }
            for (int i = 1; i < next.length; i++) {
                next[i] += next[i - 1];
            }
            for (int i = 0; i < count; i++) {
                to[next[(int) (from[i] >>> shift) & ((1 << DIGIT_BITS) - 1)]++] = from[i];
            }
        }
        int shift = Long.SIZE - 1 - digits * DIGIT_BITS;
        for (int from = 0, to = 1; from < count; from = to++) {
            while (to < count && entries[to] >>> shift == entries[from] >>> shift) {
                to++;
            }
            if (to - from > 1) {
                Arrays.sort(entries, from, to);
            }
        }
    }
}
