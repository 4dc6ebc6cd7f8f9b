package io.cubeforest.query;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.query.Expression.Aggregate;
import io.cubeforest.query.Expression.AggregateOf;
import io.cubeforest.query.Expression.Arithmetic;
import io.cubeforest.query.Expression.Function;
import io.cubeforest.query.Expression.Grouping;
import io.cubeforest.query.Expression.LevelValue;
import io.cubeforest.query.Expression.Literal;
import io.cubeforest.query.Expression.Percentile;
import io.cubeforest.rollup.ReadHints;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Checks one query's expressions against a cube, and notes what its groups have to supply. */
final class TermResolver {
    private static final int TERMS_MAX = 20_000;
    private static final int DEPTH_MAX = 256;
    private static final int FRACTION_DIGITS_MAX = 18;

    /**
     * A value that each group is split by, for aggregates that are no sums.
     *
     * @param ranked whether a percentile needs all its values kept
     */
    record Split(Expression value, boolean ranked) {}

    private final Cube cube;

    /** The columns that are grouped by, or null where expressions are those of single events. */
    private final @Nullable List<Expression> grouped;

    private final List<Scan.Total> totals = new ArrayList<>();
    private final List<Split> splits = new ArrayList<>();
    private final List<Measure> inCurrency = new ArrayList<>();
    private final List<String> minima = new ArrayList<>();
    private final List<String> maxima = new ArrayList<>();
    private boolean needsScan;
    private int count;

    TermResolver(Cube cube, @Nullable List<Expression> grouped) {
        this.cube = cube;
        this.grouped = grouped;
    }

    /** Returns a resolver that only checks the expressions of single events. Its terms tell types, and read nothing. */
    static TermResolver ofEvents(Cube cube) {
        return new TermResolver(cube, null);
    }

    /** Returns the numbers met so far inside aggregates, in the order in which terms number them. */
    List<Scan.Total> totals() {
        return totals;
    }

    /** Returns the position among the totals of a plain sum that has been met, or {@link ReadHints.Ranking#COUNT} for count(*). */
    OptionalInt additive(Expression expression) {
        if (expression instanceof Aggregate sum && sum.function() == Function.SUM) {
            Expression argument = new LevelValue(ColumnNames.any(cube, sum, sum.name()));
            return IntStream.range(0, totals.size())
                    .filter(slot -> totals.get(slot).value().equals(argument))
                    .findFirst();
        }
        return expression.equals(Expression.count()) ? OptionalInt.of(ReadHints.Ranking.COUNT) : OptionalInt.empty();
    }

    ReadHints hints(ReadHints.@Nullable Ranking ranking) {
        return ranking == null && minima.isEmpty() && maxima.isEmpty()
                ? ReadHints.SUMS
                : new ReadHints(Set.copyOf(minima), Set.copyOf(maxima), ranking);
    }

    /** Returns the aggregated values that are no totals, in the order in which terms number them. */
    List<Split> splits() {
        return splits;
    }

    /** Returns the aggregated measures that have a currency. */
    List<Measure> inCurrency() {
        return inCurrency;
    }

    /** Returns the number of terms made, which bounds the work for one group. */
    int count() {
        return count;
    }

    /** Counts work for each group that is done outside terms. */
    void charge(int steps) {
        count += steps;
    }

    Term of(Expression expression) {
        return of(expression, grouped == null, 0);
    }

    private Term of(Expression expression, boolean ofEvent, int depth) {
        if (++count > TERMS_MAX || depth > DEPTH_MAX) {
            throw new QueryException(
                    Kind.LIMIT,
                    expression,
                    "expressions are limited to %d operators in a row and %d terms in all"
                            .formatted(DEPTH_MAX, TERMS_MAX));
        } else if (expression instanceof LevelValue value) {
            return ofEvent
                    ? column(ColumnNames.any(cube, value, value.level()), group -> null)
                    : value(position(value, value.level()));
        } else if (expression instanceof Arithmetic arithmetic) {
            return Scalars.combine(
                    arithmetic, of(arithmetic.left(), ofEvent, depth + 1), of(arithmetic.right(), ofEvent, depth + 1));
        } else if (expression instanceof Literal literal) {
            return Scalars.constant(literal);
        } else if (ofEvent) {
            throw new QueryException(
                    Kind.UNSUPPORTED,
                    expression,
                    "%s is a value of a group, and one of a single event is needed here".formatted(expression));
        } else if (expression instanceof Aggregate aggregate) {
            return ofAggregate(
                    aggregate,
                    aggregate.function(),
                    new LevelValue(ColumnNames.any(cube, aggregate, aggregate.name())),
                    depth);
        } else if (expression instanceof AggregateOf aggregate) {
            return ofAggregate(aggregate, aggregate.function(), aggregate.argument(), depth);
        } else if (expression instanceof Percentile percentile) {
            return ofPercentile(percentile, depth);
        }
        return expression instanceof Grouping grouping ? ofGrouping(grouping) : Term.integer(new ColumnReaders.Count());
    }

    /** Returns the term for the grouped column at this position. */
    Term value(int position) {
        return column(Objects.requireNonNull(grouped).get(position).toString(), new ColumnReaders.Key(position));
    }

    private Term column(String name, Term.Reader reader) {
        Optional<Level> level = cube.findLevel(name);
        if (level.isPresent()) {
            return level.get().type() == Level.Type.TEXT ? Term.text(reader) : Term.integer(reader);
        }
        return cube.findMeasure(name)
                .map(measure -> Term.decimal(measure.scale(), reader))
                .orElseGet(() -> switch (cube.attribute(name).type()) {
                    case TEXT -> Term.text(reader);
                    case INTEGER -> Term.integer(reader);
                    case TIMESTAMP -> Term.timestamp(reader);
                });
    }

    private int position(Expression part, String name) {
        int position = Objects.requireNonNull(grouped).indexOf(new LevelValue(ColumnNames.single(cube, part, name)));
        if (position < 0) {
            throw new QueryException(
                    Kind.INVALID,
                    part,
                    "'%s' must be in GROUP BY, or inside %s"
                            .formatted(name, cube.findLevel(name).isPresent() ? "count, min or max" : "an aggregate"));
        }
        return position;
    }

    private Term ofGrouping(Grouping grouping) {
        if (grouping.levels().isEmpty() || grouping.levels().size() >= Long.SIZE) {
            throw new QueryException(Kind.INVALID, grouping, "GROUPING takes 1 to 63 grouped levels");
        }
        int[] positions = grouping.levels().stream()
                .mapToInt(name -> position(grouping, name))
                .toArray();
        return Term.integer(group -> {
            long bits = 0;
            for (int position : positions) {
                bits = bits << 1 | (group.leavesOut(position) ? 1 : 0);
            }
            return bits;
        });
    }

    private Term ofAggregate(Expression aggregate, Function function, Expression given, int depth) {
        Term type = of(given, true, depth + 1);
        Expression argument = ColumnNames.spelled(cube, given);
        boolean isLevel = ColumnNames.isLevel(cube, argument);
        boolean adds = function == Function.SUM || function == Function.AVG;
        if (adds && (!type.isNumber() || (isLevel && !cube.keepsEvents()))) {
            throw new QueryException(
                    Kind.UNSUPPORTED,
                    aggregate,
                    isLevel
                            ? "%s needs a measure, but '%s' is a level, which has only count, min and max%s"
                                    .formatted(
                                            aggregate,
                                            argument,
                                            type.isNumber() ? "; make it a measure, " + ColumnNames.KEEP_EVENTS : "")
                            : "%s needs a number, but %s is %s".formatted(aggregate, argument, type.kind()));
        }
        if (function == Function.SUM) {
            MeasureRules.requireAdditive(cube, aggregate, argument);
        }
        if (function != Function.COUNT && function != Function.COUNT_DISTINCT) {
            MeasureRules.addInCurrency(cube, argument, inCurrency);
        }
        if (function == Function.COUNT_DISTINCT || (!adds && (isLevel || type.isText()))) {
            int slot = split(aggregate, argument, false);
            return switch (function) {
                case MIN -> type.reading(argument, group -> group.totals(slot).min());
                case MAX -> type.reading(argument, group -> group.totals(slot).max());
                case COUNT -> Term.integer(group -> group.totals(slot).events());
                default -> Term.integer(group -> group.totals(slot).distinct());
            };
        }
        int slot = total(aggregate, function, argument);
        return switch (function) {
            case MIN -> type.reading(argument, group -> group.min(slot));
            case MAX -> type.reading(argument, group -> group.max(slot));
            case SUM -> Term.decimal(type.scale(), new ColumnReaders.Sum(slot));
            case AVG -> average(slot, type.scale() + Scalars.QUOTIENT_EXTRA_DIGITS);
            default -> Term.integer(group -> group.count(slot));
        };
    }

    private static Term average(int slot, int scale) {
        return Term.decimal(scale, group -> {
            BigDecimal sum = group.sum(slot);
            return sum == null ? null : Scalars.quotient(sum, BigDecimal.valueOf(group.count(slot)), scale);
        });
    }

    private int total(Expression aggregate, Function function, Expression argument) {
        Measure measure = argument instanceof LevelValue value
                ? cube.findMeasure(value.level()).orElse(null)
                : null;
        boolean extreme = function == Function.MIN || function == Function.MAX;
        boolean kept = measure != null
                && (function == Function.MIN ? measure.keepsMin() : function != Function.MAX || measure.keepsMax());
        if (!kept && !cube.keepsEvents()) {
            throw new QueryException(
                    Kind.UNSUPPORTED,
                    aggregate,
                    measure != null
                            ? "this cube does not keep %s; add it to the measure's 'aggregates' in the cube file and rebuild, %s"
                                    .formatted(aggregate, ColumnNames.KEEP_EVENTS)
                            : "%s needs single events, which are not stored; make the formula a measure, %s"
                                    .formatted(aggregate, ColumnNames.KEEP_EVENTS));
        }
        needsScan |= !kept;
        if (extreme && measure != null) {
            (function == Function.MIN ? minima : maxima).add(measure.name());
        }
        return slot(totals, Scan.Total::value, new Scan.Total(argument, extreme), extreme);
    }

    /** Tells whether some total is not in the forest. */
    boolean needsScan() {
        return needsScan;
    }

    private int split(Expression aggregate, Expression argument, boolean ranked) {
        if (!cube.keepsEvents() && !ColumnNames.isLevel(cube, argument)) {
            throw new QueryException(
                    Kind.UNSUPPORTED,
                    aggregate,
                    "%s needs a level; the single values of '%s' are not stored. Make it a level, %s"
                            .formatted(ranked ? "a percentile" : "count(DISTINCT)", argument, ColumnNames.KEEP_EVENTS));
        }
        return slot(splits, Split::value, new Split(argument, ranked), ranked);
    }

    private Term ofPercentile(Percentile percentile, int depth) {
        Term type = of(percentile.argument(), true, depth + 1);
        BigDecimal fraction = percentile.fraction();
        if (fraction.signum() < 0
                || fraction.compareTo(BigDecimal.ONE) > 0
                || Math.abs((long) fraction.scale()) > FRACTION_DIGITS_MAX) {
            throw new QueryException(
                    Kind.INVALID,
                    percentile,
                    "a percentile is a fraction from 0 to 1, of at most %d digits, not %s"
                            .formatted(FRACTION_DIGITS_MAX, fraction));
        } else if (percentile.continuous() && !type.isNumber()) {
            throw new QueryException(
                    Kind.INVALID,
                    percentile,
                    "only numbers can be interpolated, and %s is %s; use percentile_disc"
                            .formatted(percentile.argument(), type.kind()));
        }
        MeasureRules.addInCurrency(cube, percentile.argument(), inCurrency);
        int slot = split(percentile, ColumnNames.spelled(cube, percentile.argument()), true);
        boolean ascending = percentile.direction() == Query.Direction.ASCENDING;
        if (!percentile.continuous()) {
            return type.reading(
                    percentile.argument(), group -> group.totals(slot).discrete(fraction, ascending));
        }
        int scale = type.scale() + Math.max(0, fraction.scale());
        return Term.decimal(scale, group -> {
            BigDecimal between = group.totals(slot).continuous(fraction, ascending);
            return between == null ? null : between.setScale(scale);
        });
    }

    /** Returns the position of the item for a value. One that asks for {@code more} replaces any that is there. */
    private static <T> int slot(List<T> items, java.util.function.Function<T, Expression> value, T item, boolean more) {
        for (int slot = 0; slot < items.size(); slot++) {
            if (value.apply(items.get(slot)).equals(value.apply(item))) {
                items.set(slot, more ? item : items.get(slot));
                return slot;
            }
        }
        items.add(item);
        return items.size() - 1;
    }

    /** Returns an item's position, after adding it if it is new. */
    static <T> int slot(List<T> items, T item) {
        int found = items.indexOf(item);
        if (found >= 0) {
            return found;
        }
        items.add(item);
        return items.size() - 1;
    }
}
