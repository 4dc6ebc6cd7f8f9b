package io.cubeforest.query;

import org.jspecify.annotations.Nullable;

/** One term by which rows are ordered. */
record SortKey(Term term, Query.Direction direction, Query.Nulls nulls) {
    static SortKey ascending(Term term) {
        return new SortKey(term, Query.Direction.ASCENDING, Query.Nulls.LAST);
    }

    int compare(@Nullable Object left, @Nullable Object right) {
        if (left == null || right == null) {
            int nullsLast = Boolean.compare(left == null, right == null);
            return nulls == Query.Nulls.LAST ? nullsLast : -nullsLast;
        }
        return direction == Query.Direction.ASCENDING ? Scalars.compare(left, right) : Scalars.compare(right, left);
    }
}
