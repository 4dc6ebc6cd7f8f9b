package io.cubeforest.service.relational.read;

import static java.util.Objects.requireNonNull;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.service.relational.algebra.Formulas;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Restriction;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.relational.exec.Evaluator;
import io.cubeforest.service.relational.exec.Execution;
import io.cubeforest.service.relational.exec.ExpressionCompiler;
import io.cubeforest.service.relational.schema.CubeTable;
import io.cubeforest.service.relational.schema.Field;
import io.cubeforest.service.relational.schema.Periods;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.SqlException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/** Turns restrictions and formulas into what makes the store's conditions and expressions, once their constants are known. */
public final class RestrictionCompiler {
    /** The most values, and characters in them, of a list that a plan assumed to be short. It must travel between nodes. */
    private static final int LISTED_VALUES_MAX = 10_000;

    private static final int LISTED_CHARS_MAX = 200_000;

    /** Makes a condition. Only events that pass {@code context} matter. */
    @FunctionalInterface
    interface Test {
        Condition of(Execution run, Filter context);
    }

    final Cube cube;
    private final List<Field> fields;
    private final ExpressionCompiler expressions;
    private final Dialect dialect;

    public RestrictionCompiler(Cube cube, ExpressionCompiler expressions, Dialect dialect) {
        this.cube = cube;
        this.fields = CubeTable.fields(cube);
        this.expressions = expressions;
        this.dialect = dialect;
    }

    Expression column(int index) {
        return Expression.column(fields.get(index).name());
    }

    Function<Execution, Expression> formula(RexNode given) {
        RexNode value = Formulas.withoutWidening(given);
        if (value instanceof RexInputRef reference) {
            Expression column = column(reference.getIndex());
            return run -> column;
        }
        if (!Terms.readsRow(value)) {
            Evaluator constant = expressions.compile(value);
            return run -> new Expression.Literal(StoreValues.toStore(constant.of(run)));
        }
        Expression.Operator operator = requireNonNull(Formulas.operator(value));
        Function<Execution, Expression> left = formula(Terms.operands(value).get(0));
        Function<Execution, Expression> right = formula(Terms.operands(value).get(1));
        return run -> new Expression.Arithmetic(left.apply(run), operator, right.apply(run));
    }

    Test compile(Restriction restriction) {
        if (restriction instanceof Restriction.Junction junction) {
            return junction(
                    junction.all(),
                    junction.operands().stream().map(this::compile).toList());
        } else if (restriction instanceof Restriction.Not not) {
            Test operand = compile(not.operand());
            return (run, context) -> new Condition.Not(operand.of(run, context));
        } else if (restriction instanceof Restriction.Constant constant) {
            Evaluator truth = expressions.compile(constant.condition());
            boolean isOuter = Terms.contains(constant.condition(), Operation.Outer.class);
            return (run, context) -> truth.holds(new Object[0], run) || (isOuter && ReadLog.onlyEstimates(run))
                    ? Condition.TRUE
                    : Condition.FALSE;
        } else if (restriction instanceof Restriction.Compare compare) {
            return estimable(compare.left(), compare.right(), compare(compare));
        } else if (restriction instanceof Restriction.Days days) {
            return estimable(Terms.column(days.column(), SqlType.DATE), days.bound(), days(days));
        } else if (restriction instanceof Restriction.In in) {
            return in(in);
        } else if (restriction instanceof Restriction.Like like) {
            Evaluator pattern = expressions.compile(like.pattern());
            return (run, context) -> pattern.of(run) instanceof String text
                    ? new Condition.Like(column(like.column()), text, '\\')
                    : unknown(like.column());
        } else if (restriction instanceof Restriction.Members members) {
            return members(members);
        }
        Condition isNull = new Condition.IsNull(column(((Restriction.IsNull) restriction).column()));
        return (run, context) -> isNull;
    }

    /** Returns a condition that passes at least the events whose level has one of some values. */
    Condition among(int level, List<?> values) {
        Condition listed = list(
                level,
                values.stream()
                        .filter(value -> value != null && suits(level, value))
                        .toList());
        return values.contains(null) ? new Condition.Or(List.of(listed, new Condition.IsNull(column(level)))) : listed;
    }

    private static Test junction(boolean all, List<Test> operands) {
        Condition decisive = all ? Condition.FALSE : Condition.TRUE;
        return (run, context) -> {
            List<Condition> conditions = new ArrayList<>();
            for (Test operand : operands) {
                Condition condition = operand.of(run, context);
                if (condition.equals(decisive)) {
                    return decisive;
                }
                conditions.add(condition);
            }
            return all ? new Condition.And(conditions) : new Condition.Or(conditions);
        };
    }

    /** An estimate takes a comparison with an enclosing query's column as one that any value passes. */
    private Test estimable(RexNode value, RexNode other, Test test) {
        if (!Terms.contains(other, Operation.Outer.class)) {
            return test;
        }
        Condition any = new Condition.Not(
                new Condition.IsNull(column(Terms.columnsRead(value).nth(0))));
        return (run, context) -> ReadLog.onlyEstimates(run) ? any : test.of(run, context);
    }

    private Test compare(Restriction.Compare compare) {
        int level = compare.left() instanceof RexInputRef reference ? reference.getIndex() : -1;
        Function<Execution, Expression> left = formula(compare.left());
        Function<Execution, Expression> right = formula(compare.right());
        return (run, context) -> {
            Expression other = right.apply(run);
            // PostgreSQL compares any text with a label. Elsewhere the store refuses one that is no period, as a likely
            // mistake.
            if (dialect == Dialect.POSTGRES
                    && other instanceof Expression.Literal literal
                    && !suits(level, literal.value())) {
                throw new Declined(null);
            }
            return new Condition.Compare(left.apply(run), compare.operator(), other);
        };
    }

    private Test days(Restriction.Days days) {
        Expression level = column(days.column());
        Evaluator bound = expressions.compile(days.bound());
        DayRange range = new DayRange(level, days.column(), expressions.compile(days.function()), days.operator());
        boolean bare = days.function() instanceof RexInputRef;
        return (run, context) -> {
            Object value = bound.of(run);
            if (value == null) {
                return unknown(days.column());
            }
            try {
                return bare && suits(days.column(), value)
                        ? new Condition.Compare(level, days.operator(), new Expression.Literal(value))
                        : range.of(value, run);
            } catch (SqlException e) {
                throw new Declined(e);
            }
        };
    }

    private Test in(Restriction.In in) {
        Evaluator list = expressions.compile(in.list());
        boolean assumedShort = Terms.contains(in.list(), Operation.Subquery.class);
        return (run, context) -> {
            if (!(list.of(run) instanceof List<?> values)) {
                return unknown(in.column());
            }
            if (assumedShort) {
                requireShort(values);
            }
            // No event has a value that does not suit, and a time level is never null, so such a value decides nothing.
            return list(
                    in.column(),
                    values.stream()
                            .filter(value -> suits(in.column(), value)
                                    || (dialect == Dialect.NATIVE && value instanceof String && !assumedShort))
                            .toList());
        };
    }

    private Test members(Restriction.Members members) {
        int level = members.column();
        Field field = fields.get(level);
        Evaluator condition = expressions.compile(members.condition());
        return (run, context) -> {
            List<@Nullable Object> passing = new ArrayList<>();
            List<@Nullable Object> failing = new ArrayList<>();
            @Nullable Object[] row = new Object[level + 1];
            StoreRequest listing = new StoreRequest.OfRollup(new Rollup(context, List.of(field.name()), List.of()));
            try {
                ReadLog.read(condition, listing, run, groups -> {
                    for (int group = 0; group < groups.size(); group++) {
                        row[level] = StoreValues.toSql(field.type(), groups.value(group, 0));
                        List<@Nullable Object> side = condition.holds(row, run) ? passing : failing;
                        if (side.size() <= LISTED_VALUES_MAX) {
                            side.add(row[level]);
                        }
                    }
                });
            } catch (SqlException e) {
                // The value may be that of events which another condition leaves out.
                throw new Declined(e);
            }
            if (passing.size() <= LISTED_VALUES_MAX) {
                requireShort(passing);
                return among(level, passing);
            }
            requireShort(failing);
            Condition others = new Condition.Not(among(level, failing));
            return failing.contains(null)
                    ? others
                    : new Condition.Or(List.of(others, new Condition.IsNull(column(level))));
        };
    }

    private static void requireShort(List<?> values) {
        if (values.size() > LISTED_VALUES_MAX
                || values.stream()
                                .mapToLong(value -> String.valueOf(value).length())
                                .sum()
                        > LISTED_CHARS_MAX) {
            throw new Declined(null);
        }
    }

    private Condition list(int column, List<?> values) {
        return new Condition.In(
                column(column),
                values.stream()
                        .<Expression>map(value -> new Expression.Literal(StoreValues.toStore(value)))
                        .toList());
    }

    private Condition unknown(int column) {
        return new Condition.Compare(column(column), Filter.Operator.EQUAL, new Expression.Literal(null));
    }

    /** Tells whether the store can compare a column with a value. With a time level, that must be one of its periods. */
    private boolean suits(int column, @Nullable Object value) {
        Level level =
                column >= 0 && column < cube.levels().size() ? cube.levels().get(column) : null;
        if (level != null && level.unit() != null && value instanceof String label) {
            return Periods.isLabel(level, label);
        }
        return !(value instanceof LocalDate day) || Periods.isInCalendar(day);
    }
}
