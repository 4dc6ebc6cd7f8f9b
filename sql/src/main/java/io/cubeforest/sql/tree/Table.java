package io.cubeforest.sql.tree;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An item of FROM. */
public sealed interface Table {
    int at();

    record Alias(Name name, List<Name> columns) {}

    record Named(List<Name> qualifiers, Name name, @Nullable Alias alias, int at) implements Table {}

    record Derived(Query query, boolean lateral, @Nullable Alias alias, int at) implements Table {}

    /** A function's rows. Its arguments may always name columns of the items before it. */
    record Function(
            Expr.Call call,
            boolean withOrdinality,
            @Nullable Alias alias,
            int at) implements Table {}

    /** A CROSS JOIN is an inner join that is not natural and has neither ON nor USING. */
    record Join(
            JoinType type,
            Table left,
            Table right,
            @Nullable Expr on,
            List<Name> using,
            boolean natural,
            int at) implements Table {}

    enum JoinType {
        INNER,
        LEFT,
        RIGHT,
        FULL
    }
}
