package io.cubeforest.files.propose;

import io.cubeforest.formats.value.DateOrder;
import io.cubeforest.formats.value.WrittenDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The time of a sale.
 *
 * @param clock a column of its own for the time of day
 * @param zone the one that the times are written in, unless that is UTC or they name none
 */
record SaleTime(
        ColumnProfile date,
        @Nullable ColumnProfile clock,
        @Nullable ZoneId zone) {
    private static final int TIMES_TRIED_MAX = 2000;
    private static final Pattern CLOCK =
            Pattern.compile("(?i)([01]?\\d|2[0-3]):[0-5]\\d(:[0-5]\\d(\\.\\d+)?)?( ?[ap]m)?");

    /** Of zones that keep the same time, these are named. */
    private static final List<String> USUAL_ZONES = List.of(
            "America/New_York",
            "America/Chicago",
            "America/Denver",
            "America/Los_Angeles",
            "Europe/London",
            "Europe/Berlin",
            "Europe/Athens",
            "Australia/Sydney",
            "Pacific/Auckland");

    /** Returns the column that is likeliest to say when a sale was made. */
    static Optional<ColumnProfile> column(Profile profile) {
        // A time that only an order's first row has is in few of the rows.
        return profile.columns.stream()
                .filter(column -> column.isTime() && (column.dates + column.numbers) * 10 > profile.rows)
                .max(Comparator.<ColumnProfile>comparingInt(column -> fitness(column, profile))
                        .thenComparingLong(column -> column.values)
                        .thenComparing(column -> column.hasTimeOfDay));
    }

    /** An event with no time is rejected, so a full column counts most. */
    private static int fitness(ColumnProfile column, Profile profile) {
        return (column.values * 100 >= profile.rows * 99L ? 16 : 0)
                + (column.name.equals("$timestamp") ? 0 : 8)
                + (column.words.has(NameHints.OTHER_TIME) ? 0 : 4)
                + (column.monthsOnly == 0 ? 2 : 0)
                + (column.words.has(NameHints.TIME_OF_SALE) ? 1 : 0);
    }

    static SaleTime of(ColumnProfile date, Profile profile) {
        boolean isDay = date.isDates() && !date.hasTimeOfDay && date.monthsOnly == 0 && !date.isNumeric();
        ColumnProfile clock = profile.columns.stream()
                .filter(column -> isDay
                        && column.values == date.values
                        && column.isAll(CLOCK)
                        && !column.words.has(NameHints.OTHER_TIME))
                .filter(column -> Math.abs(column.index - date.index) == 1
                        || column.words.all().equals(List.of("time")))
                .findFirst()
                .orElse(null);
        return new SaleTime(date, clock, zone(date));
    }

    /** Returns the offset that all the times share, or a region whose clocks explain their several offsets. */
    private static @Nullable ZoneId zone(ColumnProfile column) {
        List<Object> values = column.cells.values();
        List<ZonedDateTime> times = new ArrayList<>();
        for (int i = 0; i < values.size(); i += 1 + values.size() / TIMES_TRIED_MAX) {
            WrittenDate written = values.get(i) instanceof String text ? WrittenDate.of(text) : null;
            DateOrder order = column.pattern == null ? null : DateOrder.ofPattern(column.pattern);
            if (written != null) {
                written.zoned(Objects.requireNonNullElse(order, DateOrder.YEAR_FIRST))
                        .ifPresent(times::add);
            }
        }
        Set<ZoneOffset> offsets = times.stream().map(ZonedDateTime::getOffset).collect(Collectors.toSet());
        if (offsets.size() <= 1) {
            return offsets.stream()
                    .filter(offset -> !offset.equals(ZoneOffset.UTC))
                    .findFirst()
                    .orElse(null);
        }
        return Stream.concat(
                        USUAL_ZONES.stream(),
                        ZoneId.getAvailableZoneIds().stream().sorted())
                .map(ZoneId::of)
                .filter(zone -> times.stream()
                        .allMatch(time ->
                                zone.getRules().getOffset(time.toInstant()).equals(time.getOffset())))
                .findFirst()
                .orElse(null);
    }
}
