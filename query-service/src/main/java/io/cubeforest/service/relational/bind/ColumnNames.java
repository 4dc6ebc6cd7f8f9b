package io.cubeforest.service.relational.bind;

import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Query;
import io.cubeforest.sql.tree.QueryBody;
import org.jspecify.annotations.Nullable;

/** The names that PostgreSQL gives to columns that have no alias. */
final class ColumnNames {
    private ColumnNames() {}

    static String of(Expr value) {
        String own = strong(value);
        if (own != null) {
            return own;
        }
        if (value instanceof Expr.Cast cast) {
            return cast.type().name();
        }
        return value instanceof Expr.Case ? "case" : "?column?";
    }

    /** Returns a name that also passes through a cast or the ELSE of a CASE, or null. */
    private static @Nullable String strong(@Nullable Expr value) {
        if (value instanceof Expr.Column column) {
            return column.name().folded();
        } else if (value instanceof Expr.Field field) {
            return field.name().folded();
        } else if (value instanceof Expr.Call call) {
            return call.name().substring(call.name().lastIndexOf('.') + 1);
        } else if (value instanceof Expr.Cast cast) {
            return strong(cast.operand());
        } else if (value instanceof Expr.Collate collate) {
            return strong(collate.operand());
        } else if (value instanceof Expr.Subscript subscript) {
            return strong(subscript.array());
        } else if (value instanceof Expr.Case choice) {
            return strong(choice.otherwise());
        } else if (value instanceof Expr.Subquery subquery) {
            return first(subquery.query());
        } else if (value instanceof Expr.Array || value instanceof Expr.ArrayQuery) {
            return "array";
        }
        return value instanceof Expr.Exists ? "exists" : null;
    }

    private static String first(QueryBody body) {
        if (body instanceof Query query) {
            return first(query.body());
        } else if (body instanceof QueryBody.SetOperation operation) {
            return first(operation.left());
        } else if (body instanceof QueryBody.Select select && !select.items().isEmpty()) {
            QueryBody.Item item = select.items().get(0);
            return item.alias() == null ? of(item.value()) : item.alias().folded();
        }
        return "column1";
    }
}
