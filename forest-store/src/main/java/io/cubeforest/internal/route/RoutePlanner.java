package io.cubeforest.internal.route;

import io.cubeforest.cube.Level;
import io.cubeforest.internal.filter.Condition;
import io.cubeforest.internal.filter.Condition.Atom;
import io.cubeforest.internal.filter.Condition.Junction;
import io.cubeforest.internal.segment.Forest;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.internal.segment.TimeRange;
import io.cubeforest.internal.values.HourCalendar;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a condition into shares where several short routes are cheaper than one long one: a date range into
 * whole years, whole months and days, and an OR across dimensions into its alternatives.
 */
public final class RoutePlanner {
    /** An OR with more alternatives is tested entry by entry instead. */
    private static final int ALTERNATIVES_MAX = 64;

    /** What one more descent costs, in entries. */
    private static final double DESCENT_COST = 2;

    private final Forest forest;
    private final PathChooser paths;
    private final boolean maySubtract;

    private RoutePlanner(Forest forest, PathChooser paths, boolean maySubtract) {
        this.maySubtract = maySubtract;
        this.forest = forest;
        this.paths = paths;
    }

    /**
     * Returns routes that together count each event that passes exactly once, and no other. If there are none it returns null, or
     * refuses if the cube does not keep its events either.
     */
    public static @Nullable List<Route> route(
            Forest forest, Condition condition, List<Level> groupBy, boolean maySubtract, Runnable checkpoint) {
        if (condition instanceof Junction junction
                && !junction.all()
                && junction.operands().isEmpty()) {
            return List.of();
        }
        RoutePlanner router = new RoutePlanner(
                forest, new PathChooser(forest, Level.determinedMask(groupBy), checkpoint), maySubtract);
        List<Route> best = router.plan(condition);
        if (best == null) {
            if (forest.cube().keepsEvents()) {
                return null;
            }
            throw router.paths.incomplete(condition);
        }
        return forest.cube().retentionDays().isPresent() ? router.sparingLaterSegments(condition, best) : best;
    }

    /**
     * Retention, or a router that applies it, bounds every query from below in time, which takes more and longer
     * routes. Segments that start after the bound need none of that.
     */
    private List<Route> sparingLaterSegments(Condition condition, List<Route> routes) {
        for (Condition conjunct : condition.conjuncts()) {
            if (conjunct instanceof Atom atom
                    && atom.isTime()
                    && atom.ranges().size() == 1
                    && atom.ranges().end(0) == HourCalendar.END) {
                int since = atom.ranges().start(0);
                List<Segment> later = new ArrayList<>();
                List<Segment> cut = new ArrayList<>();
                double events = 0;
                double cutEvents = 0;
                for (Segment segment : forest.segments()) {
                    TimeRange times = segment.times(atom.level().dimensionIndex());
                    events += (double) segment.weight();
                    if (times.first() >= since) {
                        later.add(segment);
                    } else if (times.last() >= since) {
                        cut.add(segment);
                        cutEvents += (double) segment.weight();
                    }
                }
                List<Route> unbounded =
                        later.isEmpty() ? null : plan(replace(condition, atom, new Junction(true, List.of())));
                if (unbounded != null) {
                    List<Route> both = new ArrayList<>();
                    for (Route route : unbounded) {
                        both.add(route.within(later, 1 - cutEvents / events));
                    }
                    for (Route route : cut.isEmpty() ? List.<Route>of() : routes) {
                        both.add(route.within(cut, cutEvents / events));
                    }
                    return both;
                }
            }
        }
        return routes;
    }

    private @Nullable List<Route> plan(Condition condition) {
        List<Route> best = coverTime(condition);
        if (best == null) {
            return null;
        }
        for (Condition conjunct : condition.conjuncts()) {
            if (conjunct instanceof Junction or
                    && or.operands().size() <= ALTERNATIVES_MAX
                    && cost(best) > DESCENT_COST * or.operands().size()) {
                best = cheaper(best, alternatives(condition, or));
            }
        }
        return best;
    }

    private static List<Route> cheaper(List<Route> routes, @Nullable List<Route> rival) {
        return rival != null && cost(rival) < cost(routes) ? rival : routes;
    }

    private static double cost(List<Route> routes) {
        double cost = 0;
        for (Route route : routes) {
            cost += route.cost() + DESCENT_COST;
        }
        return cost;
    }

    /** Reads A OR B as A, and then B without A, so that no event counts twice. */
    private @Nullable List<Route> alternatives(Condition condition, Junction or) {
        List<Route> routes = new ArrayList<>();
        List<Condition> earlierFail = new ArrayList<>();
        for (Condition alternative : or.operands()) {
            List<Condition> share = new ArrayList<>(earlierFail);
            share.add(alternative);
            List<Route> some = coverTime(replace(condition, or, Junction.of(forest, true, share)));
            if (some == null) {
                return null;
            }
            routes.addAll(some);
            earlierFail.add(alternative.complement(forest));
        }
        return routes;
    }

    private Condition replace(Condition condition, Condition conjunct, Condition replacement) {
        List<Condition> conjuncts = new ArrayList<>(condition.conjuncts());
        conjuncts.set(conjuncts.indexOf(conjunct), replacement);
        return Junction.of(forest, true, conjuncts);
    }

    private @Nullable List<Route> coverTime(Condition condition) {
        Route whole = paths.choose(condition);
        if (whole == null) {
            return null;
        }
        List<Route> best = List.of(whole);
        for (Condition conjunct : condition.conjuncts()) {
            if (whole.cost() > DESCENT_COST && conjunct instanceof Atom atom && atom.isTime()) {
                best = cheaper(
                        best,
                        new TimeCover(forest, atom, hours -> paths.choose(replace(condition, atom, hours)))
                                .routes(maySubtract));
            }
        }
        return best;
    }
}
