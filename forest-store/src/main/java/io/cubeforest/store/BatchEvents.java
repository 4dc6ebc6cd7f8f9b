package io.cubeforest.store;

import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.planner.Events;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Shows the planner the events that a batch holds. */
public record BatchEvents(Batch batch) implements Events {
    @Override
    public int size() {
        return batch.size();
    }

    @Override
    public @Nullable Object value(int row, Level level) {
        return batch.value(row, level);
    }

    @Override
    public @Nullable BigDecimal value(int row, Measure measure) {
        return batch.value(row, measure);
    }
}
