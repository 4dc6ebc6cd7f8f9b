package io.cubeforest.planner;

import io.cubeforest.cube.ForestSpec;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.size.SizeModel;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.util.Collection;
import java.util.OptionalLong;

/** A forest with its predicted costs. Sizes are for the sampled events in a compacted store, and need a sample. */
public final class Plan {
    private final Statistics statistics;
    private final UpdateModel model;
    private final Template template;

    Plan(Statistics statistics, UpdateModel model, ForestSpec forest) {
        this.statistics = statistics;
        this.model = model;
        this.template = Template.of(statistics.cube().withForest(forest));
    }

    public ForestSpec forest() {
        return template.cube().forest();
    }

    public Template template() {
        return template;
    }

    /** Returns the update cost for each event, by the planner's {@link UpdateModel}. */
    public double updateCost() {
        double cost = 0;
        for (Node node : template.nodes().subList(1, template.nodes().size())) {
            long subtrees = node.children().stream()
                    .filter(child ->
                            child.level().dimensionIndex() != node.level().dimensionIndex())
                    .count();
            cost += model.cost(statistics, node.determinedMask(), node.isLeaf(), (int) subtrees);
        }
        return cost;
    }

    /**
     * Returns the most entries that a point query reads in one segment (§5.1). It is empty if that depends on an
     * unknown fanout, or if the forest is hand-written, since such a forest need not answer every query.
     */
    public OptionalLong searchCost() {
        return isSplit() ? known(new PrunedSearchCosts(statistics, template).worst()) : OptionalLong.empty();
    }

    /** Like {@link #searchCost()}, for the queries on one member of each of these levels. */
    public OptionalLong searchCost(Collection<Level> query) {
        if (template.compatible(Level.determinedMask(query)).isPresent()) {
            return OptionalLong.of(1);
        }
        return isSplit()
                ? known(new PrunedSearchCosts(statistics, template)
                        .cost(Planner.topFirst(Planner.onePerDimension(statistics, query), forest().order())))
                : OptionalLong.empty();
    }

    /** Returns the estimated number of a node's entries. */
    public OptionalLong cells(Node node) {
        return isSampled() ? rounded(statistics.cells(node.determinedMask())) : OptionalLong.empty();
    }

    /** Returns the estimated number of entries in all nodes. */
    public OptionalLong cells() {
        return isSampled()
                ? OptionalLong.of(template.nodes().stream()
                        .mapToLong(node -> cells(node).orElseThrow())
                        .sum())
                : OptionalLong.empty();
    }

    /** Returns the estimated bytes of a node's entries. */
    public OptionalLong bytes(Node node) {
        return isSampled() ? rounded(sizes().bytes(node)) : OptionalLong.empty();
    }

    /** Returns the estimated bytes of the store, its members included. */
    public OptionalLong bytes() {
        if (!isSampled()) {
            return OptionalLong.empty();
        }
        SizeModel sizes = sizes();
        return rounded(sizes.memberBytes()
                + template.nodes().stream().mapToDouble(sizes::bytes).sum());
    }

    private SizeModel sizes() {
        return new SizeModel(
                statistics.cube(),
                statistics.widths(),
                statistics.events(),
                statistics.widths().rows(),
                statistics::cells);
    }

    private boolean isSplit() {
        return forest().trees().isEmpty();
    }

    private boolean isSampled() {
        return statistics.events() > 0;
    }

    private static OptionalLong rounded(double estimate) {
        return OptionalLong.of(Math.round(estimate));
    }

    private static OptionalLong known(long cost) {
        return cost == Statistics.UNBOUNDED ? OptionalLong.empty() : OptionalLong.of(cost);
    }
}
