package io.cubeforest.internal.tune;

import io.cubeforest.cube.Level;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;

/** A forest under consideration. Its nodes go by their {@link Node#determinedMask}, and the total, 0, is not among them. */
record Design(Map<Long, Edge> nodes) {
    static final Design EMPTY = new Design(Map.of());

    /** How a node hangs under its parent. */
    record Edge(long parent, Level level) {}

    static Design of(Template template) {
        Map<Long, Edge> nodes = new LinkedHashMap<>();
        for (Node node : template.nodes()) {
            if (node.parent() != null) {
                nodes.put(node.determinedMask(), new Edge(node.parent().determinedMask(), node.level()));
            }
        }
        return new Design(nodes);
    }

    /** Adds a path from the last of its nodes that there is already, since no two nodes may have the same levels. */
    Design with(List<Level> path) {
        int known = path.size();
        while (known > 0 && !nodes.containsKey(Level.determinedMask(path.subList(0, known)))) {
            known--;
        }
        if (known == path.size()) {
            return this;
        }
        Map<Long, Edge> more = new LinkedHashMap<>(nodes);
        long node = Level.determinedMask(path.subList(0, known));
        for (Level level : path.subList(known, path.size())) {
            more.put(node | level.determinedMask(), new Edge(node, level));
            node |= level.determinedMask();
        }
        return new Design(more);
    }

    Edge edge(long node) {
        return Objects.requireNonNull(nodes.get(node));
    }

    List<Level> path(long node) {
        List<Level> path = new ArrayList<>();
        for (long at = node; at != 0; at = edge(at).parent()) {
            path.add(0, edge(at).level());
        }
        return path;
    }

    String name(long node) {
        return path(node).stream().map(Level::name).collect(Collectors.joining("/"));
    }

    List<List<Level>> leafPaths() {
        Set<Long> parents = nodes.values().stream().map(Edge::parent).collect(Collectors.toSet());
        return nodes.keySet().stream()
                .filter(node -> !parents.contains(node))
                .map(this::path)
                .toList();
    }
}
