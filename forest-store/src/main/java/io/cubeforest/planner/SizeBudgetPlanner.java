package io.cubeforest.planner;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.ForestSpec;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.values.Hierarchies;
import java.util.ArrayList;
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
    private final SampleHashes sample;

    private SizeBudgetPlanner(Cube cube, Events events) {
        this.cube = cube;
        this.sample = new SampleHashes(cube, events, SAMPLE_ROWS_MAX);
    }

    static ForestSpec plan(Cube cube, Events sample) {
        SizeBudgetPlanner planner = new SizeBudgetPlanner(cube, sample);
        List<List<Level>> paths = new ArrayList<>();
        cube.levels().forEach(level -> paths.add(Hierarchies.pathTo(level)));
        long left = (long) planner.sample.rows() * cube.forest().sizeBudget().orElseThrow() / 100;
        for (Pair pair : planner.pairs()) {
            left -= pair.entries();
            if (left < 0 || paths.size() == cube.levels().size() + PAIRS_MAX) {
                break;
            }
            List<Level> path = Hierarchies.pathTo(pair.above());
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

    /** Returns the pairs that are worth having. Those with time come first, as most questions have it, and then the small. */
    private List<Pair> pairs() {
        List<Dimension> order = cube.forest().order();
        List<Level> levels = order.stream()
                .flatMap(dimension -> dimension.levels().stream())
                .filter(level -> isWorthwhile(SampleHashes.entries(sample.of(level))))
                .toList();
        List<Pair> pairs = new ArrayList<>();
        for (int i = 0; i < levels.size(); i++) {
            Level above = levels.get(i);
            for (Level below : levels.subList(i + 1, levels.size())) {
                if (below.dimensionIndex() != above.dimensionIndex()) {
                    pairs.add(new Pair(above, below, SampleHashes.entries(sample.below(sample.of(above), below))));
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
        return entries * EVENTS_PER_ENTRY_MIN <= sample.rows();
    }
}
