package io.cubeforest.internal.filter;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.rollup.Filter;
import io.cubeforest.template.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A filter that names one entry of one node. Most queries have such a filter, and finding its keys takes much less time
 * than making a {@link Condition} and choosing routes for it.
 */
public final class Point {
    private final Forest forest;
    private final Node node;

    /** By level. */
    private final int[] keys;

    /** A bit for each level that has its key. */
    private long known;

    private Point(Forest forest, Node node) {
        this.forest = forest;
        this.node = node;
        this.keys = new int[forest.cube().levels().size()];
    }

    /** Returns null unless the filter only equates levels with members that fit together, and no event is hidden. */
    public static @Nullable Point of(Filter filter, Forest forest, Runnable checkpoint) {
        List<Filter> tests = filter instanceof Filter.And and ? and.operands() : List.of(filter);
        Level[] levels = new Level[tests.size()];
        long determined = 0;
        for (int i = 0; i < levels.length; i++) {
            Level level = tests.get(i) instanceof Filter.Compare test && test.operator() == Filter.Operator.EQUAL
                    ? forest.cube().findLevel(test.level()).orElse(null)
                    : null;
            if (level == null) {
                return null;
            }
            levels[i] = level;
            determined |= level.determinedMask();
        }
        Node node = forest.template().compatible(determined).orElse(null);
        if (node == null || determined == 0 || !forest.cutoff().keepsAll()) {
            return null;
        }
        Point point = new Point(forest, node);
        for (int i = 0; i < levels.length; i++) {
            int key = point.keyOf(levels[i], ((Filter.Compare) tests.get(i)).literal(), checkpoint);
            if (key < 0 || !point.set(levels[i], key)) {
                return null;
            }
        }
        return point;
    }

    /** Returns the one member that has a value, or -1 if there are more or none. */
    private int keyOf(Level level, @Nullable Object literal, Runnable checkpoint) {
        if (literal == null) {
            return -1;
        }
        KeySelector selector = FilterResolver.selector(forest, level, checkpoint);
        if (selector instanceof HourSelector hours) {
            int span = hours.spanEqualTo(literal);
            return span < 0 ? -1 : forest.timeMembers(level).onlyKey(span);
        }
        RangeSet found = selector.equalTo(literal);
        return found.size() == 1 && found.end(0) - found.start(0) == 1 ? found.start(0) : -1;
    }

    /** Notes a member and its ancestors, and tells whether they agree with those so far. */
    private boolean set(Level level, int key) {
        if ((known >>> level.index() & 1) != 0) {
            return keys[level.index()] == key;
        }
        known |= 1L << level.index();
        keys[level.index()] = key;
        for (int which = 0; which < level.parents().size(); which++) {
            Level parent = level.parents().get(which);
            int above = level.unit() == null
                    ? forest.members(level).parent(key, which)
                    : forest.timeMembers(parent).key(forest.timeMembers(level).start(key));
            if (!set(parent, above)) {
                return false;
            }
        }
        return true;
    }

    public Node node() {
        return node;
    }

    /** Takes a level that the node determines. */
    public int key(Level level) {
        return keys[level.index()];
    }
}
