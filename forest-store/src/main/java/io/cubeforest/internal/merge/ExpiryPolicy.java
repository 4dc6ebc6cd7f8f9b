package io.cubeforest.internal.merge;

import io.cubeforest.internal.descent.RetainedEvents;
import io.cubeforest.internal.merge.MergePolicy.Choice;
import io.cubeforest.internal.segment.RetentionCutoff;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.template.Template;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Chooses segments to rewrite without their expired events. A rewrite is due when it frees at least as much as it
 * writes. So in whatever order times arrive, all such rewrites together write no more than has expired.
 *
 * <p>A segment that has wholly expired is just dropped, unless it introduced members. Later segments' ids follow on
 * from those, so it is rewritten together with a neighbour, which takes them over.
 */
public final class ExpiryPolicy {
    private final List<Segment> segments;
    private final long[] retained;

    /** Takes all of a store's committed segments, oldest first. */
    public ExpiryPolicy(Template template, List<Segment> segments, RetentionCutoff cutoff) {
        this.segments = segments;
        this.retained = RetainedEvents.bySegment(template, segments, cutoff);
    }

    /** Tells whether a writer would remove anything. */
    public boolean isDue() {
        return due(Set.of()).isPresent()
                || (retained.length > 0 && Arrays.stream(retained).sum() == 0);
    }

    /** Returns the rewrite that gains most, if any is due among the segments that no merge has. */
    Optional<Choice> due(Set<Segment> busy) {
        return best(busy, 0);
    }

    /** Returns a rewrite that removes something, whatever it costs. */
    Optional<Choice> any() {
        return best(Set.of(), Double.NEGATIVE_INFINITY);
    }

    /** Weighs each run of segments in which at most one has events to keep. */
    private Optional<Choice> best(Set<Segment> busy, double gainMin) {
        Optional<Choice> best = Optional.empty();
        double bestGain = gainMin;
        for (int from = 0; from < segments.size(); from++) {
            double gain = 0;
            int keeping = 0;
            boolean removes = false;
            boolean hasMembers = false;
            for (int last = from; last < segments.size() && !busy.contains(segments.get(last)); last++) {
                gain += gain(last);
                keeping += retained[last] > 0 ? 1 : 0;
                removes |= retained[last] < segments.get(last).events();
                hasMembers |= segments.get(last).memberBytes() > 0;
                if (removes && (keeping == 1 || (keeping == 0 && !hasMembers)) && gain >= bestGain) {
                    best = Optional.of(new Choice(from, last + 1));
                    bestGain = gain;
                }
            }
        }
        return best;
    }

    /** Estimates the bytes that rewriting a segment frees, less those that it writes. */
    private double gain(int index) {
        Segment segment = segments.get(index);
        double expiredShare = 1 - (double) retained[index] / (double) segment.events();
        double freed = (double) (segment.bytes() - segment.memberBytes()) * expiredShare;
        return freed - ((double) segment.bytes() - freed);
    }
}
