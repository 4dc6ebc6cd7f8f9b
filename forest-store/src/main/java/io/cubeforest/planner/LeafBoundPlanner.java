package io.cubeforest.planner;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.ForestSpec;
import io.cubeforest.cube.Level;
import io.cubeforest.template.Template;
import java.util.ArrayList;
import java.util.List;

/**
 * Chooses the full forest less the subtrees of every node whose entries hold few events. A query that would have gone
 * on below such a node reads the kept events instead. A store without events has one path in their place, through the
 * finest level of each dimension that is left.
 */
final class LeafBoundPlanner {
    private static final int SAMPLE_ROWS_MAX = 100_000;

    private final Cube cube;
    private final List<Dimension> order;
    private final SampleHashes sample;
    private final long leafEvents;
    private final List<List<Level>> paths = new ArrayList<>();
    private int nodes = 1;

    private LeafBoundPlanner(Cube cube, SampleHashes sample, long leafEvents) {
        this.cube = cube;
        this.order = cube.forest().order();
        this.sample = sample;
        this.leafEvents = leafEvents;
    }

    /** Doubles the bound until the forest is within the node limit, as it is once every tree's root is a leaf. */
    static ForestSpec plan(Cube cube, Events events) {
        SampleHashes sample = new SampleHashes(cube, events, SAMPLE_ROWS_MAX);
        for (long bound = cube.forest().leafEvents().orElseThrow(); ; bound *= 2) {
            LeafBoundPlanner planner = new LeafBoundPlanner(cube, sample, bound);
            planner.addTrees(List.of(), new long[sample.rows()], 0);
            if (planner.nodes <= Template.NODES_MAX) {
                return cube.forest().withPaths(planner.paths);
            }
        }
    }

    private void addTrees(List<Level> above, long[] parent, int first) {
        for (int position = first; position < order.size(); position++) {
            for (Level level : order.get(position).levels()) {
                if (level.parents().isEmpty()) {
                    addTree(above, parent, level, position);
                }
            }
        }
    }

    private void addTree(List<Level> above, long[] parent, Level level, int position) {
        if (++nodes > Template.NODES_MAX) {
            return;
        }
        List<Level> path = new ArrayList<>(above);
        path.add(level);
        long[] node = sample.below(parent, level);
        int pathsBefore = paths.size();
        if (sample.rows() > SampleHashes.entries(node) * leafEvents) {
            for (Level finer : order.get(position).levels()) {
                if (finer.parents().indexOf(level) == 0) {
                    addTree(path, node, finer, position);
                }
            }
            addTrees(path, node, position + 1);
        } else if (!cube.keepsEvents()) {
            List<Level> rest = finestBelow(level, position);
            path.addAll(rest);
            nodes += rest.size();
        }
        if (paths.size() == pathsBefore) {
            paths.add(path);
        }
    }

    /** Where hierarchies join, only the first goes on to the finest level, as in the full forest. */
    private List<Level> finestBelow(Level level, int position) {
        List<Level> rest = new ArrayList<>();
        Level finest = order.get(position).finest();
        for (Level finer = finest;
                !finer.parents().isEmpty();
                finer = finer.parents().get(0)) {
            if (finer.parents().get(0) == level) {
                rest.add(finest);
            }
        }
        order.subList(position + 1, order.size()).forEach(dimension -> rest.add(dimension.finest()));
        return rest;
    }
}
