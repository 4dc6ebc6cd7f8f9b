package io.cubeforest.sql.tree;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What gives a query its rows. It is itself a query only where both have clauses of their own. */
public sealed interface QueryBody permits Query, QueryBody.Select, QueryBody.Values, QueryBody.SetOperation {
    int at();

    /**
     * One SELECT.
     *
     * @param distinct whether whole rows are distinct; false with DISTINCT ON
     * @param from the items between commas
     * @param groupingSets GROUP BY with ROLLUP, CUBE and GROUPING SETS expanded, so a plain one is one set, and there
     *     are none without it. A set may name an expression twice.
     */
    record Select(
            boolean distinct,
            List<Expr> distinctOn,
            List<Item> items,
            List<Table> from,
            @Nullable Expr where,
            List<List<Expr>> groupingSets,
            @Nullable Expr having,
            List<NamedWindow> windows,
            int at)
            implements QueryBody {}

    record Item(Expr value, @Nullable Name alias) {}

    record NamedWindow(Name name, Window window) {}

    record Values(List<List<Expr>> rows, int at) implements QueryBody {}

    record SetOperation(SetOperator operator, boolean all, QueryBody left, QueryBody right, int at)
            implements QueryBody {}

    enum SetOperator {
        UNION,
        INTERSECT,
        EXCEPT
    }
}
