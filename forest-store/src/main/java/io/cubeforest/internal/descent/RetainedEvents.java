package io.cubeforest.internal.descent;

import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RetentionCutoff;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.template.Template;
import java.util.Arrays;
import java.util.List;

/** Counts the events that have not expired. Only a segment that the cutoff passes through is read, once a cutoff. */
public final class RetainedEvents {
    private static final Rollup COUNT = new Rollup(Filter.ALL, List.of(), List.of());

    private RetainedEvents() {}

    /** Returns the count for each of a store's segments, given oldest first. */
    public static long[] bySegment(Template template, List<Segment> segments, RetentionCutoff cutoff) {
        return segments.stream()
                .mapToLong(segment -> segment.eventsSince(
                        cutoff, () -> count(new Forest(template, segments, cutoff).over(List.of(segment)))))
                .toArray();
    }

    public static long total(Template template, List<Segment> segments, RetentionCutoff cutoff) {
        if (segments.stream().noneMatch(cutoff::expiresAnyOf)) {
            return segments.stream().mapToLong(Segment::events).sum();
        }
        // A scan of one segment would not know what the others remove.
        return template.cube().takesChanges()
                ? count(new Forest(template, segments, cutoff))
                : Arrays.stream(bySegment(template, segments, cutoff)).sum();
    }

    /** Returns for each segment a number that grows with each batch, and that no merge changes. */
    public static long[] marks(Template template, List<Segment> segments, RetentionCutoff cutoff) {
        if (template.cube().takesChanges()) {
            return segments.stream()
                    .mapToLong(segment -> segment.changes().endSequence())
                    .toArray();
        }
        long[] marks = bySegment(template, segments, cutoff);
        Arrays.parallelPrefix(marks, Long::sum);
        return marks;
    }

    private static long count(Forest forest) {
        long[] count = {0};
        new RollupReader(forest, COUNT, Budget.DEFAULT, RollupReader.Source.CHEAPEST)
                .readSigned(groups -> count[0] += groups.count(0));
        CheckedFile.confirmReads(forest.segments().stream().map(Segment::file).toList());
        return count[0];
    }
}
