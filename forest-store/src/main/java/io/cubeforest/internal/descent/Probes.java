package io.cubeforest.internal.descent;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.filter.Point;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.KeySearch;
import io.cubeforest.internal.segment.RunCursor;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.TimeRange;
import io.cubeforest.internal.values.TimeMembers;
import io.cubeforest.rollup.ReadCounts;

/**
 * Takes the {@link ProbeStep}s of one pass. One such descent is a chain of cache misses, so several go down side by side,
 * in different segments, under different parents or on different routes, and their misses overlap.
 */
final class Probes {
    private static final int SIDE_BY_SIDE = 16;
    private static final int[] NO_CODES = {};

    private final GroupSums sums;
    private final Probe[] probes = new Probe[SIDE_BY_SIDE];
    private int size;
    private long entries;

    /** One descent: the siblings that it has reached, and the group that it is for. */
    private static final class Probe {
        final KeySearch search;
        final int[] codes;
        Segment segment;
        ProbeStep step;
        long from;
        long to;
        boolean subtracted;

        Probe(Segment segment, ProbeStep step, int[] codes) {
            this.search = new KeySearch(segment.run(step.node()));
            this.segment = segment;
            this.step = step;
            this.codes = codes;
        }
    }

    Probes(GroupSums sums) {
        this.sums = sums;
    }

    /** Adds a descent from some siblings of a step's node, for the group of these codes. */
    void add(Segment segment, ProbeStep step, long from, long to, int[] codes, boolean subtracted) {
        if (probes[size] == null) {
            probes[size] = new Probe(segment, step, codes.length == 0 ? codes : new int[codes.length]);
        }
        Probe probe = probes[size++];
        probe.segment = segment;
        probe.step = step;
        probe.from = from;
        probe.to = to;
        probe.subtracted = subtracted;
        for (int i = 0; i < codes.length; i++) {
            probe.codes[i] = codes[i];
        }
        while (size == SIDE_BY_SIDE) {
            step();
        }
    }

    /** Adds a descent in each segment that may have a point's entry, and returns how many those are. */
    int add(Forest forest, Point point) {
        ProbeStep first = ProbeStep.chain(forest, point);
        // Time is nearly always the first step, and a segment that a later one rules out is only searched in vain.
        Level level = first.node().level();
        TimeMembers time = level.unit() == null ? null : forest.timeMembers(level);
        int start = time == null ? 0 : time.start(first.key());
        int end = time == null ? 0 : time.start(first.key() + 1);
        int descents = 0;
        for (int i = 0; i < forest.segments().size(); i++) {
            Segment segment = forest.segments().get(i);
            TimeRange times = segment.times(level.dimensionIndex());
            if (segment.hasEntries() && (time == null || (start <= times.last() && end > times.first()))) {
                add(segment, first, 0, segment.run(first.node()).size(), NO_CODES, false);
                descents++;
            }
        }
        return descents;
    }

    /** Takes all waiting probes to the ends of their routes. */
    void finish() {
        while (size > 0) {
            step();
        }
    }

    /** Moves each probe to its entry's children, or after its last step adds the entry to its group. */
    private void step() {
        boolean far = false;
        for (int i = 0; i < size; i++) {
            Probe probe = probes[i];
            ProbeStep step = probe.step;
            probe.search.start(probe.segment.run(step.node()), probe.from, probe.to, step.key(), step.share());
            far |= step.far();
        }
        for (int i = 0; far && i < size; i++) {
            probes[i].search.prefetchListing();
        }
        for (int i = 0; i < size; i++) {
            probes[i].search.chooseBlock();
        }
        for (int i = 0; far && i < size; i++) {
            probes[i].search.prefetchBlock();
        }
        int waiting = 0;
        for (int i = 0; i < size; i++) {
            Probe probe = probes[i];
            if (advance(probe)) {
                if (waiting < i) {
                    probes[i] = probes[waiting];
                    probes[waiting] = probe;
                }
                waiting++;
            }
        }
        size = waiting;
    }

    /** Tells whether the probe has another step to take. */
    private boolean advance(Probe probe) {
        long entry = probe.search.find();
        if (entry < 0) {
            return false;
        }
        RunCursor cursor = probe.search.cursor();
        ProbeStep next = probe.step.next();
        if (next == null) {
            int at = sums.gather(cursor, entry, 1, probe.subtracted);
            sums.targets()[at] = sums.numbering().group(probe.codes);
            entries++;
            return false;
        }
        probe.to = cursor.childEnd(next.node().childIndex(), entry);
        probe.from = cursor.childStart(next.node().childIndex(), entry);
        probe.step = next;
        return true;
    }

    ReadCounts counts() {
        long blocks = 0;
        for (int i = 0; i < SIDE_BY_SIDE && probes[i] != null; i++) {
            blocks += probes[i].search.cursor().blocksEntered();
        }
        return new ReadCounts(0, entries, blocks);
    }
}
