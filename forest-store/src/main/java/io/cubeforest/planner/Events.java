package io.cubeforest.planner;

import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Rows for a {@link Sampler}: single events, or the totals of events that agree on every level. */
public interface Events {
    int size();

    /** Returns a row's value for a level: a {@link String}, a {@link Long} or null. */
    @Nullable
    Object value(int row, Level level);

    /** Returns a row's value or sum for a measure, at the measure's scale. */
    @Nullable
    BigDecimal value(int row, Measure measure);

    /** Returns the number of events that a row stands for. */
    default long count(int row) {
        return 1;
    }
}
