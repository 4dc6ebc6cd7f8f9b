package io.cubeforest.internal.segment;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.values.HourCalendar;
import io.cubeforest.internal.values.TimeMembers;
import java.time.LocalDate;
import java.time.ZoneOffset;

/** The first hour to keep, in a cube's first time dimension. It starts a member of that dimension's finest level. */
public record RetentionCutoff(int dimension, int hour) {
    /** Keeps everything. */
    public static final RetentionCutoff NONE = new RetentionCutoff(0, 0);

    /** Refuses a day inside a member of the finest level, whose events could not be told apart. */
    public static RetentionCutoff of(Cube cube, LocalDate day) {
        RetentionCutoff cutoff = noLaterThan(cube, day);
        if (cutoff.hour != HourCalendar.of(day)) {
            throw CubeforestException.invalid("%s is inside a %s, the cube's finest level of time; keep from %s instead"
                    .formatted(
                            day,
                            cube.dimensions().get(cutoff.dimension).finest().unitName(),
                            cutoff.day()));
        }
        return cutoff;
    }

    /** Returns where the cube's retention starts on a day. */
    public static RetentionCutoff on(LocalDate today, Cube cube) {
        LocalDate first = today.minusDays(cube.retentionDays().orElse(Integer.MAX_VALUE));
        return first.getYear() < 1 ? NONE : noLaterThan(cube, first);
    }

    /** Returns the dimension that a cutoff applies to. */
    public static Dimension dimensionOf(Cube cube) {
        return cube.dimensions().stream()
                .filter(Dimension::isTime)
                .findFirst()
                .orElseThrow(() ->
                        CubeforestException.invalid("this cube has no time dimension, so it has no old days to drop"));
    }

    /** Goes back to the start of the finest member that holds the day's midnight. */
    private static RetentionCutoff noLaterThan(Cube cube, LocalDate day) {
        Dimension time = dimensionOf(cube);
        int hour = HourCalendar.ofWallClock(day.atStartOfDay().toEpochSecond(ZoneOffset.UTC));
        if (hour < 0) {
            throw CubeforestException.invalid(day + " is outside the years 1 to 9999");
        }
        TimeMembers members = new TimeMembers(time.finest());
        return new RetentionCutoff(time.index(), members.start(members.key(hour)));
    }

    public boolean keepsAll() {
        return hour == 0;
    }

    public LocalDate day() {
        return HourCalendar.date(hour);
    }

    public boolean expiresAnyOf(Segment segment) {
        return !keepsAll() && segment.times(dimension).first() < hour;
    }

    public boolean expiresAllOf(Segment segment) {
        return !keepsAll() && segment.times(dimension).last() < hour;
    }
}
