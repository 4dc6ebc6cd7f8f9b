package io.cubeforest.planner;

import static java.util.Objects.requireNonNull;

import io.cubeforest.cube.Level;
import io.cubeforest.cube.TimeUnit;

/** The worst fanouts between time levels, which hold for any events. */
final class TimeFanouts {
    private TimeFanouts() {}

    static long fanout(Level coarse, Level fine) {
        TimeUnit from = requireNonNull(coarse.unit());
        TimeUnit to = requireNonNull(fine.unit());
        TimeUnit splitter = from;
        boolean twoCalendars = false;
        if (to == TimeUnit.WEEK) {
            // A week that straddles two members of its finest parent is two members itself.
            for (Level parent : fine.parents()) {
                TimeUnit unit = requireNonNull(parent.unit());
                splitter = unit.compareTo(splitter) > 0 ? unit : splitter;
                twoCalendars |= parent.isFiscal() != coarse.isFiscal();
            }
        }
        return most(from, splitter) * most(splitter, to)
                + (twoCalendars && splitter != TimeUnit.MONTH ? most(from, TimeUnit.QUARTER) : 0);
    }

    /** Returns the most spans of {@code fine} that one span of {@code coarse} overlaps. */
    static long most(TimeUnit coarse, TimeUnit fine) {
        if (coarse == fine) {
            return 1;
        }
        return switch (fine) {
            case YEAR -> 1;
            case QUARTER -> 4;
            case MONTH -> coarse == TimeUnit.YEAR ? 12 : 3;
            case WEEK -> (days(coarse) + 12) / 7;
            case DAY -> days(coarse);
            case HOUR -> 24 * days(coarse);
        };
    }

    private static long days(TimeUnit unit) {
        return switch (unit) {
            case YEAR -> 366;
            case QUARTER -> 92;
            case MONTH -> 31;
            case WEEK -> 7;
            case DAY, HOUR -> 1;
        };
    }
}
