package io.cubeforest.internal.values;

import io.cubeforest.cube.Level;
import io.cubeforest.cube.TimeUnit;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The members of a time level, which are computed and keep their order. A member's key is the number of its span,
 * except for a week under a month, quarter or year: one that straddles two of those is two members, so week
 * {@code w} has the keys {@code 2w} and {@code 2w + 1}.
 */
public final class TimeMembers {
    private final TimeUnit unit;
    private final @Nullable TimeUnit splitter;

    public TimeMembers(Level level) {
        this.unit = Objects.requireNonNull(level.unit());
        this.splitter = unit != TimeUnit.WEEK
                ? null
                : level.parents().stream()
                        .map(Level::unit)
                        .filter(Objects::nonNull)
                        .max(TimeUnit::compareTo)
                        .orElse(null);
    }

    public TimeUnit unit() {
        return unit;
    }

    public int key(int hour) {
        int span = HourCalendar.span(unit, hour);
        if (splitter == null) {
            return span;
        }
        return 2 * span
                + HourCalendar.span(splitter, hour)
                - HourCalendar.span(splitter, HourCalendar.start(unit, span));
    }

    /** Returns a member's first hour. It ends where the next key starts, which for an unused key is at once. */
    public int start(int key) {
        if (splitter == null) {
            return HourCalendar.start(unit, key);
        }
        int monday = HourCalendar.start(unit, key / 2);
        if (key % 2 == 0) {
            return monday;
        }
        return Math.min(
                HourCalendar.start(unit, key / 2 + 1),
                HourCalendar.start(splitter, HourCalendar.span(splitter, monday) + 1));
    }

    /** Returns the span of a member, which is its value. */
    public int span(int key) {
        return splitter == null ? key : key / 2;
    }

    /** Tells whether one member ends and the next starts at this hour. */
    public boolean isBoundary(int hour) {
        return hour == HourCalendar.END || start(key(hour)) == hour;
    }
}
