package io.cubeforest.internal.merge;

import io.cubeforest.internal.descent.RetainedEvents;
import io.cubeforest.internal.segment.RetentionCutoff;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.template.Template;
import java.util.List;

/**
 * Decides when a store that takes changes is built again from the events that are left. A merge drops removed events,
 * but not the entries that they emptied, nor the doubt that they cast on an extreme. A rewrite is due when as many events
 * have been removed or have expired as it writes, so all rewrites together write no more than that.
 */
final class RemovalPolicy {
    /** Or a store of a few events would be rewritten at every change. */
    private static final int WASTE_MIN = 64;

    private RemovalPolicy() {}

    /** Takes the oldest segments of a store. */
    static boolean isDue(Template template, List<Segment> oldest, RetentionCutoff cutoff) {
        // Without events, what was subtracted and never added outlives a rewrite, and must not call for the next at
        // once.
        if (!template.cube().takesChanges()
                || oldest.size() < (template.cube().keepsEvents() ? 1 : MergePolicy.WIDTH / 2)) {
            return false;
        }
        long left = RetainedEvents.total(template, oldest, cutoff);
        return added(oldest) - left >= Math.max(WASTE_MIN, left);
    }

    static boolean hasWaste(List<Segment> oldest, RetentionCutoff cutoff) {
        return added(oldest) > oldest.stream().mapToLong(Segment::events).sum()
                || oldest.stream().anyMatch(cutoff::expiresAnyOf);
    }

    private static long added(List<Segment> segments) {
        return segments.stream().mapToLong(segment -> segment.changes().added()).sum();
    }
}
