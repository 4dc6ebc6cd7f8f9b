package io.cubeforest.rollup;

import io.cubeforest.internal.values.ValueCodec;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * Complete groups of a roll-up, in no particular order, each with at least one event. Levels and measures are
 * numbered as the {@link Rollup} lists them. Values are decoded when asked for, so ask only for those you keep.
 */
public interface Groups {
    int size();

    /** Returns a group's value for a level: a {@link String}, a {@link Long} or null. */
    @Nullable
    Object value(int group, int level);

    /**
     * Puts the hashes of a range of groups' values for a level at the start of an array. A value's hash is the same in
     * every store and release.
     */
    default void valueHashes(int level, int from, int to, int[] hashes) {
        for (int group = from; group < to; group++) {
            Object value = value(group, level);
            hashes[group - from] = ValueCodec.hash(
                    value == null
                            ? new byte[0]
                            : value instanceof Long whole
                                    ? ValueCodec.ofInteger(whole)
                                    : ValueCodec.ofText(value.toString()));
        }
    }

    /** Returns the number of events. */
    long count(int group);

    /** Returns the number of events in which the measure is not null. */
    long count(int group, int measure);

    /** Returns the exact sum at the measure's scale, or null if every value is null. */
    @Nullable
    BigDecimal sum(int group, int measure);

    /**
     * Puts the {@linkplain #sum sums} of a range of groups at the start of an array, to about 15 digits, with NaN for
     * null. They are cheaper, and good for bounds only.
     */
    default void approximateSums(int measure, int from, int to, double[] sums) {
        for (int group = from; group < to; group++) {
            BigDecimal sum = sum(group, measure);
            sums[group - from] = sum == null ? Double.NaN : sum.doubleValue();
        }
    }

    /** Returns the least value of a measure that keeps it, or null if every value is null. */
    @Nullable
    BigDecimal min(int group, int measure);

    /** Returns the greatest value of a measure that keeps it, or null if every value is null. */
    @Nullable
    BigDecimal max(int group, int measure);
}
