package io.cubeforest.internal.descent;

import io.cubeforest.internal.filter.RangeSet;
import io.cubeforest.internal.group.GroupColumn;
import io.cubeforest.internal.route.Route;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.KeySearch;
import io.cubeforest.internal.segment.RunCursor;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.template.Node;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The last steps of a route, where each wants a single key. One such descent is a chain of cache misses, so several
 * go down side by side, in different segments or under different parents, and their misses overlap.
 */
final class PointLookup {
    private static final int SIDE_BY_SIDE = 16;
    private static final int NEAR_ENTRIES_MAX = 1 << 14;

    private final Forest forest;

    private final List<Route.Step> steps;
    private final Node end;
    private final int width;
    private final GroupTotals totals;
    private final Probe[] probes = new Probe[SIDE_BY_SIDE];
    private @Nullable Segment entered;
    private int size;
    private long entries;

    /** One descent: the siblings that it has reached, and the group that it is for. */
    private static final class Probe {
        final KeySearch search;
        final RunCursor cursor;
        final int[] codes;
        Segment segment;
        long from;
        long to;

        Probe(Segment segment, Node node, int[] codes) {
            this.search = new KeySearch(segment.run(node));
            this.cursor = search.cursor();
            this.codes = codes;
            this.segment = segment;
        }
    }

    /** With no steps, a probe reads the one entry of {@code end}, which is then the total. */
    PointLookup(Forest forest, List<Route.Step> steps, Node end, int width, GroupTotals totals) {
        this.forest = forest;
        this.steps = steps;
        this.end = end;
        this.width = width;
        this.totals = totals;
    }

    /** Tells whether a step wants one key, and has no test to run and no group to tell. */
    static boolean canTake(Route.Step step, GroupColumn[] columns) {
        long fixedHere = step.node().determinedMask()
                & ~Objects.requireNonNull(step.node().parent()).determinedMask();
        for (GroupColumn column : columns) {
            if ((fixedHere >>> column.level().index() & 1) != 0) {
                return false;
            }
        }
        RangeSet keys = step.keys();
        return keys != null
                && keys.size() == 1
                && keys.end(0) - keys.start(0) == 1
                && step.tests().isEmpty();
    }

    Node firstNode() {
        return steps.isEmpty() ? end : steps.get(0).node();
    }

    /** Sets the segment of the probes to come. */
    void enter(Segment segment) {
        entered = segment;
    }

    /** Adds a descent from some siblings of the first node, for the group of these codes. */
    void add(long from, long to, int[] codes) {
        Segment segment = Objects.requireNonNull(entered);
        if (probes[size] == null) {
            probes[size] = new Probe(segment, end, width == 0 ? codes : new int[width]);
        }
        Probe probe = probes[size++];
        probe.segment = segment;
        if (steps.isEmpty()) {
            probe.cursor.open(segment.run(end));
        }
        probe.from = from;
        probe.to = to;
        if (width > 0) {
            System.arraycopy(codes, 0, probe.codes, 0, width);
        }
        if (size == SIDE_BY_SIDE) {
            finish();
        }
    }

    /** Takes all waiting probes to the end of the route, and adds the entries that they find to their groups. */
    void finish() {
        for (int depth = 0; depth < steps.size() && size > 0; depth++) {
            step(
                    steps.get(depth),
                    depth + 1 < steps.size() ? steps.get(depth + 1).node().childIndex() : -1);
        }
        for (int i = 0; i < size; i++) {
            int at = totals.gather(probes[i].cursor, probes[i].from, 1);
            totals.targets()[at] = totals.table().group(probes[i].codes);
        }
        entries += size;
        size = 0;
    }

    /** Moves each probe to its entry's children under a template child, or if that is negative to the entry itself. */
    private void step(Route.Step step, int child) {
        Node node = step.node();
        int key = Objects.requireNonNull(step.keys()).start(0);
        int firstKey = forest.firstKey(node.level());
        double share = Math.max(0, (key - firstKey + 0.5) / Math.max(1, forest.endKey(node.level()) - firstKey));
        // A small node stays in the cache.
        boolean far = forest.entries(node) > NEAR_ENTRIES_MAX;
        for (int i = 0; i < size; i++) {
            probes[i].search.start(probes[i].segment.run(node), probes[i].from, probes[i].to, key, share);
        }
        touchIf(far);
        for (int i = 0; i < size; i++) {
            probes[i].search.chooseBlock();
        }
        touchIf(far);
        for (int i = 0; i < size; i++) {
            probes[i].search.enter(child);
        }
        touchIf(far);
        int found = 0;
        for (int i = 0; i < size; i++) {
            Probe probe = probes[i];
            long entry = probe.search.find();
            if (entry >= 0) {
                probe.to = child < 0 ? entry + 1 : probe.cursor.childEnd(child, entry);
                probe.from = child < 0 ? entry : probe.cursor.childStart(child, entry);
                if (found < i) {
                    probes[i] = probes[found];
                    probes[found] = probe;
                }
                found++;
            }
        }
        size = found;
    }

    private void touchIf(boolean far) {
        for (int i = 0; far && i < size; i++) {
            probes[i].search.prefetch();
        }
    }

    long entries() {
        return entries;
    }

    long blocks() {
        long blocks = 0;
        for (int i = 0; i < SIDE_BY_SIDE && probes[i] != null; i++) {
            blocks += probes[i].cursor.blocksEntered();
        }
        return blocks;
    }
}
