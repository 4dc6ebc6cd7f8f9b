package io.cubeforest.internal.descent;

import io.cubeforest.internal.filter.Point;
import io.cubeforest.internal.filter.RangeSet;
import io.cubeforest.internal.route.Route;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.template.Node;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One of the last steps of a route, where each wants a single key.
 *
 * @param share the part of the level's keys that are less than this one, from 0 to 1
 * @param far whether the node is too large to stay in the cache
 */
record ProbeStep(
        Node node,
        int key,
        double share,
        boolean far,
        @Nullable ProbeStep next) {
    private static final int NEAR_ENTRIES_MAX = 1 << 14;

    /** Returns the first of a chain for a route's steps from this one on, or null if there are none. */
    static @Nullable ProbeStep chain(Forest forest, List<Route.Step> steps, int from) {
        ProbeStep next = null;
        for (int i = steps.size() - 1; i >= from; i--) {
            next = of(
                    forest,
                    steps.get(i).node(),
                    Objects.requireNonNull(steps.get(i).keys()).start(0),
                    next);
        }
        return next;
    }

    /** Returns the first of the chain for a point. */
    static ProbeStep chain(Forest forest, Point point) {
        ProbeStep next = null;
        for (Node node = point.node(); ; node = Objects.requireNonNull(node.parent())) {
            next = of(forest, node, point.key(node.level()), next);
            if (Route.canStartAt(node)) {
                return next;
            }
        }
    }

    private static ProbeStep of(Forest forest, Node node, int key, @Nullable ProbeStep next) {
        int first = forest.firstKey(node.level());
        double share = Math.max(0, (key - first + 0.5) / Math.max(1, forest.endKey(node.level()) - first));
        return new ProbeStep(node, key, share, forest.entries(node) > NEAR_ENTRIES_MAX, next);
    }

    /** Tells whether a step wants one key, and has no test to run. */
    static boolean canBe(Route.Step step) {
        RangeSet keys = step.keys();
        return keys != null
                && keys.size() == 1
                && keys.end(0) - keys.start(0) == 1
                && step.tests().isEmpty();
    }
}
