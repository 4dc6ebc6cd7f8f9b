package io.cubeforest.internal.batch;

/** Each row's key in one level, and the range that they lie in. */
final class LevelKeys {
    int[] keys = {};
    KeyRange range = new KeyRange(0, 0);

    void reserve(int rows) {
        keys = keys.length < rows ? new int[rows] : keys;
    }

    int least() {
        return range.least();
    }

    /** Returns the number of keys from the least to the greatest. */
    int spread() {
        return range.most() - range.least() + 1;
    }

    /** Returns the bits that any key less the least needs. */
    int bits() {
        return Integer.SIZE - Integer.numberOfLeadingZeros(spread() - 1);
    }
}
