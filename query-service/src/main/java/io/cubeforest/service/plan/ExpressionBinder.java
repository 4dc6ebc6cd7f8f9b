package io.cubeforest.service.plan;

import io.cubeforest.error.Names;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Expression.Arithmetic;
import io.cubeforest.query.Expression.Literal;
import io.cubeforest.query.Expression.Operator;
import io.cubeforest.query.Query;
import io.cubeforest.sql.Token;
import io.cubeforest.sql.TokenCursor;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import net.sf.jsqlparser.expression.AnalyticExpression;
import net.sf.jsqlparser.expression.BinaryExpression;
import net.sf.jsqlparser.expression.Function;
import net.sf.jsqlparser.expression.SignedExpression;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;
import net.sf.jsqlparser.schema.Column;
import org.jspecify.annotations.Nullable;

/** Turns the nodes that stand for values into expressions, and moves the cursor over their tokens. */
record ExpressionBinder(TokenCursor cursor, Scope scope, List<@Nullable Object> parameters, SourceMap sourceMap) {
    private static final int DEPTH_MAX = 200;
    private static final List<String> FUNCTIONS = List.of("count", "sum", "avg", "min", "max", "median", "grouping");
    private static final List<String> PERCENTILES = List.of("percentile_cont", "percentile_disc");
    private static final Map<String, Operator> OPERATORS =
            Map.of("+", Operator.ADD, "-", Operator.SUBTRACT, "*", Operator.MULTIPLY, "/", Operator.DIVIDE);

    Expression read(Object node) {
        return read(node, 0, false);
    }

    /** Inside an aggregate, a name is never an alias. */
    private Expression read(Object node, int depth, boolean aggregated) {
        if (depth > DEPTH_MAX) {
            throw cursor.overLimit("an expression is limited to " + DEPTH_MAX + " operators in a row");
        }
        Token first = cursor.peek();
        if (node instanceof Column) {
            return aggregated && first.isName()
                    ? sourceMap.record(first, Expression.column(scope.field(cursor.take())))
                    : atom();
        }
        if (node instanceof Function function) {
            return sourceMap.record(first, call(function, depth));
        }
        if (node instanceof AnalyticExpression ordered
                && PERCENTILES.contains(first.text().toLowerCase(Locale.ROOT))) {
            return sourceMap.record(first, percentile(ordered, depth));
        }
        if (node instanceof ParenthesedExpressionList<?> list && list.size() == 1) {
            cursor.expect("(");
            Expression inner = read(list.get(0), depth + 1, aggregated);
            cursor.expect(")");
            return inner;
        }
        if (node instanceof SignedExpression signed && (cursor.accept("-") || cursor.accept("+"))) {
            return sourceMap.record(first, signed(first.is("-"), read(signed.getExpression(), depth + 1, aggregated)));
        }
        if (node instanceof BinaryExpression binary && OPERATORS.containsKey(binary.getStringExpression())) {
            Expression left = read(binary.getLeftExpression(), depth + 1, aggregated);
            cursor.expect(binary.getStringExpression());
            Expression right = read(binary.getRightExpression(), depth + 1, aggregated);
            return sourceMap.record(first, new Arithmetic(left, OPERATORS.get(binary.getStringExpression()), right));
        }
        throw cursor.unsupported(
                first, "only a level, a literal, an aggregate or arithmetic can stand here, not a condition or a list");
    }

    /** Reads one name, literal or parameter. */
    Expression atom() {
        if (cursor.peek().isName()) {
            Token name = cursor.take();
            return sourceMap.record(name, scope.resolve(name));
        }
        if (!cursor.peek().isValue()) {
            throw cursor.unexpected();
        }
        Token token = cursor.take();
        if (value(token) instanceof Boolean) {
            throw cursor.invalid(token, "values are text or numbers; for the text, write it in single quotes");
        }
        return sourceMap.record(token, new Literal(value(token)));
    }

    @Nullable
    Object value(Token token) {
        return token.kind() == Token.Kind.PARAMETER && token.value() instanceof Integer number
                ? parameters.get(number)
                : token.value();
    }

    <T> void commaSeparated(List<T> nodes, Consumer<T> reader) {
        for (int i = 0; i < nodes.size(); i++) {
            if (i > 0) {
                cursor.expect(",");
            }
            reader.accept(nodes.get(i));
        }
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

    private Expression percentile(AnalyticExpression node, int depth) {
        boolean continuous = cursor.takeName().text().equalsIgnoreCase(PERCENTILES.get(0));
        cursor.expect("(");
        Token fraction = cursor.take();
        if (!fraction.isValue() || !(value(fraction) instanceof Number number)) {
            throw cursor.invalid(fraction, "a percentile takes a fraction from 0 to 1, such as 0.95");
        }
        List.of(")", "WITHIN", "GROUP", "(", "ORDER", "BY").forEach(cursor::expect);
        Expression argument = read(node.getOrderByElements().get(0).getExpression(), depth + 1, true);
        boolean descending = !cursor.accept("ASC") && cursor.accept("DESC");
        cursor.expect(")");
        return new Expression.Percentile(
                argument,
                descending ? Query.Direction.DESCENDING : Query.Direction.ASCENDING,
                new BigDecimal(number.toString()),
                continuous);
    }

    private Expression call(Function node, int depth) {
        Token name = cursor.takeName();
        String function = name.text().toLowerCase(Locale.ROOT);
        if (name.qualifier() != null || !FUNCTIONS.contains(function)) {
            throw cursor.unsupported(
                    name,
                    "the function '%s' is not supported; %s".formatted(name.text(), Names.hint(function, FUNCTIONS)));
        }
        cursor.expect("(");
        Token argument = cursor.peek();
        Expression call = function.equals("grouping") ? grouping() : aggregate(function, node, depth);
        if (call == null || !cursor.accept(")")) {
            throw cursor.unsupported(argument, function + " takes one column or formula");
        }
        return call;
    }

    private Expression grouping() {
        List<String> levels = new ArrayList<>();
        do {
            Token name = cursor.takeName();
            if (!(scope.resolve(name) instanceof Expression.LevelValue value)) {
                throw cursor.invalid(name, "GROUPING takes grouped levels");
            }
            levels.add(value.level());
        } while (cursor.accept(","));
        return new Expression.Grouping(levels);
    }

    private @Nullable Expression aggregate(String function, Function node, int depth) {
        Token first = cursor.peek();
        boolean count = function.equals("count");
        if (count
                && (first.is("*")
                        || (first.isValue()
                                && value(first) != null
                                && cursor.peek(1).is(")")))) {
            cursor.take();
            return Expression.count();
        }
        boolean distinct = cursor.accept("DISTINCT");
        if (distinct && !count) {
            throw cursor.unsupported(first, function + "(DISTINCT) is not supported; only count takes DISTINCT");
        }
        if (node.getParameters() == null
                || node.getParameters().size() != 1
                || cursor.peek().is(")")
                || cursor.peek().is("*")) {
            return null;
        }
        // The tree has lost the parentheses around a lone column.
        boolean wrapped = node.getParameters().get(0) instanceof Column && cursor.accept("(");
        Expression argument = read(node.getParameters().get(0), depth + 1, true);
        if (wrapped && !cursor.accept(")")) {
            return null;
        }
        if (function.equals("median")) {
            return Expression.median(argument);
        }
        Expression.Function kind = distinct
                ? Expression.Function.COUNT_DISTINCT
                : Expression.Function.valueOf(function.toUpperCase(Locale.ROOT));
        return argument instanceof Expression.LevelValue column
                ? new Expression.Aggregate(kind, column.level())
                : new Expression.AggregateOf(kind, argument);
    }
}
