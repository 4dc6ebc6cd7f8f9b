package io.cubeforest.service.plan;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Column;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.query.RowSink;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.Parser;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlQuoting;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds the text of a WHERE clause on its own, to a condition that the store can test. */
public final class EventCondition {
    private EventCondition() {}

    /**
     * One that needs the planner, such as {@code lower(email) = 'a@b.c'}, becomes a list of the values that match now.
     *
     * @param valuesMax the most combinations of values in such a list
     */
    public static Condition bind(String text, RollupSource source, int valuesMax) {
        Cube cube = source.cube();
        SourceMap sourceMap = new SourceMap(text);
        Scope scope = new Scope(cube, new Table.Named(List.of(), new Name(cube.name(), true, 0), null, 0));
        try {
            Expr tree = Parser.expression(text, Dialect.NATIVE);
            List<String> columns = columns(tree).map(scope::field).distinct().toList();
            try {
                Condition condition =
                        new ConditionBinder(new ExpressionBinder(scope, List.of(), sourceMap), sourceMap).bind(tree);
                Query.builder()
                        .select(Expression.count())
                        .where(condition)
                        .build()
                        .explain(source, Budget.DEFAULT);
                return condition;
            } catch (NeedsPlanner expected) {
                return listed(text, columns, source, valuesMax);
            } catch (CubeforestException e) {
                throw sourceMap.locate(e, source);
            }
        } catch (SqlException e) {
            throw StatementParser.translate(e, text);
        }
    }

    private static Condition listed(String text, List<String> columns, RollupSource source, int max) {
        if (columns.isEmpty()) {
            throw CubeforestException.invalid("the condition names no column");
        }
        List<List<@Nullable Object>> rows = matchingValues(text, columns, source, max);
        if (columns.size() == 1 && !rows.isEmpty() && rows.stream().allMatch(row -> row.get(0) != null)) {
            return new Condition.In(
                    Expression.column(columns.get(0)),
                    rows.stream()
                            .<Expression>map(row -> new Expression.Literal(row.get(0)))
                            .toList());
        }
        return new Condition.Or(rows.stream()
                .<Condition>map(row -> new Condition.And(IntStream.range(0, columns.size())
                        .mapToObj(i -> is(Expression.column(columns.get(i)), row.get(i)))
                        .toList()))
                .toList());
    }

    private static List<List<@Nullable Object>> matchingValues(
            String text, List<String> columns, RollupSource source, int max) {
        String select = "SELECT DISTINCT %s FROM %s WHERE ("
                .formatted(
                        columns.stream().map(SqlQuoting::name).collect(Collectors.joining(", ")),
                        SqlQuoting.name(source.cube().name()));
        List<List<@Nullable Object>> rows = new ArrayList<>();
        RowSink sink = new RowSink() {
            @Override
            public void columns(List<Column> unused) {}

            @Override
            public void row(List<@Nullable Object> values) {
                if (rows.size() == max) {
                    throw new CubeforestException(
                            CubeforestException.Kind.LIMIT,
                            String.format(
                                    Locale.ROOT,
                                    "a condition with functions may match at most %,d combinations of %s",
                                    max,
                                    columns));
                }
                rows.add(new ArrayList<>(values));
            }
        };
        try {
            // The condition has parsed on its own, so it cannot reach past its parentheses.
            new RelationalPlan(Parser.statement(select + text + "\n)", Dialect.NATIVE), List.of())
                    .read(source, Budget.DEFAULT, sink);
        } catch (CubeforestException e) {
            if (e.getCause() instanceof SqlException refusal && refusal.position() >= select.length()) {
                throw refusal.state()
                        .error(
                                Math.min(text.length(), refusal.position() - select.length()),
                                String.valueOf(refusal.getMessage()));
            }
            throw e;
        }
        return rows;
    }

    private static Condition is(Expression column, @Nullable Object value) {
        return value == null
                ? new Condition.IsNull(column)
                : new Condition.Compare(column, Filter.Operator.EQUAL, new Expression.Literal(value));
    }

    private static Stream<Expr.Column> columns(Expr node) {
        return node instanceof Expr.Column column
                ? Stream.of(column)
                : operands(node).flatMap(EventCondition::columns);
    }

    /** Refuses whatever could depend on more than the event's own columns. */
    private static Stream<Expr> operands(Expr node) {
        if (node instanceof Expr.Literal) {
            return Stream.empty();
        } else if (node instanceof Expr.And and) {
            return and.operands().stream();
        } else if (node instanceof Expr.Or or) {
            return or.operands().stream();
        } else if (node instanceof Expr.Operator operator) {
            return operator.operands().stream();
        } else if (node instanceof Expr.Not not) {
            return Stream.of(not.operand());
        } else if (node instanceof Expr.IsNull test) {
            return Stream.of(test.operand());
        } else if (node instanceof Expr.IsBoolean test) {
            return Stream.of(test.operand());
        } else if (node instanceof Expr.IsDistinct test) {
            return Stream.of(test.left(), test.right());
        } else if (node instanceof Expr.Between between) {
            return Stream.of(between.operand(), between.low(), between.high());
        } else if (node instanceof Expr.In in) {
            return Stream.concat(Stream.of(in.operand()), in.candidates().stream());
        } else if (node instanceof Expr.Like like) {
            return Stream.concat(Stream.of(like.operand(), like.pattern()), Stream.ofNullable(like.escape()));
        } else if (node instanceof Expr.ArrayComparison comparison) {
            return Stream.of(comparison.operand(), comparison.array());
        } else if (node instanceof Expr.Array array) {
            return array.elements().stream();
        } else if (node instanceof Expr.Row row) {
            return row.fields().stream();
        } else if (node instanceof Expr.Cast cast) {
            return Stream.of(cast.operand());
        } else if (node instanceof Expr.Call call) {
            return call.arguments().stream();
        } else if (node instanceof Expr.Case choice) {
            return Stream.of(
                            Stream.ofNullable(choice.operand()),
                            choice.branches().stream().flatMap(branch -> Stream.of(branch.when(), branch.then())),
                            Stream.ofNullable(choice.otherwise()))
                    .flatMap(part -> part);
        }
        throw SqlState.FEATURE_NOT_SUPPORTED.error(
                node.at(), "this condition can use only columns, constants, operators and functions");
    }
}
