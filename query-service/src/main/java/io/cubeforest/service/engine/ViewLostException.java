package io.cubeforest.service.engine;

import io.cubeforest.error.CubeforestException;

/** Part of the events is out of reach for now. The {@link Views} announce a change when it is worth trying again. */
public final class ViewLostException extends CubeforestException {
    public ViewLostException(String message) {
        super(Kind.UNAVAILABLE, message);
    }
}
