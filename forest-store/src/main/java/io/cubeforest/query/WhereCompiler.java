package io.cubeforest.query;

import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.internal.filter.Comparisons;
import io.cubeforest.query.Expression.Arithmetic;
import io.cubeforest.query.Expression.LevelValue;
import io.cubeforest.query.Expression.Literal;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.RollupSource;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a WHERE condition into a filter on levels. Parts that name no level, such as {@code 1 = 1}, are decided here. */
final class WhereCompiler {
    private final RollupSource source;

    WhereCompiler(RollupSource source) {
        this.source = source;
    }

    Filter of(Condition condition) {
        return of(condition, false);
    }

    private Filter of(Condition condition, boolean negated) {
        if (condition instanceof Condition.And and) {
            return new Filter.And(of(and.operands(), negated));
        }
        if (condition instanceof Condition.Or or) {
            return new Filter.Or(of(or.operands(), negated));
        }
        if (condition instanceof Condition.Not not) {
            return new Filter.Not(of(not.operand(), !negated));
        }
        if (condition instanceof Condition.Compare compare) {
            if (compare.left() instanceof LevelValue level) {
                return new Filter.Compare(name(level), compare.operator(), constant(compare.right()));
            }
            if (compare.right() instanceof LevelValue level) {
                return new Filter.Compare(
                        name(level), Comparisons.mirror(compare.operator()), constant(compare.left()));
            }
            return decided(condition, negated, List.of(compare.left(), compare.right()));
        }
        if (condition instanceof Condition.In in) {
            if (in.operand() instanceof LevelValue level) {
                List<@Nullable Object> literals = new ArrayList<>();
                in.candidates().forEach(candidate -> literals.add(constant(candidate)));
                return new Filter.In(name(level), literals);
            }
            List<Condition> equalities = new ArrayList<>();
            in.candidates().forEach(c -> equalities.add(new Condition.Compare(in.operand(), Filter.Operator.EQUAL, c)));
            return new Filter.Or(of(equalities, negated));
        }
        if (condition instanceof Condition.Like like) {
            return like.operand() instanceof LevelValue level
                    ? new Filter.Like(name(level), like.pattern(), like.escape())
                    : decided(condition, negated, List.of(like.operand()));
        }
        Expression operand = ((Condition.IsNull) condition).operand();
        return operand instanceof LevelValue level
                ? new Filter.IsNull(name(level))
                : decided(condition, negated, List.of(operand));
    }

    private List<Filter> of(List<Condition> conditions, boolean negated) {
        List<Filter> filters = new ArrayList<>(conditions.size());
        conditions.forEach(condition -> filters.add(of(condition, negated)));
        return filters;
    }

    private Filter decided(Condition condition, boolean negated, List<Expression> operands) {
        operands.forEach(this::requireConstant);
        Truth truth = new HavingCompiler(source, noLevels()).of(condition).test(GroupCursor.NONE);
        // Only events for which the whole is true count, so unknown may stand as whichever value keeps them out.
        boolean holds = truth == Truth.UNKNOWN ? negated : truth == Truth.TRUE;
        return holds ? Filter.ALL : Filter.or();
    }

    private String name(LevelValue value) {
        if (source.cube().findMeasure(value.level()).isPresent()) {
            throw new QueryException(
                    Kind.UNSUPPORTED,
                    value,
                    "WHERE cannot test the measure '%s', since single events are not stored; test a total in HAVING, make a level of the field, %s"
                            .formatted(value, ColumnNames.KEEP_EVENTS));
        }
        return ColumnNames.any(source.cube(), value, value.level());
    }

    @Nullable
    Object constant(Expression expression) {
        if (expression instanceof Literal literal) {
            return literal.value();
        }
        requireConstant(expression);
        return noLevels().of(expression).read(GroupCursor.NONE);
    }

    private TermResolver noLevels() {
        return new TermResolver(source.cube(), List.of());
    }

    private void requireConstant(Expression expression) {
        if (expression instanceof Arithmetic arithmetic) {
            requireConstant(arithmetic.left());
            requireConstant(arithmetic.right());
        } else if (expression instanceof LevelValue level) {
            throw new QueryException(
                    Kind.UNSUPPORTED,
                    level,
                    "WHERE compares a bare level with a literal, so '%s' cannot be compared with another level or used in arithmetic; rewrite it, %s"
                            .formatted(name(level), ColumnNames.KEEP_EVENTS));
        } else if (!(expression instanceof Literal)) {
            throw new QueryException(
                    Kind.INVALID,
                    expression,
                    "WHERE tests events, so it cannot use %s; move it to HAVING".formatted(expression));
        }
    }
}
