package io.cubeforest.files.propose;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.template.Template;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The levels to prune so that a first forest is of a modest size, and the nodes that are then left. */
record InitialPruning(List<Level> levels, int nodes) {
    static final int NODES_MAX = 100;

    /**
     * Prunes first where a query has the fewest finer entries to add up in a level's place (§5.1).
     *
     * @param members each level's distinct values, by name
     */
    static InitialPruning of(Cube cube, Map<String, Integer> members) {
        List<Level> coarse = new ArrayList<>(cube.levels());
        coarse.removeIf(level -> cube.dimensionOf(level).finest() == level);
        coarse.sort(Comparator.comparingDouble(level -> fanout(cube, level, members)));
        // Starting from all of them pruned, no template on the way is larger than is allowed.
        InitialPruning best = new InitialPruning(coarse, nodes(cube, coarse));
        for (int i = coarse.size() - 1; i >= 0; i--) {
            List<Level> fewer = new ArrayList<>(best.levels);
            fewer.remove(coarse.get(i));
            int nodes = nodes(cube, fewer);
            if (nodes <= NODES_MAX) {
                best = new InitialPruning(fewer, nodes);
            }
        }
        return best;
    }

    private static double fanout(Cube cube, Level level, Map<String, Integer> members) {
        if (level.unit() != null) {
            return level.parents().isEmpty() ? 12 : 30;
        }
        Level child = cube.levels().stream()
                .filter(finer -> finer.parents().contains(level))
                .findFirst()
                .orElseThrow();
        return (double) members.getOrDefault(child.name(), 1) / Math.max(1, members.getOrDefault(level.name(), 1));
    }

    private static int nodes(Cube cube, List<Level> pruned) {
        return Template.of(cube.withForest(cube.forest().pruning(pruned, List.of())))
                .nodes()
                .size();
    }

    /** Returns the cube file's lines. */
    List<String> lines() {
        String plan = "'cubeforest plan' shows and tunes them.";
        if (levels.isEmpty()) {
            return List.of("# The full forest has " + nodes + " nodes, each a roll-up that is kept ready; " + plan);
        }
        List<String> names = levels.stream()
                .sorted(Comparator.comparingInt(Level::index))
                .map(level -> CubeFileWriter.scalar(level.name()))
                .toList();
        return List.of(
                "# This forest has " + nodes + " nodes, each a roll-up that is kept ready; " + plan,
                "forest:",
                "  prune: [" + String.join(", ", names) + "]  # still exact: queries add up finer entries instead");
    }
}
