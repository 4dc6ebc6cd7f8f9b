package io.cubeforest.rollup;

import java.util.List;
import java.util.Set;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What a caller will use of a roll-up, so that a source may spare itself the rest.
 *
 * @param minima the measures whose {@link Groups#min} it reads
 * @param maxima likewise for {@link Groups#max}
 * @param ranking null if it needs every group
 */
public record ReadHints(
        Set<String> minima, Set<String> maxima, @Nullable Ranking ranking) {
    /** For a caller that reads the counts and sums of every group. */
    public static final ReadHints SUMS = new ReadHints(Set.of(), Set.of(), null);

    /**
     * Says that only the groups with the greatest count or sum are kept. A source may leave out any group whose total is
     * below the floor, and so does well to deliver the greatest first.
     *
     * @param measure the position of the summed measure in the roll-up, or {@link #COUNT}
     * @param nullsFirst whether a sum of no values counts as infinitely great, and not as infinitely small
     * @param rows how many groups the caller keeps
     * @param filtered whether it may refuse a group for another reason; if not, one that {@code rows} others exceed
     *     may be left out too
     * @param floor a lower bound of the totals that still matter. It only rises, as groups are delivered.
     */
    public record Ranking(int measure, boolean nullsFirst, long rows, boolean filtered, DoubleSupplier floor) {
        /** Ranks by the number of events. */
        public static final int COUNT = -1;
    }

    public ReadHints {
        minima = Set.copyOf(minima);
        maxima = Set.copyOf(maxima);
    }

    /** Returns the hints of a caller that may read anything of these measures. */
    public static ReadHints all(List<String> measures) {
        Set<String> names = Set.copyOf(measures);
        return new ReadHints(names, names, null);
    }
}
