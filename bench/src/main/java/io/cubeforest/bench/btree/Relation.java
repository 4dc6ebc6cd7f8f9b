package io.cubeforest.bench.btree;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;

/** The paper's denormalised relation (§2.1), in columns: a number for each attribute, and one value. */
public final class Relation {
    private final int[][] attributes;
    private final long[] values;

    private Relation(int[][] attributes, long[] values) {
        this.attributes = attributes;
        this.values = values;
    }

    public static <T> Relation of(
            Cube cube, List<T> tuples, Function<Level, ToIntFunction<T>> attribute, ToLongFunction<T> value) {
        return new Relation(
                cube.levels().stream()
                        .map(level ->
                                tuples.stream().mapToInt(attribute.apply(level)).toArray())
                        .toArray(int[][]::new),
                tuples.stream().mapToLong(value).toArray());
    }

    public int size() {
        return values.length;
    }

    int[] column(Level level) {
        return attributes[level.index()];
    }

    long value(int row) {
        return values[row];
    }
}
