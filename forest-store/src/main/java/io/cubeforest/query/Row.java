package io.cubeforest.query;

import java.io.Serializable;
import java.util.AbstractList;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/** The values of one row of a result, which cannot be changed. */
final class Row extends AbstractList<@Nullable Object> implements RandomAccess, Serializable {
    private static final long serialVersionUID = 1;

    private final @Nullable Object[] values;

    /** Takes over the array. */
    Row(@Nullable Object[] values) {
        this.values = values;
    }

    @Override
    public @Nullable Object get(int column) {
        return values[column];
    }

    @Override
    public int size() {
        return values.length;
    }
}
