package io.cubeforest.internal.segment;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Measure;

/**
 * Numbers the columns of a segment's events: each dimension's finest member, then each measure's value and whether it
 * is null. Rows are sorted on the members of the forest's top dimensions, which packs them well and lets scans skip.
 */
public final class EventLayout {
    public static final int BLOCK_ROWS = 4096;

    /** A column's least and greatest value, and the offset of its packed values in the block. */
    static final int COLUMN_HEADER_BYTES = 2 * Long.BYTES + Integer.BYTES;

    /** Ties after this many dimensions are too rare to be worth sorting. */
    private static final int SORT_DIMENSIONS_MAX = 3;

    private final Cube cube;

    public EventLayout(Cube cube) {
        this.cube = cube;
    }

    public int columns() {
        return cube.dimensions().size() + 2 * cube.measures().size();
    }

    public int member(Dimension dimension) {
        return dimension.index();
    }

    public int value(Measure measure) {
        return cube.dimensions().size() + 2 * measure.index();
    }

    public int isNull(Measure measure) {
        return value(measure) + 1;
    }

    /** Returns the columns that rows are sorted on, the most significant first. */
    public int[] sortColumns() {
        return cube.forest().order().stream()
                .limit(SORT_DIMENSIONS_MAX)
                .mapToInt(this::member)
                .toArray();
    }

    static int packedBytes(int rows, int width) {
        return (rows + 7) / 8 * width;
    }
}
