package io.cubeforest.internal.filter;

import io.cubeforest.cube.Level;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.filter.Condition.Atom;
import io.cubeforest.internal.filter.Condition.Junction;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.RetentionCutoff;
import io.cubeforest.internal.text.LikePattern;
import io.cubeforest.internal.values.HourCalendar;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Filter.Operator;
import java.util.ArrayList;
import java.util.List;

/**
 * Turns a filter into a condition. SQL keeps an event only if the filter is true, so each NOT is pushed down until
 * it asks where a comparison is false; the members for which it is unknown then fall on neither side.
 */
public final class FilterResolver {
    private static final int DEPTH_MAX = 256;

    private final Forest forest;
    private final Runnable checkpoint;

    private FilterResolver(Forest forest, Runnable checkpoint) {
        this.forest = forest;
        this.checkpoint = checkpoint;
    }

    /** No expired event passes the result, so every read but a {@link Point} must resolve its filter, even an empty one. */
    public static Condition resolve(Filter filter, Forest forest, Runnable checkpoint) {
        return retained(new FilterResolver(forest, checkpoint).where(filter, true, 0), forest);
    }

    /** Narrows a condition to the events that have not expired. */
    private static Condition retained(Condition condition, Forest forest) {
        RetentionCutoff cutoff = forest.cutoff();
        if (cutoff.keepsAll()) {
            return condition;
        }
        Level time = forest.cube().dimensions().get(cutoff.dimension()).finest();
        Atom since = Atom.of(forest, time, RangeSet.of(cutoff.hour(), HourCalendar.END));
        return Junction.of(forest, true, List.of(condition, since));
    }

    /** Returns the condition under which a filter has this truth value. */
    private Condition where(Filter filter, boolean truth, int depth) {
        if (depth > DEPTH_MAX) {
            throw new CubeforestException(
                    CubeforestException.Kind.LIMIT, "a filter may be nested at most " + DEPTH_MAX + " deep");
        } else if (filter instanceof Filter.Compare compare) {
            return compare(compare, truth);
        } else if (filter instanceof Filter.And and) {
            return junction(truth, and.operands(), truth, depth);
        } else if (filter instanceof Filter.Or or) {
            return junction(!truth, or.operands(), truth, depth);
        } else if (filter instanceof Filter.Not not) {
            return where(not.operand(), !truth, depth + 1);
        } else if (filter instanceof Filter.In in) {
            return in(in, truth);
        } else if (filter instanceof Filter.Like like) {
            return like(like, truth);
        }
        Level level = forest.cube().level(((Filter.IsNull) filter).level());
        Atom nulls = Atom.of(forest, level, selector(level).nulls());
        return truth ? nulls : nulls.complement(forest);
    }

    private Condition junction(boolean all, List<Filter> operands, boolean truth, int depth) {
        List<Condition> resolved = new ArrayList<>(operands.size());
        for (Filter operand : operands) {
            resolved.add(where(operand, truth, depth + 1));
        }
        return Junction.of(forest, all, resolved);
    }

    private Condition compare(Filter.Compare compare, boolean truth) {
        Level level = forest.cube().level(compare.level());
        Object literal = compare.literal();
        if (literal == null) {
            return Junction.FALSE;
        }
        KeySelector selector = selector(level);
        return switch (compare.operator()) {
            case EQUAL, NOT_EQUAL ->
                atom(level, selector.equalTo(literal), truth == (compare.operator() == Operator.EQUAL));
            default -> atom(level, selector.ordered(compare.operator(), literal), truth);
        };
    }

    private Condition in(Filter.In in, boolean truth) {
        Level level = forest.cube().level(in.level());
        List<Object> literals = new ArrayList<>();
        for (Object literal : in.literals()) {
            if (literal != null) {
                literals.add(literal);
            }
        }
        RangeSet equal = selector(level).equalToAny(literals);
        if (in.literals().isEmpty()) {
            return truth ? Junction.FALSE : Junction.TRUE;
        }
        // With a null in the list, IN is true or unknown, and never false.
        return !truth && literals.size() < in.literals().size() ? Junction.FALSE : atom(level, equal, truth);
    }

    private Condition like(Filter.Like like, boolean truth) {
        Level level = forest.cube().level(like.level());
        if (level.type() != Level.Type.TEXT) {
            throw CubeforestException.invalid("LIKE needs text, and '" + level + "' holds integers; use BETWEEN");
        }
        return atom(level, selector(level).like(new LikePattern(like.pattern(), like.escape())), truth);
    }

    private Condition atom(Level level, RangeSet whereTrue, boolean truth) {
        if (truth) {
            return Atom.of(forest, level, whereTrue);
        }
        KeySelector selector = selector(level);
        return Atom.of(forest, level, whereTrue.union(selector.nulls()).complement(selector.limit()));
    }

    private KeySelector selector(Level level) {
        return selector(forest, level, checkpoint);
    }

    static KeySelector selector(Forest forest, Level level, Runnable checkpoint) {
        return level.unit() == null
                ? new MemberSelector(level, forest.members(level), checkpoint)
                : new HourSelector(
                        level, forest.timeMembers(level).spans(), forest.times(level.dimensionIndex()), checkpoint);
    }
}
