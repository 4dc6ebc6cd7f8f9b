package io.cubeforest.service.relational.exec;

import io.cubeforest.service.relational.algebra.Direction;
import io.cubeforest.service.types.Values;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Small operations on rows. */
final class Rows {
    static final @Nullable Object[] EMPTY = new Object[0];

    private Rows() {}

    /** Returns an object that equals another's just when SQL finds no value of the two rows distinct. */
    static List<@Nullable Object> key(@Nullable Object[] row, int width) {
        @Nullable Object[] key = new Object[width];
        for (int i = 0; i < width; i++) {
            key[i] = Values.key(row[i]);
        }
        return Arrays.asList(key);
    }

    /** Puts two rows side by side. Either may be empty, and then stands for nulls. */
    static @Nullable Object[] concat(@Nullable Object[] left, int leftWidth, @Nullable Object[] right, int rightWidth) {
        @Nullable Object[] row = Arrays.copyOf(left, leftWidth + rightWidth);
        System.arraycopy(right, 0, row, leftWidth, right.length);
        return row;
    }

    /** Orders rows by their values from a position on. */
    static Comparator<@Nullable Object[]> order(int first, List<Direction> directions, Execution run) {
        return (left, right) -> {
            run.work();
            for (int i = 0; i < directions.size(); i++) {
                int side = directions.get(i).compare(left[first + i], right[first + i]);
                if (side != 0) {
                    return side;
                }
            }
            return 0;
        };
    }
}
