package io.cubeforest.cluster.router;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.rollup.Filter;
import io.cubeforest.store.Batch;
import java.time.Clock;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * Each shard drops its old days at a moment of its own. A router hides those days from the start, or an answer could
 * hold some shards' part of a day as if it were the whole.
 */
final class RetainedDays {
    /** Allows for a node whose clock is ahead. */
    private static final Duration EARLY = Duration.ofMinutes(5);

    private RetainedDays() {}

    /** Returns a filter for the days that all of these cubes, which have one schema, still keep. */
    static Optional<Filter> of(List<Cube> cubes, Clock clock) {
        OptionalInt days = cubes.stream()
                .flatMapToInt(cube -> cube.retentionDays().stream())
                .min();
        if (days.isEmpty()) {
            return Optional.empty();
        }
        Cube cube = cubes.get(0);
        LocalDate first = LocalDate.ofInstant(clock.instant().plus(EARLY), cube.timeZone())
                .minusDays(days.getAsInt());
        if (first.getYear() < 1) {
            return Optional.empty();
        }
        Batch event = eventOn(first, cube);
        Level finest = cube.dimensions().stream()
                .filter(Dimension::isTime)
                .findFirst()
                .orElseThrow()
                .finest();
        // Shards cut a week where its month or year ends, so its parents bound it too.
        Stream<Level> parents = finest.unit() == TimeUnit.WEEK ? finest.parents().stream() : Stream.empty();
        return Optional.of(new Filter.And(Stream.concat(Stream.of(finest), parents)
                .<Filter>map(level ->
                        new Filter.Compare(level.name(), Filter.Operator.GREATER_OR_EQUAL, event.value(0, level)))
                .toList()));
    }

    /** Returns one event at a day's midnight, for the store to name its members by the cube's calendar. */
    private static Batch eventOn(LocalDate day, Cube cube) {
        Batch event = new Batch(cube, 1);
        long midnight = day.toEpochSecond(LocalTime.MIDNIGHT, ZoneOffset.UTC);
        cube.dimensions().stream().filter(Dimension::isTime).forEach(time -> event.setWallClock(time, midnight));
        event.add();
        return event;
    }
}
