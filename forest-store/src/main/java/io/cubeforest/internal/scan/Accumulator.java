package io.cubeforest.internal.scan;

import io.cubeforest.error.CubeforestException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One number's sum, nulls and extremes for each group. What does not fit a long is kept apart, so all stay exact. */
final class Accumulator {
    private static final double LONG_SAFE = 0x1p62;
    private static final int WIDE_BYTES = 256;

    private final NumberVector vector;
    private final boolean extremes;
    private long[] sums = NumberVector.NONE;
    private long[] nulls = NumberVector.NONE;
    private long[] mins = NumberVector.NONE;
    private long[] maxes = NumberVector.NONE;
    private final Map<Integer, Wide> wides = new HashMap<>();

    /** No sum is further from zero. While that is safe, additions need no check. */
    private double magnitude;

    /** A group's overflowed sums, and its numbers that are too wide for a long. */
    private static final class Wide {
        BigInteger sum = BigInteger.ZERO;
        long count;

        @Nullable
        BigInteger min;

        @Nullable
        BigInteger max;

        void include(BigInteger number) {
            min = min == null ? number : min.min(number);
            max = max == null ? number : max.max(number);
        }
    }

    Accumulator(NumberVector vector, boolean extremes) {
        this.vector = vector;
        this.extremes = extremes;
    }

    long heapBytes() {
        return (long) sums.length * Long.BYTES * (extremes ? 4 : 2) + (long) wides.size() * WIDE_BYTES;
    }

    void grow(int groups) {
        int before = sums.length;
        sums = Arrays.copyOf(sums, groups);
        nulls = Arrays.copyOf(nulls, groups);
        if (extremes) {
            mins = Arrays.copyOf(mins, groups);
            maxes = Arrays.copyOf(maxes, groups);
            Arrays.fill(mins, before, groups, Long.MAX_VALUE);
            Arrays.fill(maxes, before, groups, Long.MIN_VALUE);
        }
    }

    /** Adds each selected row to its group, or with no groups given, to group 1. */
    void add(Selection selection, int @Nullable [] groups) {
        vector.load(selection);
        int count = selection.count;
        long[] values = vector.values;
        magnitude += vector.magnitude * count;
        if (vector.hasNulls || vector.wide != null || magnitude >= LONG_SAFE) {
            for (int i = 0; i < count; i++) {
                addChecked(groups == null ? 1 : groups[i], i);
            }
            return;
        }
        if (groups == null) {
            long sum = 0;
            for (int i = 0; i < count; i++) {
                sum += values[i];
            }
            sums[1] += sum;
        } else {
            long[] into = sums;
            for (int i = 0; i < count; i++) {
                into[groups[i]] += values[i];
            }
        }
        for (int i = 0; extremes && i < count; i++) {
            include(groups == null ? 1 : groups[i], values[i], values[i]);
        }
    }

    private void addChecked(int group, int i) {
        if (vector.isNull(i)) {
            nulls[group]++;
        } else if (vector.wide != null) {
            Wide wide = wide(group);
            wide.sum = wide.sum.add(vector.unscaled(i));
            wide.count++;
            wide.include(vector.unscaled(i));
        } else {
            addToSum(group, vector.values[i]);
            include(group, vector.values[i], vector.values[i]);
        }
    }

    private void addToSum(int group, long value) {
        long before = sums[group];
        long after = before + value;
        if (((before ^ after) & (value ^ after)) < 0) {
            wide(group).sum = wide(group).sum.add(BigInteger.valueOf(before));
            after = value;
        }
        sums[group] = after;
    }

    private void include(int group, long min, long max) {
        if (extremes && (min < mins[group] || max > maxes[group])) {
            mins[group] = Math.min(mins[group], min);
            maxes[group] = Math.max(maxes[group], max);
        }
    }

    private Wide wide(int group) {
        return wides.computeIfAbsent(group, unused -> new Wide());
    }

    /** Adds a group of another worker. No rows may be added after. */
    void addAll(int group, Accumulator other, int theirs) {
        addToSum(group, other.sums[theirs]);
        nulls[group] += other.nulls[theirs];
        if (extremes) {
            include(group, other.mins[theirs], other.maxes[theirs]);
        }
        Wide more = other.wides.get(theirs);
        if (more != null) {
            Wide wide = wide(group);
            wide.sum = wide.sum.add(more.sum);
            wide.count += more.count;
            Stream.of(more.min, more.max).filter(Objects::nonNull).forEach(wide::include);
        }
    }

    long nulls(int group) {
        return nulls[group];
    }

    BigDecimal sum(int group) {
        Wide wide = wides.isEmpty() ? null : wides.get(group);
        return wide == null
                ? BigDecimal.valueOf(sums[group], vector.scale)
                : new BigDecimal(wide.sum.add(BigInteger.valueOf(sums[group])), vector.scale);
    }

    /** Returns the least or the greatest of a group that has {@code count} numbers, at least one. */
    BigDecimal extreme(int group, long count, boolean least) {
        if (!extremes) {
            throw new CubeforestException(
                    CubeforestException.Kind.UNSUPPORTED,
                    "the least and the greatest value were not asked for, or the cube does not keep them");
        }
        BigInteger found = BigInteger.valueOf(least ? mins[group] : maxes[group]);
        Wide wide = wides.get(group);
        if (wide != null && wide.count > 0) {
            BigInteger other = Objects.requireNonNull(least ? wide.min : wide.max);
            found = wide.count == count ? other : least ? found.min(other) : found.max(other);
        }
        return new BigDecimal(found, vector.scale);
    }
}
