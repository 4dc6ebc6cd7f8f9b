package io.cubeforest.cluster.router;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.rollup.Filter;
import java.time.Clock;
import java.time.Duration;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.IsoFields;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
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
        Level finest = cube.dimensions().stream()
                .filter(Dimension::isTime)
                .findFirst()
                .orElseThrow()
                .finest();
        // Shards cut a week where its month or year ends, so its parents bound it too.
        Stream<Level> parents = finest.unit() == TimeUnit.WEEK ? finest.parents().stream() : Stream.empty();
        return Optional.of(new Filter.And(Stream.concat(Stream.of(finest), parents)
                .<Filter>map(level ->
                        new Filter.Compare(level.name(), Filter.Operator.GREATER_OR_EQUAL, member(level, first)))
                .toList()));
    }

    private static Object member(Level level, LocalDate day) {
        return switch (Objects.requireNonNull(level.unit())) {
            case YEAR -> day.getYear();
            case QUARTER -> day.getYear() + "-Q" + day.get(IsoFields.QUARTER_OF_YEAR);
            case MONTH -> YearMonth.from(day).toString();
            case WEEK ->
                String.format(
                        Locale.ROOT,
                        "%04d-W%02d",
                        day.get(IsoFields.WEEK_BASED_YEAR),
                        day.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR));
            case DAY, HOUR -> day;
        };
    }
}
