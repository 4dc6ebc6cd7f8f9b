package io.cubeforest.service.engine;

import io.cubeforest.error.CubeforestException;

/** Part of the events is out of reach for now. A watch outlasts it. */
public final class ViewLostException extends CubeforestException {
    public ViewLostException(String message) {
        super(Kind.UNAVAILABLE, message);
    }
}
