package io.cubeforest.planner;

import io.cubeforest.cube.Dimension;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;

/** Looks for the best order of the dimensions. It leaves the given order only for a better one. */
final class OrderSearch {
    /** Orders times the work for each, above which not every order is tried. */
    private static final double WORK_MAX = 200_000;

    private final Function<List<Dimension>, Pruner.Choice> solver;
    private List<Dimension> best;
    private Pruner.Choice bestChoice;

    private OrderSearch(List<Dimension> given, Function<List<Dimension>, Pruner.Choice> solver) {
        this.solver = solver;
        this.best = given;
        this.bestChoice = solver.apply(given);
    }

    /** {@code work} is about the number of nodes that the solver looks at for one order. */
    static List<Dimension> best(List<Dimension> given, double work, Function<List<Dimension>, Pruner.Choice> solver) {
        double orders = 1;
        for (int count = 2; count <= given.size(); count++) {
            orders *= count;
        }
        OrderSearch search = new OrderSearch(given, solver);
        if (orders * work <= WORK_MAX) {
            search.tryAll(new ArrayList<>(given), 0);
        } else {
            search.climb();
        }
        return search.best;
    }

    private void tryAll(List<Dimension> order, int fixed) {
        if (fixed == order.size()) {
            consider(order);
        }
        for (int next = fixed; next < order.size(); next++) {
            Collections.rotate(order.subList(fixed, next + 1), 1);
            tryAll(order, fixed + 1);
            Collections.rotate(order.subList(fixed, next + 1), -1);
        }
    }

    /** Moves one dimension at a time while that helps, for at most as many rounds as there are dimensions. */
    private void climb() {
        boolean improved = true;
        for (int round = 0; improved && round < best.size(); round++) {
            improved = false;
            for (int from = 0; from < best.size(); from++) {
                for (int to = 0; to < best.size(); to++) {
                    List<Dimension> moved = new ArrayList<>(best);
                    moved.add(to, moved.remove(from));
                    improved |= from != to && consider(moved);
                }
            }
        }
    }

    private boolean consider(List<Dimension> order) {
        Pruner.Choice choice = solver.apply(order);
        if (!choice.beats(bestChoice)) {
            return false;
        }
        best = List.copyOf(order);
        bestChoice = choice;
        return true;
    }
}
