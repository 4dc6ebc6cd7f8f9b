package io.cubeforest.internal.values;

import io.cubeforest.cube.Level;
import io.cubeforest.cube.TimeUnit;
import java.util.List;

/**
 * The members of a time level, which are computed and keep their order. A member's key is the number of its span,
 * except for a week under a month, quarter or year: one that straddles two of those is two members, so week
 * {@code w} has the keys {@code 2w} and {@code 2w + 1}.
 */
public final class TimeMembers {
    private final TimeSpans spans;
    private final TimeLabels labels;
    private final boolean isSplit;
    /** The parents of a week. They all change with a month, and so at most once in it. */
    private final List<TimeSpans> splitters;

    public TimeMembers(Level level) {
        this.spans = TimeSpans.of(level);
        this.splitters = spans.unit() == TimeUnit.WEEK
                ? level.parents().stream().map(TimeSpans::of).toList()
                : List.of();
        this.isSplit = !splitters.isEmpty();
        this.labels = TimeLabels.of(spans);
    }

    public TimeSpans spans() {
        return spans;
    }

    public TimeLabels labels() {
        return labels;
    }

    public int key(int hour) {
        int span = spans.span(hour);
        return isSplit ? 2 * span + (hour < split(span) ? 0 : 1) : span;
    }

    /** Returns the key of a span's member, or -1 if it has two. */
    public int onlyKey(int span) {
        return !isSplit ? span : split(span) == spans.start(span + 1) ? 2 * span : -1;
    }

    /** Returns a member's first hour. It ends where the next key starts, which for an unused key is at once. */
    public int start(int key) {
        return !isSplit || key % 2 == 0 ? spans.start(span(key)) : split(key / 2);
    }

    /** Returns the hour at which a week enters another parent, or else its end. */
    private int split(int week) {
        int first = spans.start(week);
        int split = spans.start(week + 1);
        for (TimeSpans parent : splitters) {
            split = Math.min(split, parent.start(parent.span(first) + 1));
        }
        return split;
    }

    /** Returns the span of a member, which is its value. */
    public int span(int key) {
        return isSplit ? key / 2 : key;
    }

    /** Tells whether one member ends and the next starts at this hour. */
    public boolean isBoundary(int hour) {
        return hour == HourCalendar.END || start(key(hour)) == hour;
    }
}
