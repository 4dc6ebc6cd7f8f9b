package io.cubeforest.query;

import org.jspecify.annotations.Nullable;

/** The aggregates of one level's values within one group. */
final class LevelTotals {
    private long distinct;
    private long events;
    private @Nullable Object min;
    private @Nullable Object max;

    /** Adds a value that was not added before, and the number of events that have it. */
    void add(Object value, long count) {
        distinct++;
        events += count;
        if (min == null || Scalars.compare(value, min) < 0) {
            min = value;
        }
        if (max == null || Scalars.compare(value, max) > 0) {
            max = value;
        }
    }

    long distinct() {
        return distinct;
    }

    long events() {
        return events;
    }

    @Nullable
    Object min() {
        return min;
    }

    @Nullable
    Object max() {
        return max;
    }

    long heapBytes() {
        return 40 + BudgetTracker.heapBytes(min) + BudgetTracker.heapBytes(max);
    }
}
