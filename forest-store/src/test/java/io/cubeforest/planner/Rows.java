package io.cubeforest.planner;

import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import java.math.BigDecimal;
import java.util.function.BiFunction;

/** Events whose values are computed from their number. */
record Rows(int size, BiFunction<Integer, Level, Object> values) implements Events {
    @Override
    public Object value(int row, Level level) {
        return values.apply(row, level);
    }

    @Override
    public BigDecimal value(int row, Measure measure) {
        return BigDecimal.valueOf(row % 100, measure.scale());
    }
}
