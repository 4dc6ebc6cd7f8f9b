package io.cubeforest.template;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.ForestSpec;
import io.cubeforest.cube.Level;
import io.cubeforest.error.CubeforestException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Grows a template from a forest section. Segments list their runs in the resulting preorder, so the order in which
 * children are added here is part of the storage format.
 */
final class TemplateBuilder {
    private final ForestSpec forest;
    private final Set<Long> prunedNodes = new HashSet<>();
    private final Set<Long> keptNodes = new HashSet<>();
    private int size = 1;

    TemplateBuilder(Cube cube) {
        this.forest = cube.forest();
        forest.prunedNodes().forEach(node -> prunedNodes.add(Level.determinedMask(node)));
        for (List<Level> node : forest.keptNodes()) {
            // A kept node needs the nodes above it.
            for (int i = 0; i < node.size(); i++) {
                long above = Level.determinedMask(node.subList(0, i));
                for (Level level = node.get(i);
                        level != null;
                        level = level.parents().isEmpty()
                                ? null
                                : level.parents().get(0)) {
                    keptNodes.add(above | level.determinedMask());
                }
            }
        }
    }

    Node build() {
        Node total = new Node();
        if (forest.trees().isEmpty()) {
            addForest(total, 0, false);
        }
        forest.trees().forEach(path -> addPath(total, path));
        return total;
    }

    /** Attaches a tree for each dimension from {@code first} down: the full forest of §4, split as in §5. */
    private void addForest(Node parent, int first, boolean keptOnly) {
        for (int position = first; position < forest.order().size(); position++) {
            for (Level level : forest.order().get(position).levels()) {
                if (level.parents().isEmpty()) {
                    addTree(parent, level, position, keptOnly);
                }
            }
        }
    }

    private void addTree(Node parent, Level level, int position, boolean keptOnly) {
        if (keptOnly && !keptNodes.contains(parent.determinedMask() | level.determinedMask())) {
            return;
        }
        Node node = addChild(parent, level);
        Dimension dimension = forest.order().get(position);
        for (Level finer : dimension.levels()) {
            // Where hierarchies join, the first one has the subtree; the others are the dotted edges of §5.2.
            if (finer.parents().indexOf(level) == 0) {
                addTree(node, finer, position, keptOnly);
            }
        }
        node.pruned = level != dimension.finest()
                && position + 1 < forest.order().size()
                && (forest.prunedLevels().contains(level) || prunedNodes.contains(node.determinedMask()));
        addForest(node, position + 1, keptOnly || node.pruned);
    }

    private void addPath(Node total, List<List<Level>> path) {
        Node node = total;
        for (List<Level> levels : path) {
            for (Level level : levels) {
                Node parent = node;
                node = parent.children().stream()
                        .filter(child -> child.level() == level)
                        .findFirst()
                        .orElse(null);
                if (node == null) {
                    node = addChild(parent, level);
                    node.partial = true;
                }
            }
            node.partial = false;
        }
    }

    private Node addChild(Node parent, Level level) {
        if (++size > Template.NODES_MAX) {
            throw new CubeforestException(
                    CubeforestException.Kind.LIMIT,
                    "this forest has more than " + Template.NODES_MAX + " nodes, and each event would update them all; "
                            + "prune coarse levels under forest.prune, or list only the paths that you query under forest.trees");
        }
        return parent.addChild(level);
    }
}
