package io.cubeforest.internal.route;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.filter.Condition.Atom;
import io.cubeforest.internal.filter.RangeSet;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.values.TimeMembers;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Covers a set of hours with few members, coarse levels first, wherever the forest has a path that stops at them. If
 * totals may be subtracted, a member that lies mostly in the set is taken whole, and the rest of it taken away at finer
 * levels: 2 March to 31 December is then a year, less two months and a day. That halves the members read.
 */
final class TimeCover {
    private final Forest forest;
    private final Atom time;
    private final Function<Atom, @Nullable Route> paths;
    private final List<Route> routes = new ArrayList<>();

    /** The hours that the routes so far add up to. */
    private RangeSet covered = RangeSet.NONE;

    /** A bit for each level whose members they take. */
    private long used;

    /** {@code paths} finds the route for the query with other hours in place of its own. */
    TimeCover(Forest forest, Atom time, Function<Atom, @Nullable Route> paths) {
        this.forest = forest;
        this.time = time;
        this.paths = paths;
    }

    /** Returns null if the forest has no paths for a cover. */
    @Nullable
    List<Route> routes(boolean maySubtract) {
        for (Level level : forest.cube().dimensionOf(time.level()).levels()) {
            // Rounding outwards must not reach hours that are already covered, as a week could beside a month.
            boolean outwards = maySubtract && (used & ~level.determinedMask()) == 0;
            RangeSet added = members(time.ranges().minus(covered), level, outwards);
            RangeSet taken = members(covered.minus(time.ranges()), level, outwards);
            take(added, level, false);
            take(taken, level, true);
        }
        return covered.minus(time.ranges()).isEmpty()
                        && time.ranges().minus(covered).isEmpty()
                ? routes
                : null;
    }

    private void take(RangeSet hours, Level level, boolean subtracted) {
        Route route = hours.isEmpty() ? null : paths.apply(Atom.of(forest, level, hours));
        if (route != null && !goesBelow(route, level)) {
            routes.add(subtracted ? route.negated() : route);
            covered = subtracted ? covered.minus(hours) : covered.union(hours);
            used |= 1L << level.index();
        }
    }

    private static boolean goesBelow(Route route, Level level) {
        for (Level step : route.end().path()) {
            if (step != level && step.determines(level)) {
                return true;
            }
        }
        return false;
    }

    /** Returns the hours of the members that lie wholly in one of the ranges, or with {@code outwards}, for the most part. */
    private RangeSet members(RangeSet hours, Level level, boolean outwards) {
        if (level == time.level()) {
            return hours;
        }
        TimeMembers members = forest.timeMembers(level);
        RangeSet.Builder chosen = new RangeSet.Builder();
        for (int range = 0; range < hours.size(); range++) {
            int start = hours.start(range);
            int end = hours.end(range);
            int first = members.key(start);
            int last = members.key(end - 1);
            chosen.add(
                    members.start(holds(members, first, start, end, outwards) ? first : first + 1),
                    members.start(holds(members, last, start, end, outwards) ? last + 1 : last));
        }
        return chosen.build();
    }

    private static boolean holds(TimeMembers members, int key, int start, int end, boolean mostSuffices) {
        int from = members.start(key);
        int to = members.start(key + 1);
        int held = Math.min(to, end) - Math.max(from, start);
        return mostSuffices ? 2 * held > to - from : held == to - from;
    }
}
