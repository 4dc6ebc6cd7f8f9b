package io.cubeforest.internal.scan;

import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** An expression's values for the selected rows of a block, by their position in the selection. One thread uses it. */
abstract sealed class Vector permits NumberVector, TextVector {
    /** Computes the values for a selection that has a row. */
    abstract void load(Selection selection);

    abstract boolean isNull(int i);

    /** Returns a value as {@link io.cubeforest.query.Scan} describes it. */
    abstract @Nullable Object value(int i);

    /** Returns bytes that are equal exactly when the values are, and that {@link #decode} reads. Null has none. */
    abstract byte[] encoded(int i);

    abstract @Nullable Object decode(byte[] encoded);

    /** Returns what compares the value at a position, which is not null, with one of the same kind. */
    abstract IntUnaryOperator comparedWith(Object value);
}
