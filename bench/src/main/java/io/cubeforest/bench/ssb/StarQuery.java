package io.cubeforest.bench.ssb;

import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.rollup.Filter;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One drawing of a query's parameters, for us and for DuckDB. */
public record StarQuery(Query query, String sql) {
    @Override
    public String toString() {
        return sql;
    }

    /** Builds both spellings at once, so that they cannot differ. */
    static final class Builder {
        private final List<Condition> conditions = new ArrayList<>();
        private final List<String> clauses = new ArrayList<>();

        Builder in(String column, Object... values) {
            conditions.add(new Condition.In(
                    Expression.column(column),
                    Stream.of(values).map(Builder::literal).toList()));
            clauses.add(Stream.of(values)
                    .map(value -> spell(column, value))
                    .collect(Collectors.joining(", ", column + " IN (", ")")));
            return this;
        }

        Builder between(String column, Object least, Object greatest) {
            conditions.add(
                    new Condition.Compare(Expression.column(column), Filter.Operator.GREATER_OR_EQUAL, literal(least)));
            conditions.add(
                    new Condition.Compare(Expression.column(column), Filter.Operator.LESS_OR_EQUAL, literal(greatest)));
            clauses.add("%s BETWEEN %s AND %s".formatted(column, spell(column, least), spell(column, greatest)));
            return this;
        }

        Builder month(LocalDate first) {
            return between("day", first, first.plusMonths(1).minusDays(1));
        }

        /** The first flight: what a discount cost. */
        StarQuery discounts() {
            Expression product = new Expression.Arithmetic(
                    Expression.column("price"), Expression.Operator.MULTIPLY, Expression.column("discount"));
            return build(new Expression.AggregateOf(Expression.Function.SUM, product), "sum(price * discount)", false);
        }

        StarQuery revenueBy(String... levels) {
            return build(Expression.sum("revenue"), "sum(revenue)", false, levels);
        }

        /** The third flight's order: by year, and then by falling revenue. */
        StarQuery rankedRevenueBy(String... levels) {
            return build(Expression.sum("revenue"), "sum(revenue)", true, levels);
        }

        StarQuery profitBy(String... levels) {
            Expression profit = new Expression.Arithmetic(
                    Expression.sum("revenue"), Expression.Operator.SUBTRACT, Expression.sum("supply_cost"));
            return build(profit, "sum(revenue) - sum(supply_cost)", false, levels);
        }

        private StarQuery build(Expression total, String totalSql, boolean ranked, String... levels) {
            Query.Builder query = Query.builder().select(total).where(new Condition.And(conditions));
            String sql = "SELECT %s FROM lineorder WHERE %s"
                    .formatted(
                            String.join(
                                    ", ",
                                    Stream.concat(Stream.of(totalSql), Stream.of(levels))
                                            .toList()),
                            String.join(" AND ", clauses));
            if (levels.length == 0) {
                return new StarQuery(query.build(), sql);
            }
            if (ranked) {
                query.orderBy(Expression.level("year"), Query.Direction.ASCENDING)
                        .orderBy(total, Query.Direction.DESCENDING);
            }
            for (String level : levels) {
                query.select(Expression.level(level)).orderBy(Expression.level(level), Query.Direction.ASCENDING);
            }
            String keys = String.join(", ", levels);
            return new StarQuery(
                    query.groupBy(levels).build(),
                    "%s GROUP BY %s ORDER BY %s%s".formatted(sql, keys, ranked ? "year, 1 DESC, " : "", keys));
        }

        private static Expression literal(Object value) {
            return new Expression.Literal(
                    value instanceof Integer number ? (Object) number.longValue() : value.toString());
        }

        /** A constant of the enum's own type spares DuckDB a cast of each row to text. */
        private static String spell(String column, Object value) {
            if (value instanceof String) {
                return "'%s'::%s_type".formatted(value, column);
            }
            return value instanceof LocalDate ? "DATE '" + value + "'" : value.toString();
        }
    }
}
