package io.cubeforest.service.plan;

import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.rollup.Filter.Operator;
import io.cubeforest.sql.Literals;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.tree.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Turns the nodes of WHERE and HAVING into conditions. */
record ConditionBinder(ExpressionBinder expressions, SourceMap sourceMap) {
    private static final Map<String, Operator> OPERATORS = Map.of(
            "=", Operator.EQUAL,
            "<>", Operator.NOT_EQUAL,
            "<", Operator.LESS,
            "<=", Operator.LESS_OR_EQUAL,
            ">", Operator.GREATER,
            ">=", Operator.GREATER_OR_EQUAL);

    Condition bind(Expr node) {
        if (node instanceof Expr.And and) {
            return new Condition.And(bindAll(and.operands()));
        }
        if (node instanceof Expr.Or or) {
            return new Condition.Or(bindAll(or.operands()));
        }
        return node instanceof Expr.Not not ? new Condition.Not(bind(not.operand())) : test(node);
    }

    private List<Condition> bindAll(List<Expr> nodes) {
        List<Condition> conditions = new ArrayList<>();
        for (Expr node : nodes) {
            conditions.add(bind(node));
        }
        return conditions;
    }

    private Condition test(Expr node) {
        if (node instanceof Expr.Operator comparison && OPERATORS.containsKey(comparison.symbol())) {
            return compare(
                    comparison.operands().get(0),
                    OPERATORS.get(comparison.symbol()),
                    comparison.operands().get(1));
        }
        if (node instanceof Expr.Between between) {
            return new Condition.And(List.of(
                    compare(between.operand(), Operator.GREATER_OR_EQUAL, between.low()),
                    compare(between.operand(), Operator.LESS_OR_EQUAL, between.high())));
        }
        if (node instanceof Expr.In in) {
            return sourceMap.record(
                    in.operand(),
                    new Condition.In(
                            expressions.bind(in.operand()),
                            in.candidates().stream().map(expressions::bind).toList()));
        }
        if (node instanceof Expr.Like like && !like.ignoreCase()) {
            return sourceMap.record(like.operand(), like(like));
        }
        if (node instanceof Expr.IsNull isNull) {
            return new Condition.IsNull(expressions.bind(isNull.operand()));
        }
        if (node instanceof Expr.Literal literal && literal.value() instanceof Boolean holds) {
            return holds ? Condition.TRUE : Condition.FALSE;
        }
        String needs = "a condition needs a comparison, BETWEEN, IN, LIKE or IS NULL";
        throw node instanceof Expr.Column ? Refusals.invalid(node.at(), needs) : new NeedsPlanner();
    }

    private Condition compare(Expr left, Operator operator, Expr right) {
        return sourceMap.record(left, new Condition.Compare(expressions.bind(left), operator, expressions.bind(right)));
    }

    private Condition like(Expr.Like like) {
        Expression operand = expressions.bind(like.operand());
        if (like.escape() == null && expressions.constant(like.pattern(), "the pattern of LIKE") == null) {
            return new Condition.Compare(operand, Operator.EQUAL, expressions.bind(like.pattern()));
        }
        String pattern = text(like.pattern(), "the pattern of LIKE");
        return new Condition.Like(operand, pattern, like.escape() == null ? null : escape(like.escape()));
    }

    private char escape(Expr escape) {
        try {
            return Literals.escape(text(escape, "ESCAPE"));
        } catch (SqlException e) {
            throw e.at(escape.at());
        }
    }

    private String text(Expr node, String what) {
        if (expressions.constant(node, what) instanceof String text) {
            return text;
        }
        throw Refusals.invalid(node.at(), what + " must be text in single quotes, or a parameter that is text");
    }
}
