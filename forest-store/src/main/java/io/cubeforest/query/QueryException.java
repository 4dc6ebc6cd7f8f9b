package io.cubeforest.query;

import io.cubeforest.error.CubeforestException;

/** A refusal that one part of a query caused, so that a front end can point at it. */
public final class QueryException extends CubeforestException {
    private final transient Object part;

    QueryException(Kind kind, Object part, String message) {
        super(kind, message);
        this.part = part;
    }

    /** Returns the very {@link Expression} or {@link Condition} that was refused. */
    public Object part() {
        return part;
    }
}
