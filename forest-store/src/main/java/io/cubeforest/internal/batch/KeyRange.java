package io.cubeforest.internal.batch;

/** The least and the greatest of some keys, none of them negative. */
record KeyRange(int least, int most) {
    static KeyRange of(int[] keys, int count) {
        int least = Integer.MAX_VALUE;
        int most = 0;
        for (int i = 0; i < count; i++) {
            // A new extreme is rare, so a branch is quicker here than Math.min and Math.max alone.
            if (keys[i] < least || keys[i] > most) {
                least = Math.min(least, keys[i]);
                most = Math.max(most, keys[i]);
            }
        }
        return new KeyRange(least, most);
    }
}
