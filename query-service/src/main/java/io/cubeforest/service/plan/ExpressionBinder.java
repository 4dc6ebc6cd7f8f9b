package io.cubeforest.service.plan;

import io.cubeforest.query.Expression;
import io.cubeforest.query.Expression.Arithmetic;
import io.cubeforest.query.Expression.Literal;
import io.cubeforest.query.Expression.Operator;
import io.cubeforest.query.Query;
import io.cubeforest.sql.Literals;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.SortKey;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns the nodes that stand for values into expressions. */
record ExpressionBinder(Scope scope, List<@Nullable Object> parameters, SourceMap sourceMap) {
    private static final int DEPTH_MAX = 200;
    private static final List<String> FUNCTIONS = List.of("count", "sum", "avg", "min", "max", "median", "grouping");
    private static final List<String> PERCENTILES = List.of("percentile_cont", "percentile_disc");
    private static final Pattern ISO_DATE = Pattern.compile("(\\d{4}|[+-]\\d{4,9})-\\d\\d-\\d\\d");
    private static final Map<String, Operator> OPERATORS =
            Map.of("+", Operator.ADD, "-", Operator.SUBTRACT, "*", Operator.MULTIPLY, "/", Operator.DIVIDE);

    Expression bind(Expr node) {
        return bind(node, 0, false);
    }

    /** Returns the value of a literal or a parameter, which is all that {@code what} may be. */
    @Nullable
    Object constant(Expr node, String what) {
        if (node instanceof Expr.Literal literal) {
            return literal.value();
        }
        if (node instanceof Expr.Parameter parameter) {
            return parameters.get(parameter.index());
        }
        if (node instanceof Expr.Cast cast && isDate(cast) && cast.operand() instanceof Expr.Literal literal) {
            try {
                return Literals.date(String.valueOf(literal.value()));
            } catch (SqlException e) {
                throw e.at(literal.at());
            }
        }
        throw new NeedsPlanner();
    }

    /** Inside an aggregate, a name is never an alias. */
    private Expression bind(Expr node, int depth, boolean aggregated) {
        if (depth > DEPTH_MAX) {
            throw Refusals.overLimit(node.at(), "an expression is limited to " + DEPTH_MAX + " operators in a row");
        }
        return sourceMap.record(node, expression(node, depth, aggregated));
    }

    private Expression expression(Expr node, int depth, boolean aggregated) {
        Expr.Column column = scope.asColumn(node);
        if (column != null) {
            return aggregated ? Expression.column(scope.field(column)) : scope.resolve(column);
        }
        if (isConstant(node)) {
            Object value = constant(node, "a value");
            if (value instanceof Boolean) {
                throw new NeedsPlanner();
            }
            return new Literal(value);
        }
        if (node instanceof Expr.Call call) {
            return call(call, depth);
        }
        if (node instanceof Expr.Operator operator && OPERATORS.containsKey(operator.symbol())) {
            Expression first = bind(operator.operands().get(0), depth + 1, aggregated);
            return operator.operands().size() == 1
                    ? signed(operator.symbol().equals("-"), first)
                    : new Arithmetic(
                            first,
                            OPERATORS.get(operator.symbol()),
                            bind(operator.operands().get(1), depth + 1, aggregated));
        }
        throw new NeedsPlanner();
    }

    private static boolean isConstant(Expr node) {
        return node instanceof Expr.Literal
                || node instanceof Expr.Parameter
                || (node instanceof Expr.Cast cast && isDate(cast));
    }

    private static boolean isDate(Expr.Cast cast) {
        return cast.type().name().equals("date")
                && !cast.type().array()
                && cast.type().modifiers().isEmpty()
                && cast.operand() instanceof Expr.Literal literal
                && literal.value() instanceof String text
                && ISO_DATE.matcher(text).matches();
    }

    private static Expression signed(boolean negative, Expression operand) {
        if (operand instanceof Literal literal) {
            if (literal.value() instanceof Long whole && whole != Long.MIN_VALUE) {
                return new Literal(negative ? -whole : whole);
            }
            if (literal.value() instanceof BigDecimal number) {
                return new Literal(negative ? number.negate() : number);
            }
        }
        return new Arithmetic(new Literal(0L), negative ? Operator.SUBTRACT : Operator.ADD, operand);
    }

    private Expression call(Expr.Call call, int depth) {
        String function = call.name().toLowerCase(Locale.ROOT);
        if (call.filter() != null || call.over() != null) {
            throw new NeedsPlanner();
        }
        if (PERCENTILES.contains(function) && call.withinGroup()) {
            return percentile(call, function.equals(PERCENTILES.get(0)), depth);
        }
        if (!FUNCTIONS.contains(function)) {
            throw new NeedsPlanner();
        }
        if (call.distinct() && !function.equals("count")) {
            throw new NeedsPlanner();
        }
        if (function.equals("count") && call.star()) {
            return Expression.count();
        }
        boolean grouping = function.equals("grouping");
        if (call.arguments().isEmpty()
                || (call.arguments().size() > 1 && !grouping)
                || !call.orderBy().isEmpty()) {
            throw new NeedsPlanner();
        }
        return grouping
                ? new Expression.Grouping(
                        call.arguments().stream().map(this::groupedLevel).toList())
                : aggregate(function, call, depth);
    }

    private Expression percentile(Expr.Call call, boolean continuous, int depth) {
        if (call.distinct()
                || call.arguments().size() != 1
                || call.orderBy().size() != 1
                || !(constant(call.arguments().get(0), "a percentile's fraction") instanceof Number fraction)) {
            throw Refusals.invalid(
                    call.at(), "a percentile takes a fraction from 0 to 1, such as 0.95, and one sort key");
        }
        SortKey key = call.orderBy().get(0);
        return new Expression.Percentile(
                bind(key.value(), depth + 1, true),
                key.descending() ? Query.Direction.DESCENDING : Query.Direction.ASCENDING,
                new BigDecimal(fraction.toString()),
                continuous);
    }

    private String groupedLevel(Expr argument) {
        Expr.Column column = scope.asColumn(argument);
        if (column != null && scope.resolve(column) instanceof Expression.LevelValue value) {
            return value.level();
        }
        throw new NeedsPlanner();
    }

    private Expression aggregate(String function, Expr.Call call, int depth) {
        Expr node = call.arguments().get(0);
        if (function.equals("count") && !call.distinct() && isConstant(node) && constant(node, "a value") != null) {
            return Expression.count();
        }
        Expression argument = bind(node, depth + 1, true);
        if (function.equals("median")) {
            return Expression.median(argument);
        }
        Expression.Function kind = call.distinct()
                ? Expression.Function.COUNT_DISTINCT
                : Expression.Function.valueOf(function.toUpperCase(Locale.ROOT));
        return argument instanceof Expression.LevelValue column
                ? new Expression.Aggregate(kind, column.level())
                : new Expression.AggregateOf(kind, argument);
    }
}
