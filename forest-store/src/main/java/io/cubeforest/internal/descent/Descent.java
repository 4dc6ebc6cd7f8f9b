package io.cubeforest.internal.descent;

import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.filter.Condition.Atom;
import io.cubeforest.internal.filter.RangeSet;
import io.cubeforest.internal.group.GroupColumn;
import io.cubeforest.internal.group.GroupNumbering;
import io.cubeforest.internal.group.GroupTable;
import io.cubeforest.internal.route.Route;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RunCursor;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.TimeRange;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.template.Node;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** Walks one route in each segment, and adds the entries at its end to their groups. */
final class Descent {
    private static final int WORK_PER_CHECKPOINT = 4096;

    /** Seeking each wanted range beats a scan while the siblings outnumber the ranges by this much. */
    private static final int SIBLINGS_PER_SEEK = 16;

    private static final int[] NO_COLUMNS = {};
    private static final long[] NO_KEYS = {};

    private final Route route;
    private final GroupSums sums;
    private final Runnable checkpoint;
    private final Stop[] stops;
    private final Probes probes;
    private final @Nullable ProbeStep probed;
    private final int[] keys;
    private final int[] codes;
    private final IntUnaryOperator[] coders;
    private long[] leafKeys = NO_KEYS;
    private Segment segment;
    private long descents;
    private long entries;
    private int work;

    /** A step of the route, with what the walk does there. */
    private static final class Stop {
        final Node node;
        final RunCursor cursor;
        final @Nullable RangeSet wanted;
        final @Nullable KeyPredicate test;

        @Nullable
        IntPredicate membership;

        /** The group columns whose codes this step's key gives. */
        int[] columns = NO_COLUMNS;

        Stop(Route.Step step, RunCursor cursor, @Nullable KeyPredicate test) {
            this.node = step.node();
            this.cursor = cursor;
            this.wanted = step.keys();
            this.test = test;
        }
    }

    /** The forest must have a segment. */
    Descent(Forest forest, Route route, GroupColumn[] columns, GroupSums sums, Probes probes, Runnable checkpoint) {
        this.segment = forest.segments().get(0);
        this.probes = probes;
        this.route = route;
        this.sums = sums;
        this.checkpoint = checkpoint;

        int grouping = 0;
        for (GroupColumn column : columns) {
            grouping = Math.max(grouping, route.stepFixing(column.level()) + 1);
        }
        int walked = route.steps().size();
        while (walked > grouping && ProbeStep.canBe(route.steps().get(walked - 1))) {
            walked--;
        }
        this.stops = new Stop[walked];
        for (int depth = 0; depth < walked; depth++) {
            Route.Step step = route.steps().get(depth);
            KeyPredicate test = step.tests().isEmpty() ? null : KeyPredicate.of(forest, route, true, step.tests());
            stops[depth] = new Stop(step, new RunCursor(segment.run(step.node())), test);
        }
        this.probed = ProbeStep.chain(forest, route.steps(), walked);
        this.keys = new int[stops.length];
        this.codes = new int[columns.length];
        this.coders = new IntUnaryOperator[columns.length];
        for (int column = 0; column < columns.length; column++) {
            Stop stop = stops[route.stepFixing(columns[column].level())];
            coders[column] = columns[column].coder(stop.node.level());
            stop.columns = Arrays.copyOf(stop.columns, stop.columns.length + 1);
            stop.columns[stop.columns.length - 1] = column;
        }
    }

    /** Walks every segment, but for the probes that may still be waiting. The counts so far are in {@link #counts} even if this throws. */
    void run() {
        for (Stop stop : stops) {
            if (stop.wanted != null && stop.wanted.isEmpty()) {
                return;
            }
        }
        List<Condition> conjuncts = route.condition().conjuncts();
        for (int i = 0; i < route.segments().size(); i++) {
            segment = route.segments().get(i);
            if (segment.hasEntries() && isInTime(conjuncts)) {
                descents++;
                walkSegment();
            }
        }
    }

    ReadCounts counts() {
        long blocks = stops.length == 0 && probed == null ? descents : 0;
        for (Stop stop : stops) {
            blocks += stop.cursor.blocksEntered();
        }
        return new ReadCounts(descents, entries, blocks);
    }

    private boolean isInTime(List<Condition> conjuncts) {
        for (int i = 0; i < conjuncts.size(); i++) {
            if (conjuncts.get(i) instanceof Atom atom && atom.isTime()) {
                TimeRange times = segment.times(atom.level().dimensionIndex());
                if (!atom.ranges().overlaps(times.first(), times.last())) {
                    return false;
                }
            }
        }
        return true;
    }

    private void walkSegment() {
        if (stops.length > 0) {
            for (Stop stop : stops) {
                stop.cursor.open(segment.run(stop.node));
            }
            walk(0, 0, segment.run(stops[0].node).size());
        } else if (probed != null) {
            probe(0, segment.run(probed.node()).size());
        } else {
            int at = sums.gather(new RunCursor(segment.run(route.end())), 0, 1, route.subtracted());
            sums.targets()[at] = sums.numbering().group(codes);
            entries++;
        }
    }

    private void probe(long from, long to) {
        probes.add(segment, Objects.requireNonNull(probed), from, to, codes, route.subtracted());
    }

    /** Visits the wanted ones among some siblings, which are in key order. */
    private void walk(int depth, long from, long to) {
        Stop stop = stops[depth];
        RangeSet wanted = stop.wanted;
        if (wanted == null) {
            visit(depth, from, to, null);
        } else if (wanted.size() <= 2 + (to - from) / SIBLINGS_PER_SEEK) {
            seek(depth, from, to, wanted);
        } else {
            stop.membership = stop.membership != null ? stop.membership : wanted.membership();
            visit(depth, from, to, stop.membership);
        }
    }

    private void seek(int depth, long from, long to, RangeSet wanted) {
        RunCursor cursor = stops[depth].cursor;
        long next = from;
        for (int range = 0; range < wanted.size(); ) {
            spend(1);
            next = cursor.lowerBound(next, to, wanted.start(range));
            if (next == to) {
                return;
            }
            int key = cursor.key(next);
            if (key >= wanted.end(range)) {
                range = wanted.firstEndingAfter(key, range + 1);
            } else {
                // Keys are distinct, so the range holds no more siblings than it has keys left.
                long end = cursor.lowerBound(next + 1, Math.min(to, next + wanted.end(range) - key), wanted.end(range));
                visit(depth, next, end, null);
                next = end;
                range++;
            }
        }
    }

    private void visit(int depth, long from, long to, @Nullable IntPredicate wanted) {
        if (depth == route.steps().size() - 1) {
            for (long at = from; at < to; at += GroupSums.GATHER_MAX) {
                collect(depth, at, (int) Math.min(GroupSums.GATHER_MAX, to - at), wanted);
            }
            return;
        }
        RunCursor cursor = stops[depth].cursor;
        int child = route.steps().get(depth + 1).node().childIndex();
        long start = cursor.childStart(child, from);
        if (wanted == null
                && stops[depth].test == null
                && stops[depth].columns.length == 0
                && isLastAndWhole(depth + 1)) {
            // Neighbours' children are neighbours too, so they are read in one go.
            visit(depth + 1, start, cursor.childEnd(child, to - 1), null);
            return;
        }
        for (long entry = from; entry < to; entry++) {
            spend(1);
            long end = cursor.childEnd(child, entry);
            if (accept(depth, cursor.key(entry), wanted)) {
                if (depth + 1 < stops.length) {
                    walk(depth + 1, start, end);
                } else {
                    probe(start, end);
                }
            }
            start = end;
        }
    }

    /** Tells whether a step ends the route, and takes all entries whatever their parents' keys. */
    private boolean isLastAndWhole(int depth) {
        return depth == route.steps().size() - 1
                && depth < stops.length
                && stops[depth].wanted == null
                && stops[depth].test == null;
    }

    /** Notes a key on the path, and tells whether the entries below it can pass. */
    private boolean accept(int depth, int key, @Nullable IntPredicate wanted) {
        Stop stop = stops[depth];
        keys[depth] = key;
        if ((wanted != null && !wanted.test(key)) || (stop.test != null && !stop.test.passes(keys))) {
            return false;
        }
        for (int column : stop.columns) {
            codes[column] = coders[column].applyAsInt(key);
        }
        return true;
    }

    private void collect(int depth, long from, int count, @Nullable IntPredicate wanted) {
        Stop stop = stops[depth];
        GroupNumbering table = sums.numbering();
        spend(count);
        entries += count;
        int at = sums.gather(stop.cursor, from, count, route.subtracted());
        int[] targets = sums.targets();
        if (wanted == null && stop.test == null && stop.columns.length == 0) {
            Arrays.fill(targets, at, at + count, table.group(codes));
            return;
        }
        if (leafKeys.length < count) {
            leafKeys = new long[Math.min(GroupSums.GATHER_MAX, count + count / 2)];
        }
        stop.cursor.readKeys(from, count, leafKeys, 0);
        if (wanted == null && stop.test == null && stop.columns.length == 1) {
            int column = stop.columns[0];
            for (int i = 0; i < count && coders[column] != Forest.SAME; i++) {
                leafKeys[i] = coders[column].applyAsInt((int) leafKeys[i]);
            }
            table.groups(codes, column, leafKeys, count, targets, at);
            return;
        }
        for (int i = 0; i < count; i++) {
            targets[at + i] = accept(depth, (int) leafKeys[i], wanted) ? table.group(codes) : GroupTable.DISCARDED;
        }
    }

    private void spend(int amount) {
        work += amount;
        if (work >= WORK_PER_CHECKPOINT) {
            work = 0;
            checkpoint.run();
        }
    }
}
