package io.cubeforest.planner;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.ForestSpec;
import io.cubeforest.cube.Level;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.template.Template;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Prices forests, and finds the cheapest to update among those that meet a bound on search cost. Immutable. */
public final class Planner {
    private static final long[] TRADE_BOUNDS = {1, 4, 12, 31, 100, 400, 2000, 10_000};

    /** Tried as well for a cube so wide that it fits the node limit under few of the usual bounds. */
    private static final long[] LAST_RESORTS = {100_000, 1_000_000, Integer.MAX_VALUE};

    private final Statistics statistics;
    private final Cube cube;
    private final UpdateModel model;
    private final List<List<Level>> kept;
    private final boolean searchesOrders;

    /** Plans by {@link UpdateModel#ENTRIES}, in any order, keeping the nodes that the cube's forest keeps. */
    public Planner(Statistics statistics) {
        this(statistics, UpdateModel.ENTRIES, statistics.cube().forest().keptNodes(), true);
    }

    private Planner(Statistics statistics, UpdateModel model, List<List<Level>> kept, boolean searchesOrders) {
        this.statistics = statistics;
        this.cube = statistics.cube();
        this.model = model;
        this.kept = kept;
        this.searchesOrders = searchesOrders;
    }

    /**
     * Returns the forest of a new store whose cube only sets a bound. It keeps the cube's order, since a
     * few events cannot show a better one, and prunes only where the evidence is good.
     */
    public static ForestSpec forNewStore(Cube cube, Events first) {
        if (cube.forest().sizeBudget().isPresent()) {
            return SizeBudgetPlanner.plan(cube, first);
        } else if (cube.forest().leafEvents().isPresent()) {
            return LeafBoundPlanner.plan(cube, first);
        }
        Sampler sampler = Sampler.ofEvents(cube, Math.max(1, first.size()));
        sampler.add(first);
        return new Planner(sampler.forecast())
                .keepingOrder()
                .cheapest(cube.forest().maxSearchCost().orElseThrow())
                .forest();
    }

    /** Returns the nodes of a cube's full forest, the total included (Theorem 2). It may be far past the limit. */
    public static BigInteger fullNodes(Cube cube) {
        return cube.dimensions().stream()
                .map(dimension -> BigInteger.valueOf(dimension.levels().size() + 1L))
                .reduce(BigInteger.ONE, BigInteger::multiply);
    }

    /** Returns the leaves of a cube's full forest in its own order. */
    public static BigInteger fullLeaves(Cube cube) {
        List<Dimension> order = cube.forest().order();
        if (order.isEmpty()) {
            return BigInteger.ONE;
        }
        List<Level> bottom = order.get(order.size() - 1).levels();
        long ends = bottom.stream()
                .filter(level ->
                        bottom.stream().noneMatch(finer -> finer.parents().indexOf(level) == 0))
                .count();
        return fullNodes(cube).divide(BigInteger.valueOf(bottom.size() + 1L)).multiply(BigInteger.valueOf(ends));
    }

    public Planner withModel(UpdateModel other) {
        return new Planner(statistics, other, kept, searchesOrders);
    }

    /** Returns a planner that leaves the dimensions in the cube's order. */
    public Planner keepingOrder() {
        return new Planner(statistics, model, kept, false);
    }

    /** Returns a planner whose forests also have a compatible path for a query that names these levels. */
    public Planner keeping(Collection<Level> query) {
        List<Level> node = onePerDimension(statistics, query);
        // Pruning takes no node of a single dimension.
        if (node.size() < 2 || kept.stream().anyMatch(other -> Set.copyOf(other).equals(Set.copyOf(node)))) {
            return this;
        }
        return new Planner(
                statistics, model, Stream.concat(kept.stream(), Stream.of(node)).toList(), searchesOrders);
    }

    /** Prices a forest as it is, and refuses one past the node limit. */
    public Plan price(ForestSpec forest) {
        return new Plan(statistics, model, forest);
    }

    /**
     * Returns the forest of least update cost in which no point query reads more than {@code maxSearchCost} entries.
     * If the full forest is past the node limit, it is the forest of fewest nodes instead.
     *
     * @throws CubeforestException if even that is past the limit
     */
    public Plan cheapest(long maxSearchCost) {
        if (maxSearchCost < 1) {
            throw CubeforestException.invalid("the search cost must be at least 1, not " + maxSearchCost);
        }
        return solve(maxSearchCost).orElseThrow(() -> tooManyNodes(maxSearchCost));
    }

    /** Returns the best forests for a range of bounds, each dearer to search and cheaper to keep than the last. */
    public List<Plan> tradeOff() {
        List<Plan> plans = new ArrayList<>();
        addPlans(TRADE_BOUNDS, plans);
        if (isWide() && plans.size() < 3) {
            addPlans(LAST_RESORTS, plans);
        }
        return plans;
    }

    private void addPlans(long[] bounds, List<Plan> plans) {
        for (long bound : bounds) {
            solve(bound)
                    .filter(plan -> plans.isEmpty() || isWorthMore(plan, plans.get(plans.size() - 1)))
                    .ifPresent(plans::add);
        }
    }

    private boolean isWide() {
        return fullNodes(cube).doubleValue() > Template.NODES_MAX;
    }

    private static boolean isWorthMore(Plan plan, Plan before) {
        return plan.updateCost() < 0.99 * before.updateCost()
                && plan.searchCost().orElseThrow() > before.searchCost().orElseThrow();
    }

    private Optional<Plan> solve(long bound) {
        // Pruning never takes a finest level, and their combinations alone may be too many.
        if (Math.pow(2, cube.dimensions().size()) > Template.NODES_MAX) {
            return Optional.empty();
        }
        Pruner.Problem problem =
                new Pruner.Problem(statistics, model, isWide() ? Pruner.Goal.NODES : Pruner.Goal.UPDATES, kept);
        List<Dimension> order = searchesOrders
                ? OrderSearch.best(
                        cube.forest().order(),
                        Math.min(fullNodes(cube).doubleValue(), Template.NODES_MAX),
                        candidate -> new Pruner(problem, candidate).best(bound))
                : cube.forest().order();
        Pruner pruner = new Pruner(problem, order);
        return pruner.best(bound).nodes() + 1 > Template.NODES_MAX
                ? Optional.empty()
                : Optional.of(price(forest(pruner, order, bound)));
    }

    /** Spells out the program's choices, naming a level alone if it is pruned wherever it could be. */
    private ForestSpec forest(Pruner pruner, List<Dimension> order, long bound) {
        List<List<Level>> nodes = new ArrayList<>();
        Set<Level> everywhere = new LinkedHashSet<>();
        Set<Level> spared = new LinkedHashSet<>();
        pruner.visit(bound, (node, pruned) -> {
            (pruned ? everywhere : spared).add(node.get(node.size() - 1));
            if (pruned) {
                nodes.add(node);
            }
        });
        everywhere.removeAll(spared);
        nodes.removeIf(node -> everywhere.contains(node.get(node.size() - 1)));
        return ForestSpec.full(order)
                .pruning(List.copyOf(everywhere), nodes)
                .keeping(kept.stream().map(node -> topFirst(node, order)).toList());
    }

    private CubeforestException tooManyNodes(long bound) {
        String advice = tradeOff().stream()
                .findFirst()
                .map(plan -> "a search cost of " + plan.searchCost().orElseThrow() + " fits, or ")
                .orElse("");
        return new CubeforestException(
                CubeforestException.Kind.LIMIT,
                "by the fanouts known, no forest with a search cost of at most %d has %d nodes or fewer; %s"
                                .formatted(bound, Template.NODES_MAX, advice)
                        + "plan with a larger sample, or list only the paths that you query under forest.trees");
    }

    /** Returns, for each dimension named, the coarsest level that decides all its levels in the query. */
    static List<Level> onePerDimension(Statistics statistics, Collection<Level> query) {
        List<Level> node = new ArrayList<>();
        for (Dimension dimension : statistics.cube().dimensions()) {
            List<Level> named =
                    query.stream().filter(dimension.levels()::contains).toList();
            if (!named.isEmpty()) {
                node.add(PrunedSearchCosts.ranked(statistics, dimension).stream()
                        .filter(level -> named.stream().allMatch(level::determines))
                        .findFirst()
                        .orElseThrow());
            }
        }
        return node;
    }

    static List<Level> topFirst(List<Level> node, List<Dimension> order) {
        List<Integer> indexes = order.stream().map(Dimension::index).toList();
        return node.stream()
                .sorted(Comparator.comparingInt(level -> indexes.indexOf(level.dimensionIndex())))
                .toList();
    }
}
