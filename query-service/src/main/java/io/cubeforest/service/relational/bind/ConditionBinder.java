package io.cubeforest.service.relational.bind;

import io.cubeforest.service.functions.Scalar;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Operation.Form;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.Coercion;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexNode;

/** Binds the conditions that are syntax of their own, such as BETWEEN, IN and EXISTS. */
final class ConditionBinder {
    private final ExpressionBinder expressions;
    private final Binding binding;
    private final Typing typing;

    ConditionBinder(ExpressionBinder expressions) {
        this.expressions = expressions;
        this.binding = expressions.binding;
        this.typing = binding.typing;
    }

    RexNode bind(Expr condition) {
        if (condition instanceof Expr.And and) {
            return connect(Form.AND, and.operands());
        } else if (condition instanceof Expr.Or or) {
            return connect(Form.OR, or.operands());
        } else if (condition instanceof Expr.Not not) {
            return not(expressions.condition("NOT", not.operand()));
        } else if (condition instanceof Expr.IsNull test) {
            return Typing.test(Form.IS_NULL, typing.known(expressions.bind(test.operand())));
        } else if (condition instanceof Expr.IsBoolean test) {
            RexNode operand = expressions.condition(test.value() ? "IS TRUE" : "IS FALSE", test.operand());
            return Typing.test(Form.IS_TRUE, test.value() ? operand : not(operand));
        } else if (condition instanceof Expr.IsDistinct test) {
            List<RexNode> pair = expressions.bindAll(List.of(test.left(), test.right()));
            List<RexNode> comparable = Terms.operands(typing.operator("=", pair.get(0), pair.get(1)));
            return not(Terms.call(Form.NOT_DISTINCT, SqlType.BOOL, typing.unify("IS DISTINCT FROM", comparable)));
        } else if (condition instanceof Expr.Between between) {
            RexNode operand = expressions.bind(between.operand());
            return Typing.test(
                    Form.AND,
                    typing.operator(">=", operand, expressions.bind(between.low())),
                    typing.operator("<=", operand, expressions.bind(between.high())));
        } else if (condition instanceof Expr.In in) {
            return bindIn(in);
        } else if (condition instanceof Expr.Like like) {
            return bindLike(like);
        } else if (condition instanceof Expr.ArrayComparison comparison) {
            return bindArrayComparison(comparison);
        } else if (condition instanceof Expr.QueryComparison comparison) {
            return comparison.operand() instanceof Expr.Row row
                    ? bindRowIn(row, comparison)
                    : bindQueryComparison(comparison);
        } else if (condition instanceof Expr.Exists exists) {
            ExpressionBinder.Subquery subquery = expressions.subquery(exists.query(), -1);
            return subquery.call(Operation.Gives.EXISTENCE, subquery.relation().rows(), SqlType.BOOL);
        } else if (condition instanceof Expr.Operator operator
                && operator.operands().size() == 2) {
            return compareRows(
                    operator.operands().get(0),
                    operator.symbol(),
                    operator.operands().get(1));
        }
        throw SqlState.FEATURE_NOT_SUPPORTED.error("a whole row can only be compared; name its columns");
    }

    private static RexNode not(RexNode operand) {
        return Terms.operation(operand) == Form.NOT ? Terms.operands(operand).get(0) : Typing.test(Form.NOT, operand);
    }

    private RexNode connect(Form connective, List<Expr> operands) {
        List<RexNode> bound = new ArrayList<>();
        operands.forEach(operand -> bound.add(expressions.condition(connective.name(), operand)));
        return Terms.call(connective, SqlType.BOOL, bound);
    }

    private RexNode bindIn(Expr.In in) {
        if (in.operand() instanceof Expr.Row) {
            return Terms.call(
                    Form.OR,
                    SqlType.BOOL,
                    in.candidates().stream()
                            .map(candidate -> compareRows(in.operand(), "=", candidate))
                            .toList());
        }
        RexNode operand = expressions.bind(in.operand());
        List<RexNode> candidates = expressions.bindAll(in.candidates());
        List<SqlType> types = new ArrayList<>(List.of(Terms.type(operand)));
        types.addAll(Terms.types(candidates));
        boolean alike = types.stream()
                        .filter(type -> type != SqlType.UNKNOWN)
                        .map(SqlType::category)
                        .distinct()
                        .count()
                <= 1;
        if (!alike || candidates.size() == 1 || candidates.stream().anyMatch(Terms::readsRow)) {
            return Terms.call(
                    Form.OR,
                    SqlType.BOOL,
                    candidates.stream()
                            .map(candidate -> typing.operator("=", operand, candidate))
                            .toList());
        }
        SqlType common = Coercion.common("IN", types);
        return quantified(
                operand,
                "=",
                false,
                common,
                type -> Terms.call(
                        Form.ARRAY,
                        SqlType.ANYARRAY,
                        candidates.stream()
                                .map(candidate -> typing.cast(typing.cast(candidate, common), type))
                                .toList()));
    }

    private RexNode bindLike(Expr.Like like) {
        Expr escape = like.escape() == null && binding.dialect == Dialect.NATIVE
                ? new Expr.Literal("", -1, like.at())
                : like.escape();
        Expr pattern = escape == null
                ? like.pattern()
                : new Expr.Call("like_escape", List.of(like.pattern(), escape), like.at());
        return typing.operator(
                like.ignoreCase() ? "~~*" : "~~", expressions.bind(like.operand()), expressions.bind(pattern));
    }

    private RexNode bindArrayComparison(Expr.ArrayComparison comparison) {
        RexNode operand = expressions.bind(comparison.operand());
        RexNode array = expressions.bind(comparison.array());
        SqlType element = Terms.type(array) == SqlType.UNKNOWN
                ? SqlType.UNKNOWN
                : Terms.type(array).element();
        return quantified(
                operand, comparison.symbol(), comparison.all(), element, type -> typing.cast(array, type.array()));
    }

    private RexNode bindQueryComparison(Expr.QueryComparison comparison) {
        RexNode operand = expressions.bind(comparison.operand());
        ExpressionBinder.Subquery subquery = expressions.subquery(comparison.query(), 1);
        Relation relation = subquery.relation();
        return quantified(
                operand,
                comparison.symbol(),
                comparison.all(),
                relation.fields().get(0).type(),
                type -> subquery.call(
                        Operation.Gives.SET,
                        binding.algebra.distinct(expressions
                                .queries
                                .cast(relation, List.of(type))
                                .rows()),
                        SqlType.ANYARRAY));
    }

    /** Compares a value with a list, which is made once the operator has chosen the type of its elements. */
    private RexNode quantified(
            RexNode operand, String symbol, boolean all, SqlType element, Function<SqlType, RexNode> list) {
        if (all && symbol.equals("<>")) {
            return not(quantified(operand, "=", false, element, list));
        }
        Scalar operator = binding.catalog.functions().operator(symbol, List.of(Terms.type(operand), element));
        if (operator.signature().result() != SqlType.BOOL) {
            throw SqlState.WRONG_OBJECT_TYPE.error("ANY and ALL need an operator that gives a boolean");
        }
        List<SqlType> types = operator.signature().parameters();
        return Terms.call(
                new Operation.Quantified(operator, all),
                SqlType.BOOL,
                typing.cast(operand, types.get(0)),
                list.apply(types.get(1)));
    }

    private RexNode bindRowIn(Expr.Row row, Expr.QueryComparison comparison) {
        if (!comparison.symbol().equals(comparison.all() ? "<>" : "=")) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("a row can be compared with a subquery only by IN and NOT IN");
        }
        ExpressionBinder.Subquery subquery =
                expressions.subquery(comparison.query(), row.fields().size());
        RelNode rows = subquery.relation().rows();
        List<RexNode> left = expressions.bindAll(row.fields());
        List<RexNode> right = Terms.columns(rows);
        for (int i = 0; i < left.size(); i++) {
            List<RexNode> pair = typing.unify("IN", List.of(left.get(i), right.get(i)));
            left.set(i, pair.get(0));
            right.set(i, pair.get(1));
        }
        RelNode lists = binding.algebra.project(rows, List.of(Terms.call(Form.ARRAY, SqlType.ANYARRAY, right)));
        RexNode in = Typing.test(
                Form.ROW_IN,
                Terms.call(Form.ARRAY, SqlType.ANYARRAY, left),
                subquery.call(Operation.Gives.SET, binding.algebra.distinct(lists), SqlType.ANYARRAY));
        return comparison.all() ? not(in) : in;
    }

    private RexNode compareRows(Expr first, String symbol, Expr second) {
        if (!(first instanceof Expr.Row leftRow && second instanceof Expr.Row rightRow)
                || !Set.of("=", "<>", "<", "<=", ">", ">=").contains(symbol)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("a row can only be compared with another row");
        }
        List<RexNode> left = expressions.bindAll(leftRow.fields());
        List<RexNode> right = expressions.bindAll(rightRow.fields());
        if (left.size() != right.size() || left.isEmpty()) {
            throw SqlState.SYNTAX_ERROR.error("unequal number of entries in row expressions");
        }
        int last = left.size() - 1;
        RexNode rest = typing.operator(symbol.equals("<>") ? "=" : symbol, left.get(last), right.get(last));
        for (int i = last - 1; i >= 0; i--) {
            rest = Typing.test(Form.AND, typing.operator("=", left.get(i), right.get(i)), rest);
            if (!symbol.equals("=") && !symbol.equals("<>")) {
                rest = Typing.test(Form.OR, typing.operator(symbol.substring(0, 1), left.get(i), right.get(i)), rest);
            }
        }
        return symbol.equals("<>") ? not(rest) : rest;
    }
}
