package io.cubeforest.error;

/** One event cannot be counted. It has no stack trace, because a bad feed raises one for every record. */
public final class BadEventException extends CubeforestException {
    public BadEventException(String reason) {
        super(Kind.INVALID, reason, null, false);
    }
}
