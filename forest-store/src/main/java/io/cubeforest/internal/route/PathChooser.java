package io.cubeforest.internal.route;

import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.filter.Condition.Atom;
import io.cubeforest.internal.filter.Condition.Junction;
import io.cubeforest.internal.filter.RangeSet;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.values.Hierarchies;
import io.cubeforest.template.Node;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds the cheapest complete path for one condition (§3.2). */
final class PathChooser {
    private static final int ROUTES_PER_CHECKPOINT = 64;

    private final Forest forest;
    private final long grouped;
    private final Runnable checkpoint;
    private int routesWeighed;

    /** {@code grouped} has a bit for each level that the groups fix. */
    PathChooser(Forest forest, long grouped, Runnable checkpoint) {
        this.forest = forest;
        this.grouped = grouped;
        this.checkpoint = checkpoint;
    }

    /** Returns the cheapest route, or null if no path is complete. */
    @Nullable
    Route choose(Condition condition) {
        // By Proposition 1, a compatible path needs no rival.
        Node compatible =
                forest.template().compatible(needed(condition, grouped)).orElse(null);
        if (compatible != null) {
            return route(compatible, condition, true);
        }
        Route cheapest = cheapest(forest.template().total(), condition);
        if (cheapest == null || grouped != 0) {
            return cheapest;
        }
        // A point query leaves the path that the planner bounded only for one that is certainly no dearer.
        return PointPath.end(forest, condition, needed(condition, 0))
                .map(end -> route(end, condition, false))
                .filter(planned -> planned.cost() < PointPath.mostEntries(forest, condition, cheapest.end()))
                .orElse(cheapest);
    }

    /** Adds the levels that a condition needs, each as coarse as can be. */
    private long needed(Condition condition, long levels) {
        if (condition instanceof Atom atom) {
            int coarsest = Long.numberOfTrailingZeros(atom.deciders());
            return atom.isDecidedBy(levels)
                    ? levels
                    : levels | forest.cube().levels().get(coarsest).determinedMask();
        }
        long more = levels;
        for (Condition operand : ((Junction) condition).operands()) {
            more = needed(operand, more);
        }
        return more;
    }

    private @Nullable Route cheapest(Node node, Condition condition) {
        if ((grouped & ~node.determinedMask()) == 0 && condition.isDecidedBy(node.determinedMask())) {
            if (++routesWeighed % ROUTES_PER_CHECKPOINT == 0) {
                checkpoint.run();
            }
            return route(node, condition, false);
        }
        Route best = null;
        for (Node child : node.children()) {
            Route route = cheapest(child, condition);
            if (best == null
                    || (route != null
                            && (route.cost() < best.cost()
                                    || (route.cost() == best.cost()
                                            && forest.entries(route.end()) < forest.entries(best.end()))))) {
                best = route;
            }
        }
        return best;
    }

    private Route route(Node end, Condition condition, boolean compatible) {
        int length = 0;
        for (Node node = end; node.parent() != null; node = Objects.requireNonNull(node.parent())) {
            length++;
            if (Route.canStartAt(node)) {
                break;
            }
        }
        Route.Step[] steps = new Route.Step[length];
        List<Condition> conjuncts = condition.conjuncts();
        Node node = end;
        for (int i = length - 1; i >= 0; i--) {
            Node parent = Objects.requireNonNull(node.parent());
            steps[i] = step(i == 0 ? 0 : parent.determinedMask(), node, conjuncts);
            node = parent;
        }
        return new Route(
                end,
                condition,
                Arrays.asList(steps),
                compatible,
                Math.min(cost(steps), (double) forest.entries(end)),
                forest.segments(),
                false);
    }

    /** {@code above} has a bit for each level that earlier steps fix. */
    private Route.Step step(long above, Node node, List<Condition> conjuncts) {
        Level level = node.level();
        RangeSet keys = null;
        List<Condition> tests = List.of();
        for (Condition conjunct : conjuncts) {
            if (!conjunct.isDecidedBy(above)) {
                keys = CandidateKeys.narrow(keys, CandidateKeys.of(forest, conjunct, level));
                boolean settledByKeys = conjunct instanceof Atom atom && (atom.isTime() || atom.level() == level);
                if (!settledByKeys && conjunct.isDecidedBy(node.determinedMask())) {
                    tests = new ArrayList<>(tests);
                    tests.add(conjunct);
                }
            }
        }
        return new Route.Step(node, keys, tests);
    }

    /**
     * The recurrence of §3.2.1: a point keeps N, a range multiplies it by its members, and any other level by all of
     * its members. Below an ancestor, only that ancestor's share of the members counts.
     */
    private double cost(Route.Step[] steps) {
        double[] selected = new double[steps.length];
        double cost = 1;
        for (int i = 0; i < steps.length; i++) {
            Level level = steps[i].node().level();
            RangeSet keys = steps[i].keys();
            selected[i] = keys == null
                    ? members(level)
                    : Math.max(1, keys.count(forest.firstKey(level), forest.endKey(level)));
            int above = i - 1;
            while (above >= 0 && !level.determines(steps[above].node().level())) {
                above--;
            }
            if (above >= 0) {
                selected[i] = Math.min(
                        selected[i],
                        selected[above]
                                * members(level)
                                / members(steps[above].node().level()));
            }
            cost *= selected[i] / (above >= 0 ? selected[above] : 1);
        }
        return cost;
    }

    private double members(Level level) {
        return Math.max(1, forest.endKey(level) - forest.firstKey(level));
    }

    /** Returns the refusal for a condition with no complete path, which names the path that would serve it. */
    CubeforestException incomplete(Condition condition) {
        List<Dimension> order = forest.cube().forest().order();
        List<String> finest = Hierarchies.finest(forest.cube(), needed(condition, grouped)).stream()
                .sorted(Comparator.comparingInt(
                        level -> order.indexOf(forest.cube().dimensionOf(level))))
                .map(Level::name)
                .toList();
        return new CubeforestException(
                CubeforestException.Kind.UNSUPPORTED,
                "no path of this forest has all of " + String.join(", ", finest) + "; add the path "
                        + String.join("/", finest) + " to forest.trees, or set 'keep_events: true', and rebuild");
    }
}
