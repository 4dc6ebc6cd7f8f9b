package io.cubeforest.error;

import org.jspecify.annotations.Nullable;

/** A failure whose message is fit to show a user. Its kind becomes a status or an exit code at the boundary. */
public class CubeforestException extends RuntimeException {
    /** What went wrong, in terms of what the caller can do about it. */
    public enum Kind {
        /** A mistake in what the user gave. */
        INVALID,
        /** A sound request that this cube or forest cannot answer exactly. */
        UNSUPPORTED,
        /** A stated bound would be passed. */
        LIMIT,
        /** The caller gave up, or its deadline passed. */
        CANCELLED,
        /** Something needed is absent or busy, and may be there later. */
        UNAVAILABLE,
        /** Going on would lose or repeat events, so an operator has to decide. */
        CONFLICT,
        /** Stored bytes fail their checksum, or come from a format that this release does not know. */
        UNREADABLE,
        /** The disk or the network failed. */
        IO
    }

    private final Kind kind;

    public CubeforestException(Kind kind, String message) {
        this(kind, message, null);
    }

    public CubeforestException(Kind kind, String message, @Nullable Throwable cause) {
        this(kind, message, cause, true);
    }

    CubeforestException(Kind kind, String message, @Nullable Throwable cause, boolean withStackTrace) {
        super(message, cause, true, withStackTrace);
        this.kind = kind;
    }

    /** Returns an error for a mistake in what the user gave. */
    public static CubeforestException invalid(String message) {
        return new CubeforestException(Kind.INVALID, message);
    }

    public Kind kind() {
        return kind;
    }
}
