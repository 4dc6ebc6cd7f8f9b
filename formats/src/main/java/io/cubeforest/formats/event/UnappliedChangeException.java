package io.cubeforest.formats.event;

import io.cubeforest.error.CubeforestException;

/** A change that the cube cannot follow. Setting it aside would leave wrong totals for good, so reading stops. */
public final class UnappliedChangeException extends RuntimeException {
    public UnappliedChangeException(String reasonAndRemedy) {
        super(reasonAndRemedy);
    }

    /** Returns the error for the user, given where the record is. */
    public CubeforestException at(String place) {
        return CubeforestException.invalid(place + ": " + getMessage());
    }
}
