package io.cubeforest.planner;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.internal.size.ValueWidths;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongBiFunction;

/** The paper's model of a batch (§3.3), in which the clusterings of different attributes are independent. */
final class IndependentStatistics extends Statistics {
    private static final double ASSUMED_CHILDREN = 10;

    private final int batchSize;
    private final ToDoubleFunction<Level> inverseClustering;
    private final ToLongBiFunction<Level, Level> fanouts;

    /** {@code inverseClustering} is the paper's 1/cl: a level's values in a batch, under one member of its parents. */
    IndependentStatistics(
            Cube cube,
            int batchSize,
            ToDoubleFunction<Level> inverseClustering,
            ToLongBiFunction<Level, Level> fanouts) {
        super(cube);
        if (batchSize < 1) {
            throw new IllegalArgumentException("batchSize must be positive: " + batchSize);
        }
        this.batchSize = batchSize;
        this.inverseClustering = inverseClustering;
        this.fanouts = fanouts;
    }

    static IndependentStatistics assumed(Cube cube, int batchSize) {
        double[] children = new double[cube.levels().size()];
        for (Level level : cube.levels()) {
            TimeUnit unit = level.unit();
            children[level.index()] = unit == null ? ASSUMED_CHILDREN : (double) TimeFanouts.most(TimeUnit.YEAR, unit);
            for (Level above : cube.levels()) {
                if (unit != null && above != level && level.determines(above)) {
                    children[level.index()] /= children[above.index()];
                }
            }
        }
        return new IndependentStatistics(
                cube, batchSize, level -> children[level.index()], (coarse, fine) -> UNBOUNDED);
    }

    @Override
    public long events() {
        return 0;
    }

    @Override
    public int batchSize() {
        return batchSize;
    }

    @Override
    long plainFanout(Level coarse, Level fine) {
        return fanouts.applyAsLong(coarse, fine);
    }

    @Override
    double cells(long mask) {
        double cells = 1;
        for (long rest = mask; rest != 0; rest &= rest - 1) {
            cells *= inverseClustering.applyAsDouble(cube().levels().get(Long.numberOfTrailingZeros(rest)));
        }
        return cells;
    }

    @Override
    double touched(long mask) {
        return Math.min(batchSize, cells(mask));
    }

    @Override
    ValueWidths widths() {
        throw new IllegalStateException("sizes cannot be estimated without a sample");
    }
}
