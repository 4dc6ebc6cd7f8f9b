package io.cubeforest.internal.route;

import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.filter.RangeSet;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.values.Hierarchies;
import io.cubeforest.template.Node;
import java.util.Comparator;
import java.util.Objects;
import java.util.Optional;

/**
 * The path on which the planner bounds a point query's cost, as in the paper's appendix: from the top down, a pruned
 * level is replaced by its unpruned descendant with the fewest members. Another path may look cheaper by its mean
 * fanouts and be far dearer for the member asked about.
 */
final class PointPath {
    private static final Comparator<Level> BY_UNIT =
            Comparator.comparing(level -> Objects.requireNonNull(level.unit()));

    private PointPath() {}

    /** Returns the path's end, unless the forest is hand-written or the condition is no point on the levels needed. */
    static Optional<Node> end(Forest forest, Condition condition, long needed) {
        if (!forest.cube().forest().trees().isEmpty()
                || !forest.cube().levels().stream()
                        .filter(level -> (needed >>> level.index() & 1) != 0)
                        .allMatch(level -> mostKeys(forest, condition, level) <= 1)) {
            return Optional.empty();
        }
        long path = 0;
        for (Dimension dimension : forest.cube().forest().order()) {
            long above = path;
            path |= (needed & dimension.finest().determinedMask()) == 0
                    ? 0
                    : dimension.levels().stream()
                            .filter(level -> serves(forest, above, level, needed))
                            .min(
                                    dimension.isTime()
                                            ? BY_UNIT
                                            : Comparator.comparingLong(level -> members(forest, level)))
                            .orElseThrow()
                            .determinedMask();
        }
        return forest.template().compatible(path);
    }

    /** Returns the most entries that a path can read, by §3.2.1 with no credit for a level's ancestors. */
    static double mostEntries(Forest forest, Condition condition, Node end) {
        return Hierarchies.finest(forest.cube(), end.determinedMask()).stream()
                .mapToDouble(level -> (double) mostKeys(forest, condition, level))
                .reduce(1, (a, b) -> a * b);
    }

    private static boolean serves(Forest forest, long above, Level level, long needed) {
        long mask = above | level.determinedMask();
        long lacking = needed & ~mask;
        return (lacking & forest.cube().dimensionOf(level).finest().determinedMask()) == 0
                && (lacking == 0
                        || !forest.template().compatible(mask).orElseThrow().isPruned());
    }

    private static long members(Forest forest, Level level) {
        return forest.endKey(level) - (long) forest.firstKey(level);
    }

    private static long mostKeys(Forest forest, Condition condition, Level level) {
        RangeSet keys = CandidateKeys.of(forest, condition, level);
        return keys == null ? members(forest, level) : keys.count(forest.firstKey(level), forest.endKey(level));
    }
}
