package io.cubeforest.internal.segment;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import java.util.List;

/**
 * Numbers the columns of a segment's events. The keys come first: one for each plain level, and one for each time
 * dimension. Then each measure and each attribute has two: a number and whether it is null, or a text's code and the
 * block's distinct texts. Rows are sorted on the forest's top dimensions, which packs them well and lets scans skip.
 */
public final class EventLayout {
    public static final int BLOCK_BITS = 12;
    public static final int BLOCK_ROWS = 1 << BLOCK_BITS;

    /** A column's least and greatest value in a block, and the offset of its packed values. */
    static final int COLUMN_HEADER_BYTES = 3 * Long.BYTES;

    /** Ties after this many dimensions are too rare to be worth sorting. */
    public static final int SORT_DIMENSIONS_MAX = 3;

    private final Cube cube;
    private final List<Level> keyLevels;
    private final int[] keys;
    private final int[] sortColumns;

    public EventLayout(Cube cube) {
        this.cube = cube;
        this.keyLevels = cube.levels().stream()
                .filter(level -> keyLevel(cube, level) == level)
                .toList();
        this.keys = cube.levels().stream()
                .map(level -> keyLevel(cube, level))
                .mapToInt(keyLevels::indexOf)
                .toArray();
        this.sortColumns = cube.forest().order().stream()
                .limit(SORT_DIMENSIONS_MAX)
                .mapToInt(dimension -> keys[dimension.finest().index()])
                .toArray();
    }

    private static Level keyLevel(Cube cube, Level level) {
        return level.unit() == null ? level : cube.dimensionOf(level).finest();
    }

    public int columns() {
        return firstTag() + (cube.takesChanges() ? Tag.ALL.size() : 0);
    }

    /** Returns the number of columns before the {@link Tag}s, which only a cube that takes changes has. */
    public int firstTag() {
        return keyLevels.size()
                + 2 * (cube.measures().size() + cube.attributes().size());
    }

    public int tag(Tag tag) {
        return firstTag() + tag.position();
    }

    /** Returns the level whose keys each of the first columns has. */
    public List<Level> keyLevels() {
        return keyLevels;
    }

    /** Returns the column that fixes a level's member. */
    public int key(Level level) {
        return keys[level.index()];
    }

    public int value(Measure measure) {
        return keyLevels.size() + 2 * measure.index();
    }

    public int value(Attribute attribute) {
        return keyLevels.size() + 2 * (cube.measures().size() + attribute.index());
    }

    /** Returns the column that has a 1 where a number is null. The number there is some other row's. */
    public static int isNull(int value) {
        return value + 1;
    }

    /** Returns the column of the ends of a block's distinct texts, whose bytes follow it. */
    static int textEnds(int value) {
        return value + 1;
    }

    /** Tells whether a column has a number for each row, as all do but those of distinct texts. */
    public boolean hasRows(int column) {
        int past = column - keyLevels.size();
        return past < 0 || column >= firstTag() || past % 2 == 0 || !isText(column - 1);
    }

    boolean isText(int value) {
        int attribute = (value - keyLevels.size()) / 2 - cube.measures().size();
        return attribute >= 0 && cube.attributes().get(attribute).type() == Attribute.Type.TEXT;
    }

    /** Returns the columns that rows are sorted on, the most significant first. */
    public int[] sortColumns() {
        return sortColumns.clone();
    }

    /** Returns the most significant of them, or -1 in a cube without dimensions. */
    public int leadingColumn() {
        return sortColumns.length == 0 ? -1 : sortColumns[0];
    }
}
