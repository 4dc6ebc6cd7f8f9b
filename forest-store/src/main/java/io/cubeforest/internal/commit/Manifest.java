package io.cubeforest.internal.commit;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.internal.disk.FormatVersion;
import io.cubeforest.internal.segment.SegmentName;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.Progress;
import java.util.List;

/**
 * One durable state of a store. Data and progress are in one file, which is what makes each event count once.
 *
 * @param snapshot counts commits; a merge changes the segments and not this
 * @param cubeFile the text of the cube, with its forest; or with only its bound, while that has yet to be planned
 * @param recipe what a rebuild is making, so that only the same rebuild resumes it
 * @param segments oldest first
 */
public record Manifest(
        int format,
        long generation,
        long snapshot,
        long committedAtMillis,
        String cubeFile,
        String recipe,
        List<SegmentName> segments,
        Progress progress,
        RetentionState retention,
        List<Erasure> erasures) {
    public Manifest {
        segments = List.copyOf(segments);
        erasures = List.copyOf(erasures);
        format = FormatVersion.with(format, erasures);
    }

    public Manifest withSegments(List<SegmentName> others) {
        return new Manifest(
                format,
                generation,
                snapshot,
                committedAtMillis,
                cubeFile,
                recipe,
                others,
                progress,
                retention,
                erasures);
    }

    public Manifest withRecipe(String other) {
        return new Manifest(
                format,
                generation,
                snapshot,
                committedAtMillis,
                cubeFile,
                other,
                segments,
                progress,
                retention,
                erasures);
    }

    public Manifest withRetention(RetentionState other) {
        return new Manifest(
                format, generation, snapshot, committedAtMillis, cubeFile, recipe, segments, progress, other, erasures);
    }

    public Manifest withErasures(List<Erasure> others) {
        return new Manifest(
                format,
                generation,
                snapshot,
                committedAtMillis,
                cubeFile,
                recipe,
                segments,
                progress,
                retention,
                others);
    }

    /** Returns this state as a commit made now, after that of {@code earlier}. */
    public Manifest following(Manifest earlier) {
        return new Manifest(
                format,
                generation,
                earlier.snapshot + 1,
                System.currentTimeMillis(),
                cubeFile,
                recipe,
                segments,
                progress,
                retention,
                erasures);
    }

    public Manifest with(Cube cube, Progress other) {
        return new Manifest(
                FormatVersion.of(cube),
                generation,
                snapshot,
                committedAtMillis,
                CubeFile.format(cube),
                recipe,
                segments,
                other,
                retention,
                erasures);
    }

    public Cube cube() {
        return CubeFile.parse(cubeFile, "the store's cube");
    }

    /** Returns the first manifest of a new generation. */
    public static Manifest empty(Cube cube) {
        return new Manifest(
                FormatVersion.of(cube),
                SegmentName.randomNumber(),
                0,
                System.currentTimeMillis(),
                CubeFile.format(cube),
                "",
                List.of(),
                Progress.NONE,
                RetentionState.NONE,
                List.of());
    }
}
