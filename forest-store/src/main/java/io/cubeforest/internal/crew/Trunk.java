package io.cubeforest.internal.crew;

import io.cubeforest.template.Node;
import io.cubeforest.template.Template;

/** The total and the nodes of the top dimension alone. The subtrees that hang from them are a crew's parts. */
public final class Trunk {
    private Trunk() {}

    public static boolean has(Template template, Node node) {
        int top = template.total().children().get(0).level().dimensionIndex();
        return node.path().stream().allMatch(level -> level.dimensionIndex() == top);
    }
}
