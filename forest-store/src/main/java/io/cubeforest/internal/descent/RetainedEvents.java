package io.cubeforest.internal.descent;

import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RetentionCutoff;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.template.Template;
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

    private static long count(Forest forest) {
        long[] count = {0};
        new RollupReader(forest, COUNT, Budget.DEFAULT, RollupReader.Source.CHEAPEST)
                .read(groups -> count[0] += groups.count(0));
        CheckedFile.confirmReads(forest.segments().stream().map(Segment::file).toList());
        return count[0];
    }
}
