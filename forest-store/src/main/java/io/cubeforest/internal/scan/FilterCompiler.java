package io.cubeforest.internal.scan;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.filter.Comparisons;
import io.cubeforest.internal.filter.FilterLiterals;
import io.cubeforest.internal.filter.FilterResolver;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.text.LikePattern;
import io.cubeforest.internal.values.ValueCodec;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Expression.Literal;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Filter.Operator;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Compiles a scan's condition. As in {@link FilterResolver}, which takes the parts that compare levels with literals, each
 * NOT is pushed down until it asks where a comparison is false.
 */
final class FilterCompiler {
    private static final int DEPTH_MAX = 256;

    private final Forest forest;
    private final VectorCompiler vectors;
    private final Runnable checkpoint;

    private FilterCompiler(Forest forest, Runnable checkpoint) {
        this.forest = forest;
        this.vectors = new VectorCompiler(forest);
        this.checkpoint = checkpoint;
    }

    static RowFilter compile(Forest forest, Condition where, Runnable checkpoint) {
        return new FilterCompiler(forest, checkpoint).junction(true, List.of(where), true, 0);
    }

    /** The tests of levels are resolved together, so that those of one level become one. */
    private RowFilter junction(boolean all, List<Condition> operands, boolean truth, int depth) {
        List<Filter> onLevels = new ArrayList<>();
        List<RowFilter> filters = new ArrayList<>();
        for (Condition operand : operands) {
            gather(all, operand, truth, depth, onLevels, filters);
        }
        if (!onLevels.isEmpty() || depth == 0) { // Resolving also hides what has expired.
            Filter joined = all ? new Filter.And(onLevels) : new Filter.Or(onLevels);
            filters.add(MemberFilter.of(forest, FilterResolver.resolve(joined, forest, checkpoint)));
        }
        return filters.size() == 1 ? filters.get(0) : all ? RowFilter.All.of(filters) : new RowFilter.Any(filters);
    }

    private void gather(
            boolean all,
            Condition condition,
            boolean truth,
            int depth,
            List<Filter> onLevels,
            List<RowFilter> filters) {
        if (depth > DEPTH_MAX) {
            throw new CubeforestException(
                    CubeforestException.Kind.LIMIT, "a filter may be nested at most " + DEPTH_MAX + " deep");
        }
        List<Condition> operands = condition instanceof Condition.And and
                ? and.operands()
                : condition instanceof Condition.Or or ? or.operands() : null;
        if (condition instanceof Condition.Not not) {
            gather(all, not.operand(), !truth, depth + 1, onLevels, filters);
        } else if (operands != null && (condition instanceof Condition.And == truth) == all) {
            operands.forEach(operand -> gather(all, operand, truth, depth + 1, onLevels, filters));
        } else if (operands != null) {
            filters.add(junction(!all, operands, truth, depth + 1));
        } else {
            onLevel(condition)
                    .ifPresentOrElse(
                            filter -> onLevels.add(truth ? filter : new Filter.Not(filter)),
                            () -> filters.add(test(condition, truth, depth)));
        }
    }

    private Optional<Filter> onLevel(Condition test) {
        if (test instanceof Condition.Compare compare && compare.right() instanceof Literal literal) {
            return vectors.level(compare.left())
                    .map(level -> new Filter.Compare(level.name(), compare.operator(), literal.value()));
        } else if (test instanceof Condition.In in && areLiterals(in)) {
            return vectors.level(in.operand()).map(level -> new Filter.In(level.name(), literals(in)));
        } else if (test instanceof Condition.Like like) {
            return vectors.level(like.operand())
                    .map(level -> new Filter.Like(level.name(), like.pattern(), like.escape()));
        } else if (test instanceof Condition.IsNull isNull) {
            return vectors.level(isNull.operand()).map(level -> new Filter.IsNull(level.name()));
        }
        return Optional.empty();
    }

    private static boolean areLiterals(Condition.In in) {
        return in.candidates().stream().allMatch(Literal.class::isInstance);
    }

    private static List<@Nullable Object> literals(Condition.In in) {
        List<@Nullable Object> values = new ArrayList<>();
        in.candidates().forEach(candidate -> values.add(((Literal) candidate).value()));
        return values;
    }

    private RowFilter test(Condition test, boolean truth, int depth) {
        if (test instanceof Condition.Compare compare) {
            return compare.left() instanceof Literal && !(compare.right() instanceof Literal)
                    ? junction(
                            true,
                            List.of(new Condition.Compare(
                                    /* left= */ compare.right(),
                                    Comparisons.mirror(compare.operator()),
                                    /* right= */ compare.left())),
                            truth,
                            depth + 1)
                    : compare(
                            compare.left(),
                            truth ? compare.operator() : Comparisons.negate(compare.operator()),
                            compare.right());
        } else if (test instanceof Condition.In in) {
            return areLiterals(in) && !in.candidates().isEmpty()
                    ? in(in.operand(), literals(in), truth)
                    : junction(
                            !truth,
                            in.candidates().stream()
                                    .<Condition>map(one -> new Condition.Compare(in.operand(), Operator.EQUAL, one))
                                    .toList(),
                            truth,
                            depth + 1);
        } else if (test instanceof Condition.Like like) {
            LikePattern pattern = new LikePattern(like.pattern(), like.escape());
            return isNull(like.operand())
                    ? RowFilter.none()
                    : texts(
                            like.operand(),
                            text -> pattern.matches(String.valueOf(ValueCodec.decode(true, text))) == truth);
        }
        return computed(
                ((Condition.IsNull) test).operand(),
                vector -> selection -> selection.keep(i -> vector.isNull(i) == truth));
    }

    private static boolean isNull(Expression expression) {
        return expression instanceof Literal literal && literal.value() == null;
    }

    private RowFilter compare(Expression left, Operator operator, Expression right) {
        if (isNull(left) || isNull(right)) {
            return RowFilter.none();
        } else if (vectors.of(left) instanceof TextVector != vectors.of(right) instanceof TextVector) {
            throw CubeforestException.invalid(
                    "cannot compare %s with %s: one is text and the other a number".formatted(left, right));
        } else if (right instanceof Literal literal) {
            return compareWithLiteral(left, operator, Objects.requireNonNull(literal.value()));
        }
        return computed(left, a -> {
            Vector b = vectors.of(right);
            return selection -> {
                b.load(selection);
                selection.keep(i -> !a.isNull(i) && !b.isNull(i) && Comparisons.holds(operator, side(a, b, i)));
            };
        });
    }

    private static int side(Vector a, Vector b, int i) {
        if (a instanceof NumberVector x && b instanceof NumberVector y) {
            return x.wide == null && y.wide == null && x.scale == y.scale
                    ? Long.compare(x.values[i], y.values[i])
                    : x.decimal(i).compareTo(y.decimal(i));
        }
        return Arrays.compareUnsigned(a.encoded(i), b.encoded(i));
    }

    private RowFilter compareWithLiteral(Expression left, Operator operator, Object literal) {
        if (vectors.of(left) instanceof TextVector) {
            byte[] bound = ValueCodec.ofText(literal.toString());
            return texts(left, text -> Comparisons.holds(operator, Arrays.compareUnsigned(text, bound)));
        }
        BigDecimal number = VectorCompiler.decimal(literal);
        Optional<VectorCompiler.NumberColumn> stored = vectors.numberColumn(left);
        if (stored.isEmpty()) {
            return computed(left, vector -> selection -> {
                IntUnaryOperator side = vector.comparedWith(number);
                selection.keep(i -> !vector.isNull(i) && Comparisons.holds(operator, side.applyAsInt(i)));
            });
        }
        int column = stored.get().column();
        boolean inside = operator != Operator.NOT_EQUAL;
        return FilterLiterals.integers(
                        inside ? operator : Operator.EQUAL,
                        number.scaleByPowerOfTen(stored.get().scale()))
                .<RowFilter>map(range -> new RowFilter.NumberRange(column, range.low(), range.high(), inside))
                .orElse(inside ? RowFilter.none() : RowFilter.NumberRange.of(column, Long.MIN_VALUE, Long.MAX_VALUE));
    }

    private RowFilter in(Expression operand, List<@Nullable Object> literals, boolean truth) {
        // With a null in the list, IN is true or unknown, and never false.
        if (isNull(operand) || (!truth && literals.contains(null))) {
            return RowFilter.none();
        }
        Vector kind = vectors.of(operand);
        Set<Object> wanted = new HashSet<>();
        for (Object literal : literals) {
            if (literal != null && kind instanceof TextVector) {
                wanted.add(ByteBuffer.wrap(text(new Literal(literal)).encoded(0)));
            } else if (literal != null) {
                wanted.add(VectorCompiler.decimal(literal).stripTrailingZeros());
            }
        }
        if (kind instanceof TextVector) {
            return texts(operand, text -> wanted.contains(ByteBuffer.wrap(text)) == truth);
        }
        return computed(
                operand,
                vector -> selection -> selection.keep(i -> !vector.isNull(i)
                        && wanted.contains(((NumberVector) vector).decimal(i).stripTrailingZeros()) == truth));
    }

    private TextVector text(Expression expression) {
        if (vectors.of(expression) instanceof TextVector text) {
            return text;
        }
        throw CubeforestException.invalid("a text is needed, but " + expression + " is a number");
    }

    /** Tests the texts that are not null. */
    private RowFilter texts(Expression operand, Predicate<byte[]> test) {
        return RowFilter.Computed.of(() -> {
            TextVector vector = text(operand);
            return selection -> {
                vector.load(selection);
                vector.keep(selection, text -> text.length > 0 && test.test(text));
            };
        });
    }

    /** Makes a test of a vector, which is loaded before each use. */
    private RowFilter computed(Expression operand, Function<Vector, Consumer<Selection>> test) {
        return RowFilter.Computed.of(() -> {
            Vector vector = vectors.of(operand);
            Consumer<Selection> load = vector::load;
            return load.andThen(test.apply(vector));
        });
    }
}
