package io.cubeforest.query;

import io.cubeforest.internal.values.HeapSizes;
import io.cubeforest.internal.values.ValueOrder;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The aggregates of one expression's values within one group. */
final class ValueTotals {
    private final @Nullable RankedValues ranked;
    private long distinct;
    private long events;
    private @Nullable Object min;
    private @Nullable Object max;

    /** Only totals that are {@code ranked} keep their values, and have percentiles. */
    ValueTotals(boolean ranked) {
        this.ranked = ranked ? new RankedValues() : null;
    }

    /** Adds a value that was not added before, and the number of events that have it. */
    void add(Object value, long count) {
        distinct++;
        events += count;
        if (ranked != null) {
            ranked.add(value, count);
        }
        if (min == null || ValueOrder.compare(value, min) < 0) {
            min = value;
        }
        if (max == null || ValueOrder.compare(value, max) > 0) {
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

    /** Returns the first value that has a fraction of all events at or before it. */
    @Nullable
    Object discrete(BigDecimal fraction, boolean ascending) {
        long rank = fraction.multiply(BigDecimal.valueOf(events))
                .setScale(0, RoundingMode.CEILING)
                .longValueExact();
        return events == 0 ? null : at(Math.max(0, rank - 1), ascending);
    }

    /** Returns the number at a fraction of the way from the first event to the last. */
    @Nullable
    BigDecimal continuous(BigDecimal fraction, boolean ascending) {
        if (events == 0) {
            return null;
        }
        BigDecimal position = fraction.multiply(BigDecimal.valueOf(events - 1));
        long rank = position.longValue();
        BigDecimal before = ValueOrder.decimal(at(rank, ascending));
        BigDecimal after = ValueOrder.decimal(at(Math.min(events - 1, rank + 1), ascending));
        return before.add(after.subtract(before).multiply(position.subtract(BigDecimal.valueOf(rank))));
    }

    private Object at(long rank, boolean ascending) {
        return Objects.requireNonNull(ranked).at(ascending ? rank : events - 1 - rank);
    }

    long heapBytes() {
        return 40 + HeapSizes.of(min) + HeapSizes.of(max) + (ranked == null ? 0 : ranked.heapBytes());
    }
}
