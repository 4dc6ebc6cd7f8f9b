package io.cubeforest.cube;

import java.util.List;
import java.util.OptionalLong;

/**
 * The {@code forest} section of a cube file. A node of a hierarchically split forest is named by the finest level
 * on its path in each dimension, top first.
 */
public final class ForestSpec {
    private final List<Dimension> order;
    private final List<Level> prunedLevels;
    private final List<List<Level>> prunedNodes;
    private final List<List<Level>> keptNodes;
    private final List<List<List<Level>>> trees;
    private final OptionalLong maxSearchCost;

    ForestSpec(
            List<Dimension> order,
            List<Level> prunedLevels,
            List<List<Level>> prunedNodes,
            List<List<Level>> keptNodes,
            List<List<List<Level>>> trees,
            OptionalLong maxSearchCost) {
        this.order = List.copyOf(order);
        this.prunedLevels = List.copyOf(prunedLevels);
        this.prunedNodes = prunedNodes.stream().map(List::copyOf).toList();
        this.keptNodes = keptNodes.stream().map(List::copyOf).toList();
        this.trees = List.copyOf(trees);
        this.maxSearchCost = maxSearchCost;
    }

    /** Returns the full hierarchically split forest with the dimensions in this order, top first. */
    public static ForestSpec full(List<Dimension> order) {
        return new ForestSpec(order, List.of(), List.of(), List.of(), List.of(), OptionalLong.empty());
    }

    /** Returns this forest with these levels pruned everywhere and these nodes pruned, in place of its own. */
    public ForestSpec pruning(List<Level> levels, List<List<Level>> nodes) {
        return new ForestSpec(order, levels, nodes, keptNodes, trees, maxSearchCost);
    }

    /** Returns this forest with these nodes kept in spite of pruning (§6.5), in place of its own. */
    public ForestSpec keeping(List<List<Level>> nodes) {
        return new ForestSpec(order, prunedLevels, prunedNodes, nodes, trees, maxSearchCost);
    }

    /** Returns the dimensions, top first. */
    public List<Dimension> order() {
        return order;
    }

    public List<Level> prunedLevels() {
        return prunedLevels;
    }

    public List<List<Level>> prunedNodes() {
        return prunedNodes;
    }

    public List<List<Level>> keptNodes() {
        return keptNodes;
    }

    /**
     * Returns a hand-written forest (§2.3) as rooted paths, each a list of nodes, each a list of levels. Paths
     * that start alike share those nodes. It is empty for a hierarchically split forest.
     */
    public List<List<List<Level>>> trees() {
        return trees;
    }

    /** Returns the bound on a point query's search cost under which a new store plans its own forest. */
    public OptionalLong maxSearchCost() {
        return maxSearchCost;
    }
}
