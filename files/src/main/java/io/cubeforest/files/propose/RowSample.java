package io.cubeforest.files.propose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** A uniform sample of at most 30,000 rows, each value as a hash, from which dependencies between columns are judged. */
final class RowSample {
    /** The hash of a null. */
    static final int ABSENT = 0;

    private static final int ROWS_MAX = 30_000;

    /** A city's name recurs in several states and a customer moves, so a hierarchy need not be clean. */
    private static final double STRAY_SHARE_MAX = 0.15;

    /** Fewer repeats of a column's values than this prove nothing. */
    private static final int REPEATS_MIN = 8;

    private final List<int[]> rows = new ArrayList<>();
    private final SplittableRandom random = new SplittableRandom(1);
    private long offered;

    void offer(int[] hashes) {
        offered++;
        long slot = rows.size() < ROWS_MAX ? rows.size() : random.nextLong(offered);
        if (slot == rows.size() && slot < ROWS_MAX) {
            rows.add(hashes.clone());
        } else if (slot < ROWS_MAX) {
            rows.set((int) slot, hashes.clone());
        }
    }

    /** Returns the rows in which a column is not null. */
    int present(int column) {
        return (int) rows.stream().filter(row -> row[column] != ABSENT).count();
    }

    int distinct(int column) {
        return (int) rows.stream()
                .mapToInt(row -> row[column])
                .filter(hash -> hash != ABSENT)
                .distinct()
                .count();
    }

    /**
     * Tells whether one column all but determines another: whether rows that share its value stray from their usual
     * {@code parent} far less than rows do at large. That keeps a column with one dominant value from being
     * everything's parent.
     */
    boolean determines(int child, int parent) {
        long[] pairs = rows.stream()
                .filter(row -> row[child] != ABSENT && row[parent] != ABSENT)
                .mapToLong(row -> (long) row[child] << 32 | (row[parent] & 0xffffffffL))
                .toArray();
        Strays atLarge =
                Strays.of(Arrays.stream(pairs).map(pair -> pair & 0xffffffffL).toArray());
        Strays within = Strays.of(pairs);
        return within.repeats >= REPEATS_MIN
                && atLarge.share() * within.repeats >= REPEATS_MIN / 2.0
                && within.share() <= STRAY_SHARE_MAX * atLarge.share();
    }

    /** Of the rows that repeat a key, how many lack that key's commonest value. */
    private record Strays(int repeats, int strays) {
        /** Sorts pairs of a key in the high half and a value in the low. */
        static Strays of(long[] pairs) {
            Arrays.sort(pairs);
            int keys = 0;
            int usual = 0;
            int longestRun = 0;
            int run = 0;
            for (int i = 0; i < pairs.length; i++) {
                if (i == 0 || pairs[i] >> 32 != pairs[i - 1] >> 32) {
                    keys++;
                    usual += longestRun;
                    longestRun = 0;
                }
                run = i > 0 && pairs[i] == pairs[i - 1] ? run + 1 : 1;
                longestRun = Math.max(longestRun, run);
            }
            return new Strays(pairs.length - keys, pairs.length - usual - longestRun);
        }

        double share() {
            return repeats == 0 ? 0 : (double) strays / repeats;
        }
    }
}
