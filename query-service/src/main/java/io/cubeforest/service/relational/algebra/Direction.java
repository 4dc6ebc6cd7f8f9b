package io.cubeforest.service.relational.algebra;

import io.cubeforest.service.types.Values;
import org.jspecify.annotations.Nullable;

/** How one sort key orders its values. */
public record Direction(boolean descending, boolean nullsFirst) {
    public static final Direction ASCENDING = new Direction(false, false);

    public int compare(@Nullable Object left, @Nullable Object right) {
        if (left == null || right == null) {
            int nullsLast = Boolean.compare(left == null, right == null);
            return nullsFirst ? -nullsLast : nullsLast;
        }
        return descending ? Values.compare(right, left) : Values.compare(left, right);
    }
}
