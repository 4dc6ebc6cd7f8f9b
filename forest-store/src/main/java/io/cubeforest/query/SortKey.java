package io.cubeforest.query;

import io.cubeforest.internal.values.ValueOrder;
import org.jspecify.annotations.Nullable;

/** One term by which rows are ordered. */
record SortKey(Term term, Query.Direction direction, Query.Nulls nulls) {
    static SortKey ascending(Term term) {
        return new SortKey(term, Query.Direction.ASCENDING, Query.Nulls.LAST);
    }

    int compare(@Nullable Object left, @Nullable Object right) {
        return ValueOrder.compare(left, right, direction == Query.Direction.ASCENDING, nulls == Query.Nulls.LAST);
    }
}
