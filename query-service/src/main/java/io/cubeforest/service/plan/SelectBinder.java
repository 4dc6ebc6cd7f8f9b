package io.cubeforest.service.plan;

import io.cubeforest.cube.Cube;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.QueryBody;
import io.cubeforest.sql.tree.SortKey;
import io.cubeforest.sql.tree.Table;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a SELECT of the cube into a query, clause by clause, and refuses any statement that is more than that. */
final class SelectBinder {
    private static final int ITEMS_MAX = 1000;

    private final io.cubeforest.sql.tree.Query statement;
    private final QueryBody.Select select;
    private final Scope scope;
    private final ExpressionBinder expressions;
    private final ConditionBinder conditions;
    private final Query.Builder query = Query.builder();

    SelectBinder(
            io.cubeforest.sql.tree.Query statement, Cube cube, List<@Nullable Object> parameters, SourceMap sourceMap) {
        QueryBody.Select plain = plainSelect(statement);
        if (plain == null) {
            throw new NeedsPlanner();
        }
        this.statement = statement;
        this.select = plain;
        this.scope = new Scope(cube, (Table.Named) plain.from().get(0));
        this.expressions = new ExpressionBinder(scope, parameters, sourceMap);
        this.conditions = new ConditionBinder(expressions, sourceMap);
    }

    /** Returns the statement's SELECT if it has only one, of one table, with only the clauses that a roll-up has. */
    static QueryBody.@Nullable Select plainSelect(io.cubeforest.sql.tree.Query statement) {
        return statement.with().isEmpty()
                        && statement.body() instanceof QueryBody.Select select
                        && select.distinctOn().isEmpty()
                        && select.windows().isEmpty()
                        && select.from().size() == 1
                        && select.from().get(0) instanceof Table.Named
                ? select
                : null;
    }

    Query bind() {
        if (select.distinct()) {
            query.distinct();
        }
        if (select.items().size() > ITEMS_MAX) {
            throw Refusals.overLimit(select.at(), "a query is limited to " + ITEMS_MAX + " columns");
        }
        select.items().forEach(this::bindColumn);
        if (select.where() != null) {
            query.where(conditions.bind(select.where()));
        }
        scope.revealAliases();
        if (!select.groupingSets().isEmpty()) {
            query.groupingSets(select.groupingSets().stream()
                    .map(set -> set.stream().map(scope::group).distinct().toList())
                    .toList());
        }
        if (select.having() != null) {
            query.having(conditions.bind(select.having()));
        }
        statement.orderBy().forEach(this::bindSortKey);
        if (statement.limit() != null) {
            query.limit(rowCount("LIMIT", statement.limit()));
        }
        if (statement.offset() != null) {
            query.offset(rowCount("OFFSET", statement.offset()));
        }
        return query.build();
    }

    private void bindColumn(QueryBody.Item item) {
        if (item.value() instanceof Expr.Star star) {
            for (String column : scope.all(star)) {
                scope.select(Expression.column(column), null);
                query.select(Expression.column(column));
            }
            return;
        }
        Expression expression = expressions.bind(item.value());
        String alias = item.alias() == null ? null : item.alias().text();
        scope.select(expression, alias);
        query.select(expression, alias);
    }

    private void bindSortKey(SortKey sortKey) {
        // In parentheses, a number or an alias is an expression like any other.
        Expression key = sortKey.at() == sortKey.value().at() ? scope.selected(sortKey.value()) : null;
        if (key == null) {
            key = expressions.bind(sortKey.value());
            if (key instanceof Expression.Literal) {
                throw Refusals.invalid(
                        sortKey.at(), "ORDER BY needs a column or its position, not the constant " + key);
            }
        }
        query.orderBy(
                key,
                sortKey.descending() ? Query.Direction.DESCENDING : Query.Direction.ASCENDING,
                Boolean.TRUE.equals(sortKey.nullsFirst()) ? Query.Nulls.FIRST : Query.Nulls.LAST);
    }

    private long rowCount(String clause, Expr count) {
        if (expressions.constant(count, clause) instanceof Long rows && rows >= 0) {
            return rows;
        }
        throw Refusals.invalid(count.at(), clause + " needs a whole number that is not negative and fits 64 bits");
    }
}
