package io.cubeforest.internal.commit;

import io.cubeforest.internal.segment.SegmentName;
import io.cubeforest.progress.Progress;
import java.util.List;

/**
 * One durable state of a store. Data and progress are in one file, which is what makes each event count once.
 *
 * @param snapshot counts commits; a merge changes the segments and not this
 * @param cubeFile the cube, with its forest, as the text of a cube file
 * @param segments oldest first
 */
public record Manifest(
        long generation,
        long snapshot,
        long committedAtMillis,
        String cubeFile,
        List<SegmentName> segments,
        Progress progress) {
    public Manifest {
        segments = List.copyOf(segments);
    }

    public Manifest withSegments(List<SegmentName> others) {
        return new Manifest(generation, snapshot, committedAtMillis, cubeFile, others, progress);
    }
}
