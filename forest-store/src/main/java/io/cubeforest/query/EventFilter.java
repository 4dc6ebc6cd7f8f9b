package io.cubeforest.query;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.internal.filter.Comparisons;
import io.cubeforest.query.Expression.LevelValue;
import io.cubeforest.query.Expression.Literal;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.RollupSource;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A query's WHERE: as a filter on levels if it is one, which the forest can use, and as the condition of a scan. */
final class EventFilter {
    private static final int DEPTH_MAX = 256;

    private final RollupSource source;
    private final Cube cube;
    private final @Nullable Filter onLevels;
    private @Nullable Condition condition;

    EventFilter(Query query, RollupSource source) {
        this.source = source;
        this.cube = source.cube();
        if (query.where.equals(Condition.TRUE)) {
            this.onLevels = cube.keepsEvents() && !isOnLevels(query.filter, 0) ? null : query.filter;
            this.condition = onLevels == null ? checked(asCondition(query.filter, 0)) : null;
        } else {
            this.onLevels = cube.keepsEvents() && !isOnLevels(query.where, 0)
                    ? null
                    : new WhereCompiler(source).of(query.where);
            this.condition = onLevels == null ? checked(query.where) : null;
        }
    }

    /** Returns null if it tests more than levels against literals. */
    @Nullable
    Filter onLevels() {
        return onLevels;
    }

    Condition forScan() {
        condition = condition != null ? condition : asCondition(Objects.requireNonNull(onLevels), 0);
        return condition;
    }

    private boolean isOnLevels(Filter filter, int depth) {
        requireShallow(depth);
        List<Filter> operands = filter instanceof Filter.And and
                ? and.operands()
                : filter instanceof Filter.Or or
                        ? or.operands()
                        : filter instanceof Filter.Not not ? List.of(not.operand()) : null;
        if (operands == null) {
            return cube.findLevel(
                            filter instanceof Filter.Compare compare
                                    ? compare.level()
                                    : operands(asCondition(filter, depth))
                                            .get(0)
                                            .toString())
                    .isPresent();
        }
        for (Filter operand : operands) {
            if (!isOnLevels(operand, depth + 1)) {
                return false;
            }
        }
        return true;
    }

    private boolean isOnLevels(Condition test, int depth) {
        requireShallow(depth);
        if (test instanceof Condition.And and) {
            return and.operands().stream().allMatch(operand -> isOnLevels(operand, depth + 1));
        } else if (test instanceof Condition.Or or) {
            return or.operands().stream().allMatch(operand -> isOnLevels(operand, depth + 1));
        } else if (test instanceof Condition.Not not) {
            return isOnLevels(not.operand(), depth + 1);
        }
        List<Expression> varying =
                operands(test).stream().filter(operand -> !isConstant(operand)).toList();
        return varying.isEmpty() || (varying.size() == 1 && ColumnNames.isLevel(cube, varying.get(0)));
    }

    private static void requireShallow(int depth) {
        if (depth > DEPTH_MAX) {
            throw new CubeforestException(Kind.LIMIT, "a filter may be nested at most " + DEPTH_MAX + " deep");
        }
    }

    private static List<Expression> operands(Condition test) {
        if (test instanceof Condition.Compare compare) {
            return List.of(compare.left(), compare.right());
        } else if (test instanceof Condition.In in) {
            return Stream.concat(Stream.of(in.operand()), in.candidates().stream())
                    .toList();
        }
        return List.of(test instanceof Condition.Like like ? like.operand() : ((Condition.IsNull) test).operand());
    }

    private static boolean isConstant(Expression expression) {
        return ColumnNames.leaves(expression).stream().allMatch(Literal.class::isInstance);
    }

    /** Checks a condition's types, and gives each literal the type of what it is compared with. */
    private Condition checked(Condition test) {
        return checked(test, 0);
    }

    private Condition checked(Condition test, int depth) {
        requireShallow(depth);
        if (test instanceof Condition.And and) {
            return new Condition.And(and.operands().stream()
                    .map(operand -> checked(operand, depth + 1))
                    .toList());
        } else if (test instanceof Condition.Or or) {
            return new Condition.Or(or.operands().stream()
                    .map(operand -> checked(operand, depth + 1))
                    .toList());
        } else if (test instanceof Condition.Not not) {
            return new Condition.Not(checked(not.operand(), depth + 1));
        }
        List<Expression> operands = operands(test).stream().map(this::folded).toList();
        if (test instanceof Condition.Compare compare) {
            return comparison(test, operands.get(0), compare.operator(), operands.get(1));
        } else if (test instanceof Condition.In) {
            List<Condition.Compare> equalities = operands.stream()
                    .skip(1)
                    .map(candidate -> comparison(test, operands.get(0), Filter.Operator.EQUAL, candidate))
                    .toList();
            return operands.get(0) instanceof Literal
                    ? new Condition.Or(List.copyOf(equalities))
                    : new Condition.In(
                            operands.get(0),
                            equalities.stream().map(Condition.Compare::right).toList());
        }
        typeChecker().of(test);
        return test;
    }

    /** A level reads its own literals. */
    private Condition.Compare comparison(Condition part, Expression left, Filter.Operator operator, Expression right) {
        if (ColumnNames.isLevel(cube, left) && right instanceof Literal) {
            return new Condition.Compare(left, operator, right);
        } else if (ColumnNames.isLevel(cube, right) && left instanceof Literal) {
            return new Condition.Compare(right, Comparisons.mirror(operator), left);
        }
        return typeChecker().check(part, left, operator, right).condition();
    }

    private HavingCompiler typeChecker() {
        return new HavingCompiler(source, TermResolver.ofEvents(cube));
    }

    private Expression folded(Expression operand) {
        for (Expression leaf : ColumnNames.leaves(operand)) {
            if (!(leaf instanceof LevelValue || leaf instanceof Literal)) {
                throw new QueryException(
                        Kind.INVALID,
                        leaf,
                        "WHERE tests events, so it cannot use %s; move it to HAVING".formatted(leaf));
            }
        }
        return isConstant(operand) ? new Literal(new WhereCompiler(source).constant(operand)) : operand;
    }

    static Condition asCondition(Filter filter, int depth) {
        requireShallow(depth);
        if (filter instanceof Filter.And and) {
            return new Condition.And(and.operands().stream()
                    .map(operand -> asCondition(operand, depth + 1))
                    .toList());
        } else if (filter instanceof Filter.Or or) {
            return new Condition.Or(or.operands().stream()
                    .map(operand -> asCondition(operand, depth + 1))
                    .toList());
        } else if (filter instanceof Filter.Not not) {
            return new Condition.Not(asCondition(not.operand(), depth + 1));
        } else if (filter instanceof Filter.Compare compare) {
            return new Condition.Compare(
                    new LevelValue(compare.level()), compare.operator(), new Literal(compare.literal()));
        } else if (filter instanceof Filter.In in) {
            return new Condition.In(
                    new LevelValue(in.level()),
                    in.literals().stream().<Expression>map(Literal::new).toList());
        } else if (filter instanceof Filter.Like like) {
            return new Condition.Like(new LevelValue(like.level()), like.pattern(), like.escape());
        }
        return new Condition.IsNull(new LevelValue(((Filter.IsNull) filter).level()));
    }
}
