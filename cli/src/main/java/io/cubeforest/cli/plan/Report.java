package io.cubeforest.cli.plan;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.planner.Plan;
import io.cubeforest.planner.Statistics;
import io.cubeforest.planner.UpdateModel;
import io.cubeforest.template.Node;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What {@code plan} found.
 *
 * @param plan the forest to show, or null for a full forest that is past the node limit
 * @param tradeOff the best forests for a range of bounds
 */
record Report(
        Cube cube,
        Statistics statistics,
        UpdateModel model,
        @Nullable Plan plan,
        List<Plan> tradeOff) {
    Report {
        tradeOff = List.copyOf(tradeOff);
    }

    /** Returns what a user should know before relying on a plan. */
    static List<String> caveats(Plan plan, Statistics statistics, List<Set<Level>> frequentQueries) {
        List<String> caveats = new ArrayList<>();
        List<Level> pruned = plan.template().nodes().stream()
                .filter(Node::isPruned)
                .map(Node::level)
                .toList();
        List<Level> growing = statistics.unsettledLevels().stream()
                .filter(fine -> pruned.stream().anyMatch(coarse -> coarse != fine && fine.determines(coarse)))
                .toList();
        if (!growing.isEmpty()) {
            caveats.add("the sample has probably missed members of " + names(growing)
                    + "; the search cost holds for those seen, and may grow with more");
        }
        for (Set<Level> query : frequentQueries) {
            if (plan.searchCost(query).orElse(Long.MAX_VALUE) > 1) {
                caveats.add("this forest has no compatible path for " + names(query)
                        + "; --max-search-cost plans one that has");
            }
        }
        return caveats;
    }

    private static String names(Collection<Level> levels) {
        return levels.stream()
                .sorted(Comparator.comparingInt(Level::index))
                .map(Level::name)
                .collect(Collectors.joining(", "));
    }
}
