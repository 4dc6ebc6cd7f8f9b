package io.cubeforest.internal.disk;

import io.cubeforest.error.CubeforestException;

/** The version of the storage format, which every file states after its magic number. */
public final class FormatVersion {
    /** The version that this release writes, and the newest that it reads. */
    public static final int CURRENT = 1;

    private FormatVersion() {}

    public static void check(String file, int format) {
        if (format > CURRENT) {
            throw new CubeforestException(
                    CubeforestException.Kind.UNREADABLE,
                    "%s has storage format %d, and this release reads up to format %d; upgrade Cubeforest"
                            .formatted(file, format, CURRENT));
        }
    }
}
