package io.cubeforest.query;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.rollup.Budget;

/** Holds one evaluation to its budget: the heap that it keeps, and the work between checkpoints. */
final class BudgetTracker {
    private static final int STEPS_PER_CHECKPOINT = 32_768;

    private final Budget budget;
    private long keptBytes;
    private long steps;

    BudgetTracker(Budget budget) {
        this.budget = budget;
    }

    Budget budget() {
        return budget;
    }

    void work(int moreSteps) {
        steps += moreSteps;
        if (steps >= STEPS_PER_CHECKPOINT) {
            steps = 0;
            budget.checkpoint().run();
        }
    }

    /** Counts a roll-up as work, since any number of small ones would reach no checkpoint of their own. */
    void startRollup() {
        work(STEPS_PER_CHECKPOINT / 4);
    }

    /** Notes heap that is kept, or with a negative amount, let go. */
    void keep(long bytes) {
        keptBytes += bytes;
        if (keptBytes > budget.memoryBytes()) {
            throw new CubeforestException(
                    CubeforestException.Kind.LIMIT,
                    "too many groups to sort, tell apart or hold within the memory limit of %,d KiB; add a LIMIT or a filter, group by coarser levels, or drop ORDER BY, DISTINCT, percentiles and aggregates of levels"
                            .formatted(budget.memoryBytes() >> 10));
        }
    }

    long keptBytes() {
        return keptBytes;
    }

    boolean isHalfFull() {
        return keptBytes > budget.memoryBytes() / 2;
    }
}
