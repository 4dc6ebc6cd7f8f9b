package io.cubeforest.planner;

import com.dynatrace.hash4j.hashing.Hashing;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.ForestSpec;
import io.cubeforest.cube.Level;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Chooses a forest for a cube that keeps its events, however many dimensions it has. Any roll-up can be had by a scan,
 * so the forest holds each dimension's hierarchies, and then the pairs of levels that save the most for their size.
 */
final class SizeBudgetPlanner {
    private static final int SAMPLE_ROWS_MAX = 30_000;

    /** Every event updates every node, so their number bounds the cost of ingest. */
    private static final int PAIRS_MAX = 48;

    /** A node must sum this many events into an entry to beat a scan. A tiny sample shows that of no pair. */
    private static final int EVENTS_PER_ENTRY_MIN = 4;

    private record Pair(Level above, Level below, int entries) {}

    private final Cube cube;
    private final int rows;

    /** Each level's member in each sampled row, as a hash. */
    private final long[][] members;

    private final int[] memberCounts;

    private SizeBudgetPlanner(Cube cube, Events sample) {
        this.cube = cube;
        this.rows = Math.min(sample.size(), SAMPLE_ROWS_MAX);
        this.members = new long[cube.levels().size()][rows];
        this.memberCounts = new int[members.length];
        for (Level level : cube.levels()) {
            long[] hashes = members[level.index()];
            for (int row = 0; row < rows; row++) {
                Object value = sample.value((int) ((long) row * sample.size() / rows), level);
                hashes[row] = value == null ? 0 : Hashing.xxh3_64().hashCharsToLong(value.toString());
                for (Level parent : level.parents()) {
                    hashes[row] = combine(members[parent.index()][row], hashes[row]);
                }
            }
            memberCounts[level.index()] = distinct(hashes.clone());
        }
    }

    static ForestSpec plan(Cube cube, Events sample) {
        SizeBudgetPlanner planner = new SizeBudgetPlanner(cube, sample);
        List<List<Level>> paths = new ArrayList<>();
        cube.levels().forEach(level -> paths.add(pathTo(level)));
        long left = (long) planner.rows * cube.forest().sizeBudget().orElseThrow() / 100;
        for (Pair pair : planner.pairs()) {
            left -= pair.entries();
            if (left < 0 || paths.size() == cube.levels().size() + PAIRS_MAX) {
                break;
            }
            List<Level> path = new ArrayList<>(pathTo(pair.above()));
            path.add(pair.below());
            paths.add(path);
        }
        List<List<Level>> leaves = paths.stream()
                .filter(path -> paths.stream()
                        .noneMatch(other -> other.size() > path.size()
                                && other.subList(0, path.size()).equals(path)))
                .toList();
        return cube.forest().withPaths(leaves);
    }

    private static List<Level> pathTo(Level level) {
        List<Level> path = new ArrayList<>(
                level.parents().isEmpty() ? List.of() : pathTo(level.parents().get(0)));
        path.add(level);
        return path;
    }

    /** Returns the pairs that are worth having. Those with time come first, as most questions have it, and then the small. */
    private List<Pair> pairs() {
        List<Dimension> order = cube.forest().order();
        List<Level> levels = order.stream()
                .flatMap(dimension -> dimension.levels().stream())
                .filter(level -> isWorthwhile(memberCounts[level.index()]))
                .toList();
        List<Pair> pairs = new ArrayList<>();
        long[] hashes = new long[rows];
        for (int i = 0; i < levels.size(); i++) {
            Level above = levels.get(i);
            for (Level below : levels.subList(i + 1, levels.size())) {
                if (below.dimensionIndex() != above.dimensionIndex()) {
                    Arrays.setAll(hashes, row -> combine(members[above.index()][row], members[below.index()][row]));
                    pairs.add(new Pair(above, below, distinct(hashes)));
                }
            }
        }
        return pairs.stream()
                .filter(pair -> isWorthwhile(pair.entries()))
                .sorted(Comparator.<Pair, Boolean>comparing(pair -> pair.above().unit() == null)
                        .thenComparingInt(Pair::entries))
                .toList();
    }

    private boolean isWorthwhile(int entries) {
        return entries * EVENTS_PER_ENTRY_MIN <= rows;
    }

    private static long combine(long first, long second) {
        return Hashing.xxh3_64().hashLongLongToLong(first, second);
    }

    private static int distinct(long[] hashes) {
        Arrays.sort(hashes);
        int count = 0;
        for (int i = 0; i < hashes.length; i++) {
            count += i == 0 || hashes[i] != hashes[i - 1] ? 1 : 0;
        }
        return count;
    }
}
