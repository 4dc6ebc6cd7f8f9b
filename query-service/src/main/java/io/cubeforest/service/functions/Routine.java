package io.cubeforest.service.functions;

/** An operator or a function of any kind. Routines have no state, so threads may share them. */
public sealed interface Routine permits Scalar, Aggregate, SetFunction {
    Signature signature();

    /** Returns the same routine with the types of one call. */
    Routine with(Signature signature);
}
