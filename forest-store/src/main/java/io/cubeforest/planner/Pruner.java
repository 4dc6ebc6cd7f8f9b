package io.cubeforest.planner;

import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * The appendix's dynamic program, for one order of the dimensions: the least update cost at which no point query
 * costs more than a budget, with every copy of a tree pruned on its own.
 *
 * <p>It takes a dimension's levels from coarse to fine and carries the pruned ones that still lack a substitute, which
 * extends the recurrence to lattices. Measured costs do not scale as the paper's S does, so a state also names the
 * levels above it.
 */
final class Pruner {
    private static final Choice NOTHING = new Choice(0, 0, false);
    private static final Choice IMPOSSIBLE = new Choice(Double.POSITIVE_INFINITY, 0, false);
    private static final long ANYWHERE = -1;

    private final Problem problem;
    private final List<Dimension> order;
    private final List<List<Level>> ranked;
    private final Set<Long> keptNodes = new HashSet<>();
    private final Map<State, Choice> choices = new HashMap<>();

    /** What the program minimises. */
    enum Goal {
        /** The update cost. */
        UPDATES,
        /**
         * The update cost, by the recurrence as the paper prints it. That keeps the budget divided all the way down a
         * dimension, although no query passes through both a substitute and the levels below it.
         */
        UPDATES_AS_PRINTED,
        /** The number of nodes. It is the same for a tree wherever it hangs, so states stay few in any cube. */
        NODES
    }

    /** The parts of a problem that all orders share; {@code kept} has the levels of each frequent query. */
    record Problem(Statistics statistics, UpdateModel model, Goal goal, List<List<Level>> kept) {}

    /** The best way to build some trees, and whether it prunes their first level. */
    record Choice(double cost, double nodes, boolean prunes) {
        Choice plus(Choice other) {
            return new Choice(cost + other.cost, nodes + other.nodes, prunes);
        }

        boolean beats(Choice other) {
            boolean tie = Math.abs(cost - other.cost) <= 1e-12 * Math.min(cost, other.cost);
            return tie ? nodes < other.nodes : cost < other.cost;
        }
    }

    /** The levels of the dimension at {@code position}, from the {@code step}th on, under the levels {@code above}. */
    private record State(long above, int position, int step, long waiting, long budget) {}

    Pruner(Problem problem, List<Dimension> order) {
        this.problem = problem;
        this.order = order;
        this.ranked = order.stream()
                .map(dimension -> PrunedSearchCosts.ranked(problem.statistics(), dimension))
                .toList();
        for (List<Level> query : problem.kept()) {
            long above = 0;
            for (Level level : Planner.topFirst(query, order)) {
                for (Level step = level; ; step = step.parents().get(0)) {
                    keptNodes.add(above | step.determinedMask());
                    if (step.parents().isEmpty()) {
                        break;
                    }
                }
                above |= level.determinedMask();
            }
        }
    }

    /** Returns the cost and nodes of the best forest, without its total: equation 4. */
    Choice best(long budget) {
        return forest(0, 0, budget);
    }

    /** Visits each node of the best forest that could be pruned, with whether it is. */
    void visit(long budget, BiConsumer<List<Level>, Boolean> visitor) {
        visit(List.of(), 0, budget, visitor);
    }

    private void visit(List<Level> above, int first, long budget, BiConsumer<List<Level>, Boolean> visitor) {
        for (int position = first; position < order.size() - 1; position++) {
            State state = new State(Level.determinedMask(above), position, 0, 0, budget);
            for (Level level : ranked.get(position)) {
                List<Level> node = new ArrayList<>(above);
                node.add(level);
                boolean pruned = choose(state).prunes();
                visitor.accept(node, pruned);
                if (!pruned) {
                    visit(node, position + 1, budgetBelow(state, level), visitor);
                }
                state = pruned ? afterPruning(state, level) : afterKeeping(state, level);
            }
        }
    }

    private Choice forest(long above, int first, long budget) {
        Choice sum = NOTHING;
        for (int position = first; position < order.size(); position++) {
            sum = sum.plus(choose(new State(above, position, 0, 0, budget)));
        }
        return sum;
    }

    private Choice choose(State state) {
        if (state.step() == ranked.get(state.position()).size()) {
            return NOTHING;
        }
        boolean last = state.position() == order.size() - 1;
        State key = new State(
                problem.goal() == Goal.NODES && !keptNodes.contains(state.above()) && state.above() != 0
                        ? ANYWHERE
                        : state.above(),
                state.position(),
                state.step(),
                state.waiting(),
                last ? 1 : state.budget());
        Choice choice = choices.get(key);
        if (choice == null) {
            Level level = ranked.get(state.position()).get(state.step());
            Choice kept = keeping(state, level);
            Choice pruned = last || level == order.get(state.position()).finest() ? IMPOSSIBLE : pruning(state, level);
            // A tie keeps this level and leaves the pruning to finer ones, which grow faster.
            choice = pruned.beats(kept) ? new Choice(pruned.cost(), pruned.nodes(), true) : kept;
            choices.put(key, choice);
        }
        return choice;
    }

    /** Equation 2. */
    private Choice keeping(State state, Level level) {
        long budget = budgetBelow(state, level);
        if (budget == 0) {
            return IMPOSSIBLE;
        }
        long mask = state.above() | level.determinedMask();
        int subtrees = roots(state.position() + 1).size();
        return node(mask, subtrees == 0 && finer(state.position(), level).isEmpty(), subtrees)
                .plus(forest(mask, state.position() + 1, budget))
                .plus(choose(afterKeeping(state, level)));
    }

    /** Equation 3. */
    private Choice pruning(State state, Level level) {
        long mask = state.above() | level.determinedMask();
        return withKeptSubtrees(
                        mask, state.position(), finer(state.position(), level).isEmpty())
                .plus(choose(afterPruning(state, level)));
    }

    /** Prices a node that has, of other dimensions, only what frequent queries keep (§6.5). */
    private Choice withKeptSubtrees(long mask, int position, boolean endsDimension) {
        Choice below = NOTHING;
        int subtrees = 0;
        for (Level root : keptNodes.contains(mask) ? roots(position + 1) : List.<Level>of()) {
            if (keptNodes.contains(mask | root.determinedMask())) {
                below = below.plus(keptTree(mask, root));
                subtrees++;
            }
        }
        return node(mask, endsDimension && subtrees == 0, subtrees).plus(below);
    }

    private Choice keptTree(long above, Level level) {
        int position = order.indexOf(problem.statistics().cube().dimensionOf(level));
        List<Level> finer = finer(position, level).stream()
                .filter(child -> keptNodes.contains(above | child.determinedMask()))
                .toList();
        Choice tree = withKeptSubtrees(above | level.determinedMask(), position, finer.isEmpty());
        for (Level child : finer) {
            tree = tree.plus(keptTree(above, child));
        }
        return tree;
    }

    private Choice node(long mask, boolean leaf, int subtrees) {
        return new Choice(
                problem.goal() == Goal.NODES ? 1 : problem.model().cost(problem.statistics(), mask, leaf, subtrees),
                1,
                false);
    }

    /** Returns what is left for an unpruned level's subtrees once it stands in for the pruned levels above it. */
    private long budgetBelow(State state, Level level) {
        long fanout = 1;
        for (long rest = state.waiting() & level.determinedMask(); rest != 0; rest &= rest - 1) {
            Level pruned = problem.statistics().cube().levels().get(Long.numberOfTrailingZeros(rest));
            fanout = Math.max(fanout, problem.statistics().fanoutOrUnbounded(pruned, level));
        }
        return fanout == Statistics.UNBOUNDED ? 0 : state.budget() / fanout;
    }

    private State afterKeeping(State state, Level level) {
        return new State(
                state.above(),
                state.position(),
                state.step() + 1,
                state.waiting() & ~level.determinedMask(),
                problem.goal() == Goal.UPDATES_AS_PRINTED ? budgetBelow(state, level) : state.budget());
    }

    private static State afterPruning(State state, Level level) {
        return new State(
                state.above(),
                state.position(),
                state.step() + 1,
                state.waiting() | 1L << level.index(),
                state.budget());
    }

    /** Returns the levels that start the trees of the dimensions from {@code first} down. */
    private List<Level> roots(int first) {
        List<Level> roots = new ArrayList<>();
        for (Dimension dimension : order.subList(first, order.size())) {
            for (Level level : dimension.levels()) {
                if (level.parents().isEmpty()) {
                    roots.add(level);
                }
            }
        }
        return roots;
    }

    /** Returns a level's co-dimensional children. Where hierarchies join, only the first parent has the child. */
    private List<Level> finer(int position, Level level) {
        List<Level> finer = new ArrayList<>();
        for (Level child : order.get(position).levels()) {
            if (child.parents().indexOf(level) == 0) {
                finer.add(child);
            }
        }
        return finer;
    }
}
