package io.cubeforest.internal.disk;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.progress.Erasure;
import java.util.List;

/** The version of the storage format, which every file states after its magic number. */
public final class FormatVersion {
    private static final int FOREST = 1;
    private static final int WITH_EVENTS = 2;

    private FormatVersion() {}

    /** Returns the oldest version that can hold a cube, so that earlier releases go on reading what they can. */
    public static int of(Cube cube) {
        return cube.keepsEvents() || !cube.source().isEmpty() ? WITH_EVENTS : FOREST;
    }

    /** Returns the version for a manifest with these erasures. An earlier release would replay what they erased. */
    public static int with(int format, List<Erasure> erasures) {
        return erasures.stream().allMatch(erasure -> erasure.hashes().isEmpty())
                ? format
                : Math.max(format, WITH_EVENTS);
    }

    /** Returns the version, unless this release cannot read it. */
    public static int check(String file, int format) {
        if (format > WITH_EVENTS) {
            throw new CubeforestException(
                    CubeforestException.Kind.UNREADABLE,
                    "%s has storage format %d, and this release reads up to format %d; upgrade Cubeforest"
                            .formatted(file, format, WITH_EVENTS));
        }
        return format;
    }
}
