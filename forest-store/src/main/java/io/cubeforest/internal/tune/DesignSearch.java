package io.cubeforest.internal.tune;

import io.cubeforest.cube.Level;
import io.cubeforest.template.Template;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adds the path that saves the most for its share of the budget until none fits, as in the greedy choice of materialised
 * views. That can take a small path in place of a better large one, so it then tries again without each path that it took,
 * and starting from each of the most useful.
 */
final class DesignSearch {
    private static final int ROUNDS_MAX = 4;
    private static final int STARTS_MAX = 12;

    /** The forests that are priced, at most, beyond those of the first pass. It bounds the time to a few seconds. */
    private static final int PRICINGS_MAX = 60_000;

    /** A path must save this share of the workload's cost, or a tenth of one question's. */
    private static final double SAVING_MIN = 0.002;

    private final CostModel costs;
    private final List<Demand> demands;
    private final List<List<Level>> candidates;
    private final Design base;
    private final double bytesMax;
    private final double updateCostMax;
    private final Runnable checkpoint;
    private int pricings;

    private record Choice(List<List<Level>> paths, Design design, double cost) {}

    /** The base is kept whatever it costs. */
    DesignSearch(
            CostModel costs,
            List<Demand> demands,
            Design base,
            double bytesMax,
            double updateCostMax,
            Runnable checkpoint) {
        this.costs = costs;
        this.demands = demands;
        this.candidates = Candidates.of(demands);
        this.base = base;
        this.bytesMax = bytesMax;
        this.updateCostMax = updateCostMax;
        this.checkpoint = checkpoint;
    }

    Design best() {
        Choice best = fill(choose(List.of()), List.of());
        pricings = 0;
        List<Choice> starts = candidates.stream()
                .map(path -> choose(List.of(path)))
                .filter(start -> fits(start.design))
                .sorted(Comparator.comparingDouble(Choice::cost))
                .limit(STARTS_MAX)
                .toList();
        for (int round = 0; round < ROUNDS_MAX && pricings < PRICINGS_MAX; round++) {
            Choice before = best;
            for (List<Level> path : before.paths) {
                Choice without = choose(
                        best.paths.stream().filter(other -> !other.equals(path)).toList());
                // A later path may have made this one needless.
                best = without.cost <= best.cost && fits(without.design) ? without : better(best, without, path);
            }
            for (Choice start : round == 0 ? starts : List.<Choice>of()) {
                best = better(best, start, List.of());
            }
            if (best.paths.equals(before.paths)) {
                break;
            }
        }
        return withoutIdleNodes(best.design);
    }

    /** Spends what is left of the budget on keeping nodes that there are already, for questions that have yet to come. */
    Design keeping(Design current, Design chosen) {
        Design design = chosen;
        double cost = costs.queryCost(chosen, demands);
        for (long node : current.nodes().keySet().stream()
                .sorted(Comparator.comparingDouble(mask -> costs.bytes(current.edge(mask))))
                .toList()) {
            List<Level> path = current.path(node);
            Design more = withEachPrefix(design, path);
            if (more.nodes().size() > design.nodes().size()
                    && more.path(node).equals(path)
                    && fits(more)
                    && costs.queryCost(more, demands) <= cost) {
                design = more;
            }
        }
        return design;
    }

    /** The end of a path may have served a question that a later path serves better. */
    private Design withoutIdleNodes(Design design) {
        Design needed = base;
        for (Demand demand : demands) {
            needed = withEachPrefix(
                    needed, design.path(costs.read(design, demand).node()));
        }
        return needed;
    }

    private static Design withEachPrefix(Design design, List<Level> path) {
        Design more = design;
        for (int length = 1; length <= path.size(); length++) {
            more = more.with(path.subList(0, length));
        }
        return more;
    }

    private Choice better(Choice best, Choice start, List<Level> barred) {
        Choice other = pricings < PRICINGS_MAX && fits(start.design) ? fill(start, barred) : best;
        return other.cost < best.cost * (1 - SAVING_MIN) ? other : best;
    }

    private Choice choose(List<List<Level>> paths) {
        Design design = base;
        for (List<Level> path : paths) {
            design = design.with(path);
        }
        return new Choice(paths, design, costs.queryCost(design, demands));
    }

    private boolean fits(Design design) {
        return design.nodes().size() < Template.NODES_MAX
                && costs.bytes(design) <= bytesMax
                && costs.updateCost(design) <= updateCostMax;
    }

    private Choice fill(Choice start, List<Level> barred) {
        for (Choice choice = start; ; ) {
            checkpoint.run();
            List<Level> next = mostUseful(choice, barred);
            if (next == null) {
                return choice;
            }
            choice =
                    choose(Stream.concat(choice.paths.stream(), Stream.of(next)).toList());
        }
    }

    private @Nullable List<Level> mostUseful(Choice choice, List<Level> barred) {
        double[] readCosts = demands.stream()
                .mapToDouble(demand -> costs.read(choice.design, demand).cost())
                .toArray();
        double spent = spent(choice.design);
        List<Level> best = null;
        double bestRatio = 0;
        for (List<Level> path : candidates) {
            Design design = choice.design.with(path);
            if (design.nodes().size() == choice.design.nodes().size() || path.equals(barred)) {
                continue;
            }
            pricings++;
            double saving = 0;
            boolean matters = false;
            for (int i = 0; i < readCosts.length; i++) {
                if ((demands.get(i).needed() & ~Level.determinedMask(path)) == 0) {
                    double saved =
                            readCosts[i] - costs.read(design, demands.get(i)).cost();
                    saving += demands.get(i).question().count() * saved;
                    matters |= saved > readCosts[i] / 10;
                }
            }
            if ((matters || saving > choice.cost * SAVING_MIN)
                    && saving > bestRatio * (spent(design) - spent)
                    && fits(design)) {
                best = path;
                bestRatio = saving / (spent(design) - spent);
            }
        }
        return best;
    }

    private double spent(Design design) {
        return costs.bytes(design) / Math.max(1, bytesMax) + costs.updateCost(design) / Math.max(1, updateCostMax);
    }
}
