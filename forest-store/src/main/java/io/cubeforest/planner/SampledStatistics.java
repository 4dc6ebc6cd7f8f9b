package io.cubeforest.planner;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.size.Occupancy;
import io.cubeforest.internal.size.ValueWidths;
import io.cubeforest.internal.values.Hierarchies;
import java.util.List;
import java.util.Map;

/** Distinct counts as measured, which unlike the paper's model follow the correlations between attributes. */
final class SampledStatistics extends Statistics {
    private final long events;
    private final int batchSize;
    private final Map<Long, CellSketches.Counts> counts;
    private final Fanouts fanouts;
    private final ValueWidths widths;

    SampledStatistics(
            Cube cube,
            long events,
            int batchSize,
            Map<Long, CellSketches.Counts> counts,
            Fanouts fanouts,
            ValueWidths widths) {
        super(cube);
        this.events = events;
        this.batchSize = (int) Math.min(events, batchSize);
        this.counts = counts;
        this.fanouts = fanouts;
        this.widths = widths;
    }

    /** The most members of one level under a member of another, by level index, and where that is in doubt. */
    @SuppressWarnings("ArrayRecordComponent")
    record Fanouts(long[][] most, List<Level> unsettled) {}

    @Override
    public long events() {
        return events;
    }

    @Override
    public int batchSize() {
        return batchSize;
    }

    @Override
    public List<Level> unsettledLevels() {
        return fanouts.unsettled;
    }

    @Override
    long plainFanout(Level coarse, Level fine) {
        return fanouts.most[coarse.index()][fine.index()];
    }

    @Override
    double cells(long mask) {
        return counts(mask).cells();
    }

    @Override
    double touched(long mask) {
        return counts(mask).touched();
    }

    @Override
    ValueWidths widths() {
        return widths;
    }

    /** Where a node had no sketch, takes its last level to be independent of the others. */
    private CellSketches.Counts counts(long mask) {
        CellSketches.Counts measured = counts.get(mask);
        if (measured != null) {
            return measured;
        }
        List<Level> tips = Hierarchies.finest(cube(), mask);
        CellSketches.Counts rest = counts(Level.determinedMask(tips.subList(0, tips.size() - 1)));
        CellSketches.Counts last = counts(tips.get(tips.size() - 1).determinedMask());
        CellSketches.Counts finest = counts(Level.determinedMask(cube().levels()));
        return new CellSketches.Counts(
                split(rest.cells(), last.cells(), finest.cells()),
                split(rest.touched(), last.touched(), finest.touched()));
    }

    private static double split(double groups, double members, double rows) {
        return groups * Occupancy.expected(members, Math.max(1, rows / groups));
    }
}
