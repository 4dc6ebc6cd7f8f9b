package io.cubeforest.store;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.batch.BatchColumns;
import io.cubeforest.internal.values.HourCalendar;
import io.cubeforest.internal.values.TimeMembers;
import java.time.LocalDate;
import java.time.ZoneOffset;

/** The first hour to keep, in a cube's first time dimension. */
record RetentionCutoff(int dimension, int hour) {
    /** Refuses a day inside a member of the finest level, whose events could not be told apart. */
    static RetentionCutoff of(Cube cube, LocalDate day) {
        RetentionCutoff cutoff = noLaterThan(cube, day);
        if (cutoff.hour != HourCalendar.of(day)) {
            throw CubeforestException.invalid("%s is inside a %s, the cube's finest level of time; keep from %s instead"
                    .formatted(
                            day,
                            cube.dimensions().get(cutoff.dimension).finest().unit(),
                            cutoff.day()));
        }
        return cutoff;
    }

    /** Goes back to the start of the finest member that holds the day's midnight. */
    static RetentionCutoff noLaterThan(Cube cube, LocalDate day) {
        Dimension time = cube.dimensions().stream()
                .filter(Dimension::isTime)
                .findFirst()
                .orElseThrow(() ->
                        CubeforestException.invalid("this cube has no time dimension, so it has no old days to drop"));
        int hour = HourCalendar.ofWallClock(day.atStartOfDay().toEpochSecond(ZoneOffset.UTC));
        if (hour < 0) {
            throw CubeforestException.invalid(day + " is outside the years 1 to 9999");
        }
        TimeMembers members = new TimeMembers(time.finest());
        return new RetentionCutoff(time.index(), members.start(members.key(hour)));
    }

    LocalDate day() {
        return HourCalendar.date(hour);
    }

    BatchColumns apply(BatchColumns rows) {
        return rows.since(dimension, hour);
    }
}
