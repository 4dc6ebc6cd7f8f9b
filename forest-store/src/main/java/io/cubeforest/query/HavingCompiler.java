package io.cubeforest.query;

import io.cubeforest.cube.Level;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.internal.filter.Comparisons;
import io.cubeforest.internal.text.LikePattern;
import io.cubeforest.internal.values.ValueOrder;
import io.cubeforest.query.Expression.Aggregate;
import io.cubeforest.query.Expression.LevelValue;
import io.cubeforest.query.Expression.Literal;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Filter.Operator;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.rollup.RollupSource;
import java.math.BigDecimal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks a HAVING condition and makes a test of it. Literals are read as they are in WHERE. */
final class HavingCompiler {
    private static final int NUMBER_CHARS_MAX = 100;

    @FunctionalInterface
    interface Test {
        Truth test(GroupCursor group);
    }

    private final RollupSource source;
    private final TermResolver terms;

    HavingCompiler(RollupSource source, TermResolver terms) {
        this.source = source;
        this.terms = terms;
    }

    Test of(Condition condition) {
        if (condition instanceof Condition.And and) {
            return junction(and.operands(), Truth.FALSE);
        }
        if (condition instanceof Condition.Or or) {
            return junction(or.operands(), Truth.TRUE);
        }
        if (condition instanceof Condition.Not not) {
            Test operand = of(not.operand());
            return group -> operand.test(group).not();
        }
        if (condition instanceof Condition.Compare compare) {
            return compare(compare, compare.left(), compare.operator(), compare.right());
        }
        if (condition instanceof Condition.In in) {
            return decidedBy(
                    Truth.TRUE,
                    in.candidates().stream()
                            .map(candidate -> compare(in, in.operand(), Operator.EQUAL, candidate))
                            .toList());
        }
        if (condition instanceof Condition.Like like) {
            return like(like);
        }
        Term operand = terms.of(((Condition.IsNull) condition).operand());
        return group -> Truth.of(operand.read(group) == null);
    }

    private Test junction(List<Condition> operands, Truth decisive) {
        terms.charge(operands.size());
        return decidedBy(decisive, operands.stream().map(this::of).toList());
    }

    private static Test decidedBy(Truth decisive, List<Test> operands) {
        return group -> {
            Truth result = decisive.not();
            for (Test operand : operands) {
                Truth truth = operand.test(group);
                if (truth == decisive) {
                    return decisive;
                }
                result = truth == Truth.UNKNOWN ? truth : result;
            }
            return result;
        };
    }

    private Test like(Condition.Like like) {
        Term operand = terms.of(like.operand());
        if (operand.type() != null && !operand.isText()) {
            throw new QueryException(
                    Kind.INVALID, like, "LIKE needs text, but " + like.operand() + " is " + operand.kind());
        }
        LikePattern pattern = new LikePattern(like.pattern(), like.escape());
        return group -> operand.read(group) instanceof String text ? Truth.of(pattern.matches(text)) : Truth.UNKNOWN;
    }

    private Test compare(Condition part, Expression left, Operator operator, Expression right) {
        Comparison checked = check(part, left, operator, right);
        return group -> {
            Object a = checked.first().read(group);
            Object b = checked.second().read(group);
            return a == null || b == null
                    ? Truth.UNKNOWN
                    : Truth.of(Comparisons.holds(checked.condition().operator(), ValueOrder.compare(a, b)));
        };
    }

    /** A comparison whose literal, if it has one, is on the right and of the left's type; and the terms of its sides. */
    record Comparison(Condition.Compare condition, Term first, Term second) {}

    /** Refuses a comparison of values of different kinds. */
    Comparison check(Condition part, Expression left, Operator operator, Expression right) {
        if (left instanceof Literal && !(right instanceof Literal)) {
            return check(part, right, Comparisons.mirror(operator), left);
        }
        Term first = terms.of(left);
        Term second = terms.of(right);
        Expression other = right;
        if (first.type() != null && second.type() != null) {
            if (right instanceof Literal literal) {
                Literal suited = first.isTimestamp()
                        ? timestamp(part, left, literal)
                        : suited(part, left, first, operator, literal);
                second = first.isTimestamp() ? Term.timestamp(group -> suited.value()) : Scalars.constant(suited);
                other = suited;
            }
            if (!first.kind().equals(second.kind())) {
                throw new QueryException(
                        Kind.INVALID,
                        part,
                        "cannot compare %s with %s: one is %s and the other %s"
                                .formatted(
                                        left,
                                        right,
                                        (first.isNumber() ? second : first).kind(),
                                        (first.isNumber() ? first : second).kind()));
            }
        }
        return new Comparison(new Condition.Compare(left, operator, other), first, second);
    }

    private Literal timestamp(Condition part, Expression other, Literal literal) {
        return new Literal(Timestamps.parse(
                        String.valueOf(literal.value()), source.cube().timeZone())
                .orElseThrow(() -> new QueryException(
                        Kind.INVALID,
                        part,
                        "cannot compare %s with %s: a timestamp is spelled like '2024-03-01', '2024-03-01 13:05' or '2024-03-01T13:05:09.25+01:00'"
                                .formatted(other, literal))));
    }

    /** Returns a literal as the type of what it is compared with, where that can be read in only one way. */
    private Literal suited(Condition part, Expression other, Term otherTerm, Operator operator, Literal literal) {
        String level = levelOf(other);
        if (level != null && source.cube().findLevel(level).map(Level::unit).isPresent()) {
            try {
                source.explain(
                        new Rollup(new Filter.Compare(level, operator, literal.value()), List.of(), List.of()),
                        Budget.DEFAULT);
            } catch (CubeforestException e) {
                throw new QueryException(e.kind(), part, String.valueOf(e.getMessage()));
            }
        }
        Object value = Scalars.constant(literal).read(GroupCursor.NONE);
        try {
            if (!otherTerm.isText() && value instanceof String text && text.length() <= NUMBER_CHARS_MAX) {
                return new Literal(new BigDecimal(text));
            }
            boolean equality = operator == Operator.EQUAL || operator == Operator.NOT_EQUAL;
            if (otherTerm.isText() && equality && value instanceof Number) {
                return new Literal(Long.toString(ValueOrder.decimal(value).longValueExact()));
            }
        } catch (NumberFormatException | ArithmeticException expected) {
            // The caller refuses the literal for its type.
        }
        return literal;
    }

    /** Returns the level whose values an expression has, if there is one. */
    private @Nullable String levelOf(Expression expression) {
        if (expression instanceof Aggregate aggregate
                && (aggregate.function() == Expression.Function.MIN || aggregate.function() == Expression.Function.MAX)
                && source.cube().findLevel(aggregate.name()).isPresent()) {
            return aggregate.name();
        }
        return expression instanceof LevelValue value ? value.level() : null;
    }
}
