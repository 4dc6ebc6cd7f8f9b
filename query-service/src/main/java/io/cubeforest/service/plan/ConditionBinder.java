package io.cubeforest.service.plan;

import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.rollup.Filter.Operator;
import io.cubeforest.sql.Literals;
import io.cubeforest.sql.Token;
import io.cubeforest.sql.TokenCursor;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import net.sf.jsqlparser.expression.BinaryExpression;
import net.sf.jsqlparser.expression.NotExpression;
import net.sf.jsqlparser.expression.operators.conditional.AndExpression;
import net.sf.jsqlparser.expression.operators.conditional.OrExpression;
import net.sf.jsqlparser.expression.operators.relational.Between;
import net.sf.jsqlparser.expression.operators.relational.ComparisonOperator;
import net.sf.jsqlparser.expression.operators.relational.InExpression;
import net.sf.jsqlparser.expression.operators.relational.IsNullExpression;
import net.sf.jsqlparser.expression.operators.relational.LikeExpression;
import net.sf.jsqlparser.expression.operators.relational.ParenthesedExpressionList;
import net.sf.jsqlparser.schema.Column;

/** Turns the nodes of WHERE and HAVING into conditions, and moves the cursor over their tokens. */
record ConditionBinder(TokenCursor cursor, ExpressionBinder expressions, SourceMap sourceMap) {
    private static final int DEPTH_MAX = 200;
    private static final Map<String, Operator> OPERATORS = Map.of(
            "=", Operator.EQUAL,
            "<>", Operator.NOT_EQUAL,
            "!=", Operator.NOT_EQUAL,
            "<", Operator.LESS,
            "<=", Operator.LESS_OR_EQUAL,
            ">", Operator.GREATER,
            ">=", Operator.GREATER_OR_EQUAL);

    Condition read(Object node) {
        return read(node, 0);
    }

    private Condition read(Object node, int depth) {
        if (depth > DEPTH_MAX) {
            throw cursor.overLimit("a condition is nested too deeply");
        }
        if (node instanceof AndExpression and) {
            return new Condition.And(chain(and, "AND", depth));
        }
        if (node instanceof OrExpression or) {
            return new Condition.Or(chain(or, "OR", depth));
        }
        if (node instanceof NotExpression not) {
            cursor.expect("NOT");
            return new Condition.Not(read(not.getExpression(), depth + 1));
        }
        if (node instanceof ParenthesedExpressionList<?> list && list.size() == 1) {
            cursor.expect("(");
            Condition inner = read(list.get(0), depth + 1);
            cursor.expect(")");
            return inner;
        }
        return test(node);
    }

    /** Reads a run of one connective. The tree leans left and is as deep as the run is long, so this does not recurse. */
    private List<Condition> chain(BinaryExpression top, String connective, int depth) {
        Deque<Object> nodes = new ArrayDeque<>();
        Object left = top;
        while (top.getClass().isInstance(left)) {
            nodes.push(((BinaryExpression) left).getRightExpression());
            left = ((BinaryExpression) left).getLeftExpression();
        }
        List<Condition> operands = new ArrayList<>();
        operands.add(read(left, depth + 1));
        for (Object node : nodes) {
            cursor.expect(connective);
            operands.add(read(node, depth + 1));
        }
        return operands;
    }

    private Condition test(Object node) {
        Token first = cursor.peek();
        if (node instanceof ComparisonOperator comparison) {
            Expression left = expressions.read(comparison.getLeftExpression());
            Operator operator = cursor.peek().kind() == Token.Kind.SYNTAX
                    ? OPERATORS.get(cursor.peek().text())
                    : null;
            if (operator == null) {
                throw cursor.unexpected();
            }
            cursor.take();
            return sourceMap.record(
                    first, new Condition.Compare(left, operator, expressions.read(comparison.getRightExpression())));
        }
        if (node instanceof Between between) {
            Expression operand = expressions.read(between.getLeftExpression());
            boolean negated = keyword("BETWEEN");
            Expression low = expressions.read(between.getBetweenExpressionStart());
            cursor.expect("AND");
            Expression high = expressions.read(between.getBetweenExpressionEnd());
            Condition range = new Condition.And(List.of(
                    sourceMap.record(first, new Condition.Compare(operand, Operator.GREATER_OR_EQUAL, low)),
                    sourceMap.record(first, new Condition.Compare(operand, Operator.LESS_OR_EQUAL, high))));
            return negatedIf(negated, range);
        }
        if (node instanceof InExpression in) {
            Expression operand = expressions.read(in.getLeftExpression());
            return negatedIf(
                    keyword("IN"),
                    sourceMap.record(first, new Condition.In(operand, candidates(in.getRightExpression()))));
        }
        if (node instanceof LikeExpression like) {
            Expression operand = expressions.read(like.getLeftExpression());
            return negatedIf(keyword("LIKE"), sourceMap.record(first, pattern(operand)));
        }
        if (node instanceof IsNullExpression isNull) {
            Expression operand = expressions.read(isNull.getLeftExpression());
            cursor.expect("IS");
            return negatedIf(keyword("NULL"), new Condition.IsNull(operand));
        }
        if (node instanceof Column && first.kind() == Token.Kind.LITERAL && first.value() instanceof Boolean holds) {
            cursor.take();
            return holds ? Condition.TRUE : Condition.FALSE;
        }
        if (cursor.peek(1).is("IS")) {
            throw cursor.unexpected();
        }
        throw cursor.invalid(first, "a condition needs a comparison, BETWEEN, IN, LIKE or IS NULL");
    }

    /** Moves over a keyword and any NOT before it, and tells whether there was one. */
    private boolean keyword(String keyword) {
        boolean negated = cursor.accept("NOT");
        cursor.expect(keyword);
        return negated;
    }

    private List<Expression> candidates(Object node) {
        if (!(node instanceof ParenthesedExpressionList<?> list)) {
            throw cursor.invalid(cursor.peek(), "IN needs a list in parentheses");
        }
        List<Expression> candidates = new ArrayList<>();
        cursor.expect("(");
        expressions.commaSeparated(list, item -> candidates.add(expressions.read(item)));
        // Normalizing shows the parser only the first item of a plain list.
        while (cursor.accept(",")) {
            candidates.add(expressions.atom());
        }
        cursor.expect(")");
        return candidates;
    }

    private Condition pattern(Expression operand) {
        if (cursor.peek().isValue()
                && expressions.value(cursor.peek()) == null
                && !cursor.peek(1).is("ESCAPE")) {
            return new Condition.Compare(operand, Operator.EQUAL, expressions.atom());
        }
        String pattern = text("the pattern of LIKE");
        Character escape = null;
        if (cursor.accept("ESCAPE")) {
            int at = cursor.peek().start();
            String given = text("ESCAPE");
            escape = cursor.positions().locate(at, () -> Literals.escape(given));
        }
        return new Condition.Like(operand, pattern, escape);
    }

    private String text(String what) {
        Token token = cursor.take();
        if (token.isValue() && expressions.value(token) instanceof String text) {
            return text;
        }
        throw cursor.invalid(token, what + " must be text in single quotes, or a parameter that is text");
    }

    private static Condition negatedIf(boolean negated, Condition condition) {
        return negated ? new Condition.Not(condition) : condition;
    }
}
