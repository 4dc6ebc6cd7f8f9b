package io.cubeforest.service.plan;

import io.cubeforest.error.Names;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Expression.Arithmetic;
import io.cubeforest.query.Expression.Literal;
import io.cubeforest.query.Expression.Operator;
import io.cubeforest.sql.Token;
import io.cubeforest.sql.TokenCursor;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import net.sf.jsqlparser.expression.BinaryExpression;
import net.sf.jsqlparser.expression.Function;
import net.sf.jsqlparser.expression.SignedExpression;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;
import net.sf.jsqlparser.schema.Column;
import org.jspecify.annotations.Nullable;

/** Turns the nodes that stand for values into expressions, and moves the cursor over their tokens. */
record ExpressionBinder(TokenCursor cursor, Scope scope, List<@Nullable Object> parameters, SourceMap sourceMap) {
    private static final int DEPTH_MAX = 200;
    private static final List<String> FUNCTIONS = List.of("count", "sum", "avg", "min", "max", "grouping");
    private static final Map<String, Operator> OPERATORS =
            Map.of("+", Operator.ADD, "-", Operator.SUBTRACT, "*", Operator.MULTIPLY, "/", Operator.DIVIDE);

    Expression read(Object node) {
        return read(node, 0);
    }

    private Expression read(Object node, int depth) {
        if (depth > DEPTH_MAX) {
            throw cursor.overLimit("an expression is limited to " + DEPTH_MAX + " operators in a row");
        }
        Token first = cursor.peek();
        if (node instanceof Column) {
            return atom();
        }
        if (node instanceof Function) {
            return sourceMap.record(first, call());
        }
        if (node instanceof ParenthesedExpressionList<?> list && list.size() == 1) {
            cursor.expect("(");
            Expression inner = read(list.get(0), depth + 1);
            cursor.expect(")");
            return inner;
        }
        if (node instanceof SignedExpression signed && (cursor.accept("-") || cursor.accept("+"))) {
            return sourceMap.record(first, signed(first.is("-"), read(signed.getExpression(), depth + 1)));
        }
        if (node instanceof BinaryExpression binary && OPERATORS.containsKey(binary.getStringExpression())) {
            Expression left = read(binary.getLeftExpression(), depth + 1);
            cursor.expect(binary.getStringExpression());
            Expression right = read(binary.getRightExpression(), depth + 1);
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

    private Expression call() {
        Token name = cursor.takeName();
        String function = name.text().toLowerCase(Locale.ROOT);
        if (name.qualifier() != null || !FUNCTIONS.contains(function)) {
            throw cursor.unsupported(
                    name,
                    "the function '%s' is not supported; %s".formatted(name.text(), Names.hint(function, FUNCTIONS)));
        }
        cursor.expect("(");
        Token argument = cursor.peek();
        Expression call = function.equals("grouping") ? grouping() : aggregate(function);
        if (call == null || !cursor.accept(")")) {
            throw cursor.unsupported(
                    argument,
                    "%s takes the name of one measure or level; single events are not stored, so a formula over them must be a measure in the cube file"
                            .formatted(function));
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

    private @Nullable Expression aggregate(String function) {
        Token first = cursor.peek();
        boolean count = function.equals("count");
        if (count && (first.is("*") || (first.isValue() && value(first) != null))) {
            cursor.take();
            return Expression.count();
        }
        boolean distinct = cursor.accept("DISTINCT");
        if (distinct && !count) {
            throw cursor.unsupported(
                    first, function + "(DISTINCT) is not supported; only count takes DISTINCT, of a level");
        }
        boolean wrapped = cursor.accept("(");
        if (!cursor.peek().isName() || cursor.peek(1).is("(")) {
            return null;
        }
        String field = scope.field(cursor.take());
        if (wrapped && !cursor.accept(")")) {
            return null;
        }
        return new Expression.Aggregate(
                distinct
                        ? Expression.Function.COUNT_DISTINCT
                        : Expression.Function.valueOf(function.toUpperCase(Locale.ROOT)),
                field);
    }
}
