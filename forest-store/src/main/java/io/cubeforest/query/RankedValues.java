package io.cubeforest.query;

import io.cubeforest.internal.values.HeapSizes;
import io.cubeforest.internal.values.ValueOrder;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;

/** The distinct values of one expression in one group, each with its events. A number takes 16 bytes if it fits a long. */
final class RankedValues {
    private static final int LONG_DIGITS = 18;

    private record Counted(Object value, long events) {}

    private long[] unscaled = new long[2];
    private long[] counts = new long[2];
    private int size;

    /** That of all the numbers, or -1 if they are {@link Long}s. */
    private int scale;

    /** Holds all values, from the first that is no long. */
    private final List<Counted> others = new ArrayList<>(0);

    private long otherBytes;

    void add(Object value, long events) {
        if (others.isEmpty()
                && (value instanceof Long
                        || (value instanceof BigDecimal number && number.precision() <= LONG_DIGITS))) {
            if (size == counts.length) {
                unscaled = Arrays.copyOf(unscaled, size + size / 2);
                counts = Arrays.copyOf(counts, unscaled.length);
            }
            scale = value instanceof BigDecimal number ? number.scale() : -1;
            unscaled[size] = value instanceof BigDecimal number
                    ? number.movePointRight(scale).longValueExact()
                    : (Long) value;
            counts[size++] = events;
            return;
        }
        while (size > 0) {
            size--;
            addOther(number(unscaled[size]), counts[size]);
        }
        addOther(value, events);
    }

    private void addOther(Object value, long events) {
        others.add(new Counted(value, events));
        otherBytes += 32 + HeapSizes.of(value);
    }

    private Object number(long digits) {
        return scale < 0 ? (Object) digits : BigDecimal.valueOf(digits, scale);
    }

    long heapBytes() {
        return 96 + 2L * Long.BYTES * counts.length + otherBytes;
    }

    /** Returns the value of the event at a position in ascending order, from 0. */
    Object at(long rank) {
        if (others.isEmpty()) {
            return number(select(rank));
        }
        others.sort((a, b) -> ValueOrder.compare(a.value(), b.value()));
        long passed = 0;
        for (int i = 0; ; i++) {
            passed += others.get(i).events();
            if (passed > rank) {
                return others.get(i).value();
            }
        }
    }

    /** Halves the range of values, which needs no sort and at most 64 passes. */
    private long select(long rank) {
        LongSummaryStatistics range = Arrays.stream(unscaled, 0, size).summaryStatistics();
        long low = range.getMin();
        for (long high = range.getMax(); low < high; ) {
            long middle = low + ((high - low) >>> 1);
            long atOrBefore = 0;
            for (int i = 0; i < size; i++) {
                atOrBefore += unscaled[i] <= middle ? counts[i] : 0;
            }
            if (atOrBefore > rank) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }
}
