package io.cubeforest.internal.parallel;

import io.cubeforest.template.Node;
import io.cubeforest.template.Template;

/** The total and the nodes of the top dimension alone. The subtrees that hang from them are a runner's parts. */
public final class TopDimensionNodes {
    private TopDimensionNodes() {}

    public static boolean has(Template template, Node node) {
        int top = template.total().children().get(0).level().dimensionIndex();
        return node.path().stream().allMatch(level -> level.dimensionIndex() == top);
    }
}
