package io.cubeforest.internal.scan;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.group.GroupColumn;
import io.cubeforest.internal.segment.Forest;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;

/** Decodes the keys in a level's column, and remembers the most recent. One thread uses it. */
final class LevelValues {
    private static final int CACHED = 4096;

    private final int column;
    private final GroupColumn level;
    private final IntUnaryOperator coder;
    private final int[] keys = new int[CACHED];
    private final byte[][] values = new byte[CACHED][];

    LevelValues(Forest forest, Level level) {
        this.column = forest.eventLayout().key(level);
        this.level = new GroupColumn(forest, level);
        this.coder = this.level.coder(forest.eventLayout().keyLevels().get(column));
        Arrays.fill(keys, -1);
    }

    int column() {
        return column;
    }

    /** Returns a key's value as {@link ValueCodec} encodes it. */
    byte[] encoded(int key) {
        int slot = key & (CACHED - 1);
        if (keys[slot] != key) {
            keys[slot] = key;
            values[slot] = level.encoded(coder.applyAsInt(key));
        }
        return values[slot];
    }
}
