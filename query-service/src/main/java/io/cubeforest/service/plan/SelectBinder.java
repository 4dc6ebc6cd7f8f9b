package io.cubeforest.service.plan;

import io.cubeforest.cube.Cube;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.sql.Token;
import io.cubeforest.sql.TokenCursor;
import java.util.List;
import net.sf.jsqlparser.schema.Column;
import net.sf.jsqlparser.statement.select.OrderByElement;
import net.sf.jsqlparser.statement.select.PlainSelect;
import net.sf.jsqlparser.statement.select.SelectItem;
import org.jspecify.annotations.Nullable;

/** Turns a SELECT into a query, clause by clause. The tree gives the structure, and the cursor the names and values. */
final class SelectBinder {
    private static final int ITEMS_MAX = 1000;

    private final TokenCursor cursor;
    private final Scope scope;
    private final ExpressionBinder expressions;
    private final ConditionBinder conditions;
    private final Query.Builder query = Query.builder();

    SelectBinder(TokenCursor cursor, Cube cube, List<@Nullable Object> parameters, SourceMap sourceMap) {
        this.cursor = cursor;
        this.scope = new Scope(cursor, cube);
        this.expressions = new ExpressionBinder(cursor, scope, parameters, sourceMap);
        this.conditions = new ConditionBinder(cursor, expressions, sourceMap);
    }

    Query read(PlainSelect select) {
        cursor.expect("SELECT");
        if (cursor.accept("DISTINCT")) {
            query.distinct();
        }
        if (select.getSelectItems().size() > ITEMS_MAX) {
            throw cursor.overLimit("a query is limited to " + ITEMS_MAX + " columns");
        }
        expressions.commaSeparated(select.getSelectItems(), this::readColumn);
        scope.readFrom(cursor);
        if (cursor.accept("WHERE")) {
            query.where(conditions.read(select.getWhere()));
        }
        scope.revealAliases();
        if (cursor.accept("GROUP")) {
            cursor.expect("BY");
            query.groupingSets(new GroupingBinder(cursor, scope).read());
        }
        if (cursor.accept("HAVING")) {
            query.having(conditions.read(select.getHaving()));
        }
        if (select.getOrderByElements() != null && cursor.accept("ORDER")) {
            cursor.expect("BY");
            expressions.commaSeparated(select.getOrderByElements(), this::readSortKey);
        }
        readPage();
        cursor.expectEnd();
        return query.build();
    }

    private void readColumn(SelectItem<?> item) {
        if (cursor.peek().is("*")) {
            for (String column : scope.all(cursor.take())) {
                scope.select(Expression.column(column), null);
                query.select(Expression.column(column));
            }
            return;
        }
        Expression expression = expressions.read(item.getExpression());
        String alias = Scope.readAlias(cursor);
        scope.select(expression, alias);
        query.select(expression, alias);
    }

    private void readSortKey(OrderByElement element) {
        Token first = cursor.peek();
        Expression key = element.getExpression() instanceof Column ? scope.column(first) : null;
        if (key != null) {
            cursor.take();
        } else {
            key = expressions.read(element.getExpression());
            if (key instanceof Expression.Literal) {
                throw cursor.invalid(first, "ORDER BY needs a column or its position, not the constant " + key);
            }
        }
        boolean descending = !cursor.accept("ASC") && cursor.accept("DESC");
        boolean nullsFirst = cursor.accept("NULLS") && cursor.take().is("FIRST");
        query.orderBy(
                key,
                descending ? Query.Direction.DESCENDING : Query.Direction.ASCENDING,
                nullsFirst ? Query.Nulls.FIRST : Query.Nulls.LAST);
    }

    private void readPage() {
        boolean offsetFirst = cursor.accept("OFFSET");
        if (offsetFirst) {
            query.offset(rowCount("OFFSET"));
        }
        if (cursor.accept("LIMIT")) {
            query.limit(rowCount("LIMIT"));
            if (cursor.peek().is(",")) {
                throw cursor.unsupported(cursor.peek(), "LIMIT m, n is not supported; write LIMIT n OFFSET m");
            }
        }
        if (!offsetFirst && cursor.accept("OFFSET")) {
            query.offset(rowCount("OFFSET"));
        }
    }

    private long rowCount(String clause) {
        Token token = cursor.take();
        if (token.isValue() && expressions.value(token) instanceof Long rows && rows >= 0) {
            return rows;
        }
        throw cursor.invalid(token, clause + " needs a whole number that is not negative and fits 64 bits");
    }
}
