package io.cubeforest.planner;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.size.ValueWidths;
import java.util.List;
import java.util.OptionalLong;

/** What the planner knows of a cube's events. A {@link Sampler} measures it. */
public abstract class Statistics {
    /** Stands for a fanout, or a search cost, that nothing is known to bound. */
    static final long UNBOUNDED = Long.MAX_VALUE;

    private final Cube cube;

    Statistics(Cube cube) {
        this.cube = cube;
    }

    /**
     * Returns what is known without events: the calendar's fanouts and no others, so that only time levels can be
     * pruned. To rank forests, it takes a batch to span a year, and other members to have ten children each.
     */
    public static Statistics withoutSample(Cube cube, int batchSize) {
        return IndependentStatistics.assumed(cube, batchSize);
    }

    Cube cube() {
        return cube;
    }

    /** Returns the number of events sampled. With none, no size can be estimated. */
    public abstract long events();

    /** Returns the paper's B: the events in the batch that update costs are for. */
    public abstract int batchSize();

    /** Returns the number of a level's members. */
    long members(Level level) {
        return Math.round(cells(level.determinedMask()));
    }

    /** Returns the most members of {@code fine} under any one member of its ancestor {@code coarse}, if known. */
    public OptionalLong fanout(Level coarse, Level fine) {
        long fanout = fanoutOrUnbounded(coarse, fine);
        return fanout == UNBOUNDED ? OptionalLong.empty() : OptionalLong.of(fanout);
    }

    /** Returns the levels of which the sample has probably missed members, so that fanouts to them may yet grow. */
    public List<Level> unsettledLevels() {
        return List.of();
    }

    final long fanoutOrUnbounded(Level coarse, Level fine) {
        if (!fine.determines(coarse)) {
            throw new IllegalArgumentException("'" + coarse + "' is not above '" + fine + "'");
        }
        if (coarse == fine) {
            return 1;
        }
        return coarse.unit() != null ? TimeFanouts.fanout(coarse, fine) : plainFanout(coarse, fine);
    }

    /** Returns the fanout between two levels that are not time. */
    abstract long plainFanout(Level coarse, Level fine);

    /** Returns the entries of the node with this {@link Level#determinedMask}, over all events. */
    abstract double cells(long mask);

    /** Returns the entries of that node which one batch touches: the paper's L in §3.3, and S in the appendix. */
    abstract double touched(long mask);

    /** Returns how the sample's values are spread, for estimating bytes. */
    abstract ValueWidths widths();
}
