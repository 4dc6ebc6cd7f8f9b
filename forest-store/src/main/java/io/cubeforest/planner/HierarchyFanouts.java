package io.cubeforest.planner;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Follows the members of every level, to find the worst fanouts exactly: a sketch would give only their means. The
 * levels share {@link #MEMBERS_MAX} equally, and one that outgrows its share has unknown fanouts.
 */
final class HierarchyFanouts {
    static final int MEMBERS_MAX = 2_000_000;

    private static final Hasher64 HASHER = Hashing.komihash5_0();
    private static final long SETTLED_EVENTS_MIN = 1000;
    private static final double SETTLED_SEEN_ONCE_MAX = 0.01;
    private static final long HEADROOM = 2;

    private final List<Level> levels;
    private final MemberTable[] tables;
    private final int[][][] descendants;
    private final long[][] most;
    private final long[] hashes;
    private final int[] ids;

    HierarchyFanouts(Cube cube) {
        this.levels = cube.levels();
        int count = levels.size();
        this.tables = levels.stream()
                .map(level -> new MemberTable(MEMBERS_MAX / count))
                .toArray(MemberTable[]::new);
        this.descendants = new int[count][count][0];
        this.most = new long[count][count];
        this.hashes = new long[count];
        this.ids = new int[count];
    }

    /**
     * Takes one row's value for a level, after those for its parents, and returns a number for the member. Levels
     * that split the rows alike get equal numbers, so their sketches tie exactly and noise does not rank them.
     */
    long add(Level level, @Nullable Object value, long events) {
        long hash = value instanceof Long number
                ? HASHER.hashLongToLong(number)
                : value == null ? 0 : HASHER.hashCharsToLong(value.toString());
        for (Level parent : level.parents()) {
            hash = HASHER.hashLongLongToLong(hashes[parent.index()], hash);
        }
        int index = level.index();
        int next = tables[index].size();
        hashes[index] = hash;
        ids[index] = tables[index].add(hash, events);
        if (ids[index] == next) {
            for (long rest = Level.determinedMask(level.parents()); rest != 0; rest &= rest - 1) {
                countUnder(Long.numberOfTrailingZeros(rest), index);
            }
        }
        return ids[index] < 0 ? hash : ids[index];
    }

    private void countUnder(int coarse, int fine) {
        // An ancestor has no more members than its descendant, so its table is not full either.
        int member = ids[coarse];
        if (member >= descendants[coarse][fine].length) {
            descendants[coarse][fine] = Arrays.copyOf(descendants[coarse][fine], 2 * member + 16);
        }
        most[coarse][fine] = Math.max(most[coarse][fine], ++descendants[coarse][fine][member]);
    }

    /** Returns the fanouts seen. A {@code cautious} result has only those with good evidence, and room to grow. */
    SampledStatistics.Fanouts fanouts(long events, boolean cautious) {
        long[][] fanouts = new long[levels.size()][levels.size()];
        for (int coarse = 0; coarse < levels.size(); coarse++) {
            for (int fine = 0; fine < levels.size(); fine++) {
                // One member of the coarse level says nothing of the others.
                boolean doubtful = !isSettled(fine, events) || tables[coarse].size() < 2;
                fanouts[coarse][fine] = tables[fine].hasOverflowed() || (cautious && doubtful)
                        ? Statistics.UNBOUNDED
                        : most[coarse][fine] * (cautious ? HEADROOM : 1);
            }
        }
        return new SampledStatistics.Fanouts(
                fanouts,
                levels.stream()
                        .filter(level -> level.unit() == null && !isSettled(level.index(), events))
                        .toList());
    }

    /** Members that were seen just once suggest others that were missed, as in Good and Turing's estimate. */
    private boolean isSettled(int level, long events) {
        return events >= SETTLED_EVENTS_MIN
                && !tables[level].hasOverflowed()
                && tables[level].seenOnce() <= SETTLED_SEEN_ONCE_MAX * tables[level].size();
    }
}
