package io.cubeforest.rollup;

import io.cubeforest.cube.Cube;
import java.util.List;
import java.util.function.Consumer;

/** A fixed set of events that can be rolled up, from any number of threads. */
public interface RollupSource {
    Cube cube();

    /**
     * Hands every group to {@code sink} exactly once, on the calling thread. Groups that do not fit the budget's
     * memory together come in several calls, and if no event passes there is no call. A {@link Groups} may be used
     * only during its call.
     */
    ReadCounts rollUp(Rollup rollup, Budget budget, Consumer<Groups> sink);

    /** Does the same, but may leave out the groups and the extremes that the hints say are not needed. */
    default ReadCounts rollUp(Rollup rollup, ReadHints hints, Budget budget, Consumer<Groups> sink) {
        return rollUp(rollup, budget, sink);
    }

    /** Returns the paths that {@link #rollUp} would read. Their shares add up to the events that pass. */
    List<PathChoice> explain(Rollup rollup, Budget budget);

    /** Returns those that it would read with these hints. */
    default List<PathChoice> explain(Rollup rollup, ReadHints hints, Budget budget) {
        return explain(rollup, budget);
    }
}
