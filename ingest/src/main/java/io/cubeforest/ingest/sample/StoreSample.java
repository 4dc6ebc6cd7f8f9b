package io.cubeforest.ingest.sample;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.planner.Events;
import io.cubeforest.planner.Sampler;
import io.cubeforest.planner.Statistics;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.rollup.RollupSource;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** Measures a store's events through its finest node, which holds every combination of members that has any. */
public final class StoreSample {
    private StoreSample() {}

    /** The cube may have any of the store's levels and measures, so a smaller or rearranged one can be tried. */
    public static Statistics of(RollupSource store, Cube cube, int batchSize) {
        Sampler sampler = Sampler.ofTotals(cube, batchSize);
        Rollup finest = new Rollup(
                Filter.ALL,
                cube.levels().stream().map(Level::name).toList(),
                cube.measures().stream().map(Measure::name).toList());
        store.rollUp(finest, Budget.DEFAULT, groups -> sampler.add(new Totals(groups)));
        return sampler.statistics();
    }

    private record Totals(Groups groups) implements Events {
        @Override
        public int size() {
            return groups.size();
        }

        @Override
        public @Nullable Object value(int row, Level level) {
            return groups.value(row, level.index());
        }

        @Override
        public @Nullable BigDecimal value(int row, Measure measure) {
            return groups.sum(row, measure.index());
        }

        @Override
        public long count(int row) {
            return groups.count(row);
        }
    }
}
