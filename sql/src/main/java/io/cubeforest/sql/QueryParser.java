package io.cubeforest.sql;

import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.Query;
import io.cubeforest.sql.tree.QueryBody;
import io.cubeforest.sql.tree.QueryBody.SetOperator;
import io.cubeforest.sql.tree.SortKey;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a query: WITH, SELECT, VALUES, set operations, and the clauses that order and limit them. */
final class QueryParser {
    private static final Set<String> AFTER_SUBQUERY = Keywords.of(") UNION INTERSECT EXCEPT ORDER LIMIT OFFSET FETCH");

    private final TokenCursor cursor;
    private final ExpressionParser expressions;

    QueryParser(TokenCursor cursor) {
        this.cursor = cursor;
        this.expressions = new ExpressionParser(cursor, this);
    }

    ExpressionParser expressions() {
        return expressions;
    }

    /** Tells a query in parentheses from an expression or a join that only starts with one. */
    boolean seesSubquery() {
        if (!cursor.sees("(")) {
            return false;
        }
        int first = 1;
        for (; cursor.peek(first).is("("); first++) {
            if (!AFTER_SUBQUERY.contains(
                    cursor.peek(cursor.pastParentheses(first)).key())) {
                return false;
            }
        }
        Token word = cursor.peek(first);
        return word.is("SELECT")
                || word.is("WITH")
                || word.is("TABLE")
                || (word.is("VALUES") && cursor.peek(first + 1).is("("));
    }

    Query subquery() {
        return cursor.inParentheses(this::query);
    }

    Query query() {
        int outer = cursor.enter();
        int at = cursor.position();
        List<Query.With> with = cursor.accept("WITH") ? with() : List.of();
        QueryBody body = union();
        List<SortKey> orderBy = orderBy();
        Expr offset = offset();
        Expr limit = limit();
        offset = offset == null ? offset() : offset;
        if (cursor.sees("FOR")) {
            throw SqlState.READ_ONLY_SQL_TRANSACTION.error(
                    cursor.position(), "FOR is not supported; rows cannot be locked");
        }
        cursor.leave(outer);
        if (body instanceof Query inner) {
            if (with.isEmpty() && orderBy.isEmpty() && limit == null && offset == null) {
                return inner;
            }
            // PostgreSQL takes clauses after the parenthesis as the inner query's own.
            if (with.isEmpty()
                    && inner.limit() == null
                    && inner.offset() == null
                    && (orderBy.isEmpty() || inner.orderBy().isEmpty())) {
                return new Query(
                        inner.with(), inner.body(), orderBy.isEmpty() ? inner.orderBy() : orderBy, limit, offset, at);
            }
            if (!orderBy.isEmpty() || limit != null || offset != null) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(at, "to order or limit this query again, select from it");
            }
        }
        return new Query(with, body, orderBy, limit, offset, at);
    }

    private List<Query.With> with() {
        if (cursor.sees("RECURSIVE") && cursor.peek(1).isName()) {
            throw cursor.unsupported("WITH RECURSIVE is not supported");
        }
        return cursor.commaSeparated(() -> {
            Name name = cursor.name();
            List<Name> columns = cursor.sees("(") ? cursor.listInParentheses(cursor::name) : List.of();
            cursor.expect("AS");
            if (!cursor.accept("NOT", "MATERIALIZED")) {
                cursor.accept("MATERIALIZED");
            }
            return new Query.With(name, columns, subquery());
        });
    }

    private QueryBody union() {
        QueryBody left = intersection();
        while (cursor.sees("UNION") || cursor.sees("EXCEPT")) {
            left = setOperation(left, this::intersection);
        }
        return left;
    }

    private QueryBody intersection() {
        QueryBody left = primary();
        while (cursor.sees("INTERSECT")) {
            left = setOperation(left, this::primary);
        }
        return left;
    }

    private QueryBody setOperation(QueryBody left, Supplier<QueryBody> right) {
        cursor.wrap();
        Token operator = cursor.take();
        boolean all = !cursor.accept("DISTINCT") && cursor.accept("ALL");
        return new QueryBody.SetOperation(
                SetOperator.valueOf(operator.key()), all, left, right.get(), operator.start());
    }

    private QueryBody primary() {
        int at = cursor.position();
        if (cursor.sees("(")) {
            Query query = subquery();
            boolean plain = query.with().isEmpty()
                    && query.orderBy().isEmpty()
                    && query.limit() == null
                    && query.offset() == null;
            return plain ? query.body() : query;
        }
        if (cursor.accept("VALUES")) {
            return new QueryBody.Values(cursor.commaSeparated(() -> cursor.inParentheses(expressions::list)), at);
        }
        SelectParser selects = new SelectParser(cursor, expressions, this);
        return cursor.accept("TABLE") ? selects.wholeTable(false) : selects.select();
    }

    /** Reads ORDER BY if it comes next. */
    List<SortKey> orderBy() {
        if (!cursor.accept("ORDER")) {
            return List.of();
        }
        cursor.expect("BY");
        return cursor.commaSeparated(() -> {
            int at = cursor.position();
            Expr value = expressions.expression();
            boolean descending = !cursor.accept("ASC") && cursor.accept("DESC");
            boolean first = cursor.accept("NULLS", "FIRST");
            return new SortKey(value, descending, (first || cursor.accept("NULLS", "LAST")) ? first : null, at);
        });
    }

    private @Nullable Expr offset() {
        if (!cursor.accept("OFFSET")) {
            return null;
        }
        Expr rows = expressions.expression();
        cursor.acceptEither("ROW", "ROWS");
        return rows;
    }

    private @Nullable Expr limit() {
        if (cursor.accept("LIMIT")) {
            Expr rows = cursor.accept("ALL") ? null : expressions.expression();
            if (cursor.sees(",")) {
                throw cursor.unsupported("LIMIT m, n is not supported; write LIMIT n OFFSET m");
            }
            return rows;
        }
        if (!cursor.accept("FETCH", "FIRST") && !cursor.accept("FETCH", "NEXT")) {
            return null;
        }
        boolean one = cursor.sees("ROW") || cursor.sees("ROWS");
        Expr rows = one ? new Expr.Literal(1L, -1, cursor.position()) : expressions.value();
        if (!cursor.accept("ROW")) {
            cursor.expect("ROWS");
        }
        if (cursor.sees("WITH", "TIES")) {
            throw cursor.unsupported("WITH TIES is not supported; filter on rank()");
        }
        cursor.expect("ONLY");
        return rows;
    }
}
