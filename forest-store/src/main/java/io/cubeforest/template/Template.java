package io.cubeforest.template;

import io.cubeforest.cube.Cube;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A cube forest's template, held as one tree: the total, with the roots of the paper's trees as its children. */
public final class Template {
    /** The most nodes in a template, the total included. */
    public static final int NODES_MAX = 4096;

    private final Cube cube;
    private final List<Node> nodes;
    private final Map<Long, Node> nodesByLevels = new HashMap<>();
    private final int[] heights;

    private Template(Cube cube, Node total) {
        List<Node> preorder = new ArrayList<>();
        number(total, preorder);
        this.cube = cube;
        this.nodes = List.copyOf(preorder);
        this.heights = new int[nodes.size()];
        for (int id = nodes.size() - 1; id >= 0; id--) {
            Node node = nodes.get(id);
            nodesByLevels.put(node.determinedMask(), node);
            for (Node child : node.children()) {
                heights[id] = Math.max(heights[id], heights[child.id()] + 1);
            }
        }
    }

    /** Builds the template that the cube's forest section describes, and refuses one past {@link #NODES_MAX}. */
    public static Template of(Cube cube) {
        return new Template(cube, new TemplateBuilder(cube).build());
    }

    private static void number(Node node, List<Node> preorder) {
        node.id = preorder.size();
        preorder.add(node);
        node.children().forEach(child -> number(child, preorder));
    }

    public Cube cube() {
        return cube;
    }

    /** Returns the node that holds the aggregates of all events. */
    public Node total() {
        return nodes.get(0);
    }

    /** Returns every node in preorder, the total first. */
    public List<Node> nodes() {
        return nodes;
    }

    public List<Node> leaves() {
        return nodes.stream().filter(Node::isLeaf).toList();
    }

    /** Finds the node whose {@link Node#determinedMask} is exactly this: the end of the compatible path (§3.2). */
    public Optional<Node> compatible(long determinedMask) {
        return Optional.ofNullable(nodesByLevels.get(determinedMask));
    }

    /** Returns the child through which the spine goes on: the first with the longest path to a leaf (§6.1). */
    public Optional<Node> spineChild(Node node) {
        return node.children().stream()
                .filter(child -> node != total() && heights[child.id()] == heights[node.id()] - 1)
                .findFirst();
    }

    /** Returns the spines, each from its top node down to a leaf. Every node but the total is on exactly one. */
    public List<List<Node>> spines() {
        List<List<Node>> spines = new ArrayList<>();
        boolean[] placed = new boolean[nodes.size()];
        for (Node top : nodes.subList(1, nodes.size())) {
            if (!placed[top.id()]) {
                List<Node> spine = new ArrayList<>();
                for (Node node = top; node != null; node = spineChild(node).orElse(null)) {
                    placed[node.id()] = true;
                    spine.add(node);
                }
                spines.add(List.copyOf(spine));
            }
        }
        return spines;
    }
}
