package io.cubeforest.internal.merge;

/** Merges sorted lists of distinct, non-negative longs that lie end to end in one array. */
final class SortedLists {
    private SortedLists() {}

    /**
     * Returns whichever of the two arrays ends up holding the merged list.
     *
     * @param bounds where each list starts, and where the last one ends; it is overwritten
     */
    static long[] merge(long[] lists, long[] spare, int[] bounds, int count) {
        long[] from = lists;
        long[] to = spare;
        for (int left = count; left > 1; left = (left + 1) / 2) {
            int end = bounds[left];
            for (int i = 0; i < left; i += 2) {
                mergeTwo(from, to, bounds[i], bounds[i + 1], i + 1 < left ? bounds[i + 2] : end);
                bounds[i / 2] = bounds[i];
            }
            bounds[(left + 1) / 2] = end;
            long[] filled = to;
            to = from;
            from = filled;
        }
        return from;
    }

    private static void mergeTwo(long[] from, long[] to, int start, int middle, int end) {
        if (middle == end || from[middle - 1] < from[middle]) {
            System.arraycopy(from, start, to, start, end - start);
            return;
        }
        int a = start;
        int b = middle;
        int aLast = middle - 1;
        int bLast = end - 1;
        int front = start;
        int back = end - 1;
        // Which side is less cannot be predicted, so there is no branch, and both ends are worked at once.
        for (int safe; (safe = Math.min(aLast - a, bLast - b) + 1) > 0; ) {
            for (int i = 0; i < safe; i++) {
                long difference = from[a] - from[b];
                long takeA = difference >> 63;
                to[front++] = from[b] + (difference & takeA);
                a -= (int) takeA;
                b += 1 + (int) takeA;

                long lastDifference = from[bLast] - from[aLast];
                long takeLastA = lastDifference >> 63;
                to[back--] = from[bLast] - (lastDifference & takeLastA);
                aLast += (int) takeLastA;
                bLast -= 1 + (int) takeLastA;
            }
        }
        System.arraycopy(from, a <= aLast ? a : b, to, front, back + 1 - front);
    }
}
