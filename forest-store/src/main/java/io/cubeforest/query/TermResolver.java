package io.cubeforest.query;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.error.Names;
import io.cubeforest.query.Expression.Aggregate;
import io.cubeforest.query.Expression.Arithmetic;
import io.cubeforest.query.Expression.Grouping;
import io.cubeforest.query.Expression.LevelValue;
import io.cubeforest.query.Expression.Literal;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Checks one query's expressions against a cube, and notes what its roll-ups have to supply. */
final class TermResolver {
    private static final int TERMS_MAX = 20_000;
    private static final int DEPTH_MAX = 256;

    private final Cube cube;
    private final List<Level> grouped;
    private final List<String> measures = new ArrayList<>();
    private final List<Level> aggregatedLevels = new ArrayList<>();
    private int count;

    TermResolver(Cube cube, List<Level> grouped) {
        this.cube = cube;
        this.grouped = grouped;
    }

    /** Returns the measures met so far, in the order in which terms number them. */
    List<String> measures() {
        return measures;
    }

    /** Returns the levels met so far inside aggregates, in the order in which terms number them. */
    List<Level> aggregatedLevels() {
        return aggregatedLevels;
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
        return of(expression, 0);
    }

    private Term of(Expression expression, int depth) {
        if (++count > TERMS_MAX || depth > DEPTH_MAX) {
            throw new QueryException(
                    Kind.LIMIT,
                    expression,
                    "expressions are limited to %d operators in a row and %d terms in all"
                            .formatted(DEPTH_MAX, TERMS_MAX));
        }
        if (expression instanceof LevelValue value) {
            return value(position(value, value.level()));
        }
        if (expression instanceof Aggregate aggregate) {
            Optional<Measure> measure = cube.findMeasure(aggregate.name());
            return measure.isPresent()
                    ? ofMeasure(aggregate, measure.get())
                    : ofLevel(aggregate, level(cube, aggregate, aggregate.name()));
        }
        if (expression instanceof Arithmetic arithmetic) {
            return Scalars.combine(arithmetic, of(arithmetic.left(), depth + 1), of(arithmetic.right(), depth + 1));
        }
        if (expression instanceof Literal literal) {
            return Scalars.constant(literal);
        }
        if (expression instanceof Grouping grouping) {
            return ofGrouping(grouping);
        }
        return Term.integer(GroupCursor::count);
    }

    /** Returns the term for the grouped level at this position. */
    Term value(int position) {
        return typed(grouped.get(position), group -> group.value(position));
    }

    /** Finds a level that stands outside an aggregate, or in one that no measure matched. */
    static Level level(Cube cube, Object part, String name) {
        Optional<Level> level = cube.findLevel(name);
        if (level.isPresent()) {
            return level.get();
        }
        if (cube.findMeasure(name).isPresent()) {
            throw new QueryException(
                    Kind.UNSUPPORTED,
                    part,
                    "'%s' is a measure, and single events are not stored; use an aggregate such as sum(%s), in SELECT, HAVING or ORDER BY"
                            .formatted(name, name));
        }
        List<String> names = Stream.concat(cube.levels().stream(), cube.measures().stream())
                .map(Object::toString)
                .toList();
        throw new QueryException(
                Kind.INVALID, part, "no level or measure named '%s'; %s".formatted(name, Names.hint(name, names)));
    }

    private int position(Expression part, String name) {
        int position = grouped.indexOf(level(cube, part, name));
        if (position < 0) {
            throw new QueryException(
                    Kind.INVALID, part, "'%s' must be in GROUP BY, or inside count, min or max".formatted(name));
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

    private Term ofMeasure(Aggregate aggregate, Measure measure) {
        int slot = slot(measures, measure.name());
        int scale = measure.scale();
        return switch (aggregate.function()) {
            case COUNT -> Term.integer(group -> group.count(slot));
            case SUM -> Term.decimal(scale, group -> group.sum(slot));
            case AVG -> average(slot, scale + Scalars.QUOTIENT_EXTRA_DIGITS);
            case MIN -> kept(aggregate, measure.keepsMin(), Term.decimal(scale, group -> group.min(slot)));
            case MAX -> kept(aggregate, measure.keepsMax(), Term.decimal(scale, group -> group.max(slot)));
            case COUNT_DISTINCT ->
                throw new QueryException(
                        Kind.UNSUPPORTED,
                        aggregate,
                        "count(DISTINCT) needs a level; the single values of measure '%s' are not stored"
                                .formatted(measure));
        };
    }

    private static Term average(int slot, int scale) {
        return Term.decimal(scale, group -> {
            BigDecimal sum = group.sum(slot);
            return sum == null ? null : Scalars.quotient(sum, BigDecimal.valueOf(group.count(slot)), scale);
        });
    }

    private static Term kept(Aggregate aggregate, boolean isKept, Term term) {
        if (!isKept) {
            throw new QueryException(
                    Kind.UNSUPPORTED,
                    aggregate,
                    "this cube does not keep %s; add it to the measure's 'aggregates' in the cube file and rebuild"
                            .formatted(aggregate));
        }
        return term;
    }

    private Term ofLevel(Aggregate aggregate, Level level) {
        int slot = slot(aggregatedLevels, level);
        return switch (aggregate.function()) {
            case COUNT -> Term.integer(group -> group.totals(slot).events());
            case COUNT_DISTINCT -> Term.integer(group -> group.totals(slot).distinct());
            case MIN -> typed(level, group -> group.totals(slot).min());
            case MAX -> typed(level, group -> group.totals(slot).max());
            case SUM, AVG ->
                throw new QueryException(
                        Kind.UNSUPPORTED,
                        aggregate,
                        "%s needs a measure, but '%s' is a level, which has only count, min and max"
                                .formatted(aggregate, level));
        };
    }

    private static Term typed(Level level, Term.Reader reader) {
        return level.type() == Level.Type.TEXT ? Term.text(reader) : Term.integer(reader);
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
