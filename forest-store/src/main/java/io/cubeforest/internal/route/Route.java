package io.cubeforest.internal.route;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.filter.RangeSet;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.template.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A rooted path, and what to look for at each of its nodes to find the events that pass a condition.
 *
 * @param cost the entries expected at the end of the path: N of §3.2.1
 * @param segments those to walk it in
 * @param subtracted whether its events are taken away from those of other routes
 */
public record Route(
        Node end,
        Condition condition,
        List<Step> steps,
        boolean compatible,
        double cost,
        List<Segment> segments,
        boolean subtracted) {
    /**
     * Tells whether a walk can start at a node, with all its entries as siblings. Time at the top of a tree is in key order
     * whatever its parents, so the coarser levels above it need no step.
     */
    public static boolean canStartAt(Node node) {
        Level level = node.level();
        return node.path().size() == 1 || (level.unit() != null && node.determinedMask() == level.determinedMask());
    }

    /** Returns the same route for some of the segments, which hold this share of the events. */
    Route within(List<Segment> some, double share) {
        return new Route(end, condition, steps, compatible, cost * share, some, subtracted);
    }

    Route negated() {
        return new Route(end, condition, steps, compatible, cost, segments, !subtracted);
    }

    /** Returns how many entries it reads if dimensions are independent. Where few combinations occur, the cost is far more. */
    public double expectedEntries(Forest forest) {
        double entries = (double) forest.entries(end);
        long narrowed = 0;
        for (int i = steps.size() - 1; i >= 0; i--) {
            Level level = steps.get(i).node().level();
            RangeSet keys = steps.get(i).keys();
            if (keys != null && (narrowed >>> level.dimensionIndex() & 1) == 0) {
                narrowed |= 1L << level.dimensionIndex();
                entries *= (double) keys.count(forest.firstKey(level), forest.endKey(level))
                        / Math.max(1, forest.endKey(level) - forest.firstKey(level));
            }
        }
        return entries;
    }

    /**
     * One node of the path.
     *
     * @param keys the only keys worth visiting, or null for all
     * @param tests the parts of the condition that are settled here, beyond what the keys settle
     */
    public record Step(Node node, @Nullable RangeSet keys, List<Condition> tests) {}

    /** Returns the number of the first step whose key fixes a level's member. */
    public int stepFixing(Level level) {
        return stepDeciding(1L << level.index());
    }

    /** Returns the number of the first step whose key fixes the member of any of these levels. */
    public int stepDeciding(long levels) {
        int step = 0;
        while ((steps.get(step).node().determinedMask() & levels) == 0) {
            step++;
        }
        return step;
    }
}
