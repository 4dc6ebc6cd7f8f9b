package io.cubeforest.planner;

import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Prices point queries on a pruned forest. A query that goes on below a pruned level reads a substitute instead: of
 * the unpruned levels under it, the one with the fewest members. Its cost is the product of the fanouts so crossed.
 */
final class PrunedSearchCosts {
    private final Statistics statistics;
    private final Template template;
    private final List<Dimension> order;
    private final Map<Long, Long> worstBelow = new HashMap<>();

    PrunedSearchCosts(Statistics statistics, Template template) {
        this.statistics = statistics;
        this.template = template;
        this.order = template.cube().forest().order();
    }

    /** Returns a dimension's levels from fewest members to most, and never before an ancestor. */
    static List<Level> ranked(Statistics statistics, Dimension dimension) {
        if (dimension.isTime()) {
            // A short sample may have as few weeks as months, but the calendar does not.
            return dimension.levels().stream()
                    .sorted(Comparator.comparing(level -> Objects.requireNonNull(level.unit())))
                    .toList();
        }
        return dimension.levels().stream()
                .sorted(Comparator.comparingLong(level -> dimension.levels().stream()
                        .filter(level::determines)
                        .mapToLong(statistics::members)
                        .max()
                        .orElseThrow()))
                .toList();
    }

    /** Returns the most entries read by a query on one member of each of these levels, given top first. */
    long cost(List<Level> query) {
        if (template.compatible(Level.determinedMask(query)).isPresent()) {
            return 1;
        }
        long above = 0;
        long cost = 1;
        // The last level is read from its own aggregates, pruned or not.
        for (Level level : query.subList(0, query.size() - 1)) {
            Level substitute = substitute(above, level);
            cost = times(cost, statistics.fanoutOrUnbounded(level, substitute));
            above |= substitute.determinedMask();
        }
        return cost;
    }

    /** Returns the h-split search cost (§5.1): the most entries read by any point query. */
    long worst() {
        return worst(0, 0);
    }

    private long worst(long above, int first) {
        Long known = worstBelow.get(above);
        if (known != null) {
            return known;
        }
        long worst = 1;
        for (int position = first; position < order.size() - 1; position++) {
            for (Level level : order.get(position).levels()) {
                Level substitute = substitute(above, level);
                long below = worst(above | substitute.determinedMask(), position + 1);
                worst = Math.max(worst, times(statistics.fanoutOrUnbounded(level, substitute), below));
            }
        }
        worstBelow.put(above, worst);
        return worst;
    }

    private Level substitute(long above, Level level) {
        for (Level candidate : ranked(statistics, template.cube().dimensionOf(level))) {
            Node node = template.compatible(above | candidate.determinedMask()).orElseThrow();
            if (candidate.determines(level) && !node.isPruned()) {
                return candidate;
            }
        }
        throw new IllegalStateException("a finest level is pruned");
    }

    private static long times(long a, long b) {
        return a > Statistics.UNBOUNDED / b ? Statistics.UNBOUNDED : a * b;
    }
}
