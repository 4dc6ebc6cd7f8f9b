package io.cubeforest.formats.value;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.Temporal;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A time of day, and what was written of its zone.
 *
 * @param secondOfDay up to 86,400, which is the next midnight
 * @param zone an offset, an abbreviation, or {@code [} and a region's name
 */
record WrittenClock(int secondOfDay, int nano, @Nullable String zone) {
    static final Pattern PATTERN = Pattern.compile("(?i)(?:(?<=\\d)[T_]|(?<=\\d{4}):|(?<![\\d:]))(?<hour>\\d{1,2})"
            + "(?::(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:(?<point>[.,:])(?<fraction>\\d+))?)?|(?= ?[ap]\\.?m(?=\\b|z|utc|gmt)))"
            + "(?: ?(?<half>[ap])\\.? ?m(?=\\b|z|utc|gmt)\\.?)?(?: Uhr)?"
            + "(?: ?(?:GMT|UTC|Z)?(?<offset>[-+]\\d\\d?(?::?\\d\\d)?))?"
            + "(?: ?(?<letters>" + ZoneAbbreviations.ANY + ")\\b)?"
            + "(?:\\[(?<bracketed>[\\w/+-]+)]| (?<region>[a-z]+/[a-z][\\w/+-]+)| \\([\\p{L} ]+\\))?");

    private static final int DAY_SECONDS = 86_400;

    /** Loaded only when a region is named. Oracle writes them in upper case. */
    private static final class Regions {
        static final Map<String, String> BY_ANY_CASE = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

        static {
            ZoneId.getAvailableZoneIds().forEach(id -> BY_ANY_CASE.put(id, id));
        }
    }

    /** Reads a match of {@link #PATTERN}, or throws {@link DateTimeException} if there is no such time. */
    static WrittenClock of(Matcher clock) {
        int hour = number(clock, "hour");
        int minute = number(clock, "minute");
        int second = number(clock, "second");
        if (clock.group("half") != null) {
            if (hour > 12) {
                throw new DateTimeException("past the hours of a half day");
            }
            hour = hour % 12 + (clock.group("half").equalsIgnoreCase("p") ? 12 : 0);
        }
        boolean endOfDay = hour == 24
                && minute + second == 0
                && Objects.requireNonNullElse(clock.group("fraction"), "").matches("0*");
        // A leap second belongs to the minute that it ends.
        return new WrittenClock(
                endOfDay
                        ? DAY_SECONDS
                        : LocalTime.of(hour, minute, second == 60 ? 59 : second).toSecondOfDay(),
                nano(clock),
                zone(clock));
    }

    private static int nano(Matcher clock) {
        String digits = clock.group("fraction");
        if (digits == null) {
            return 0;
        }
        // SQL Server counts thousandths after a colon, so :5 is not .5.
        return clock.group("point").equals(":") && digits.length() < 3
                ? Integer.parseInt(digits) * 1_000_000
                : Integer.parseInt((digits + "00000000").substring(0, 9));
    }

    private static int number(Matcher clock, String group) {
        return clock.group(group) == null ? 0 : Integer.parseInt(clock.group(group));
    }

    private static @Nullable String zone(Matcher clock) {
        if (clock.group("offset") != null) {
            return ZoneOffset.of(clock.group("offset").replaceFirst("^(.)(\\d:?\\d\\d)$", "$10$2"))
                    .toString();
        }
        String region = clock.group(clock.group("region") != null ? "region" : "bracketed");
        if (clock.group("letters") != null || region == null) {
            return clock.group("letters");
        }
        return "[" + ZoneId.of(Regions.BY_ANY_CASE.getOrDefault(region, region));
    }

    /** Returns a {@link LocalDateTime}, or a {@link ZonedDateTime} if there is a zone. */
    Temporal on(LocalDate day, ZoneId cubeZone) {
        LocalDateTime time = day.atStartOfDay().plusSeconds(secondOfDay).plusNanos(nano);
        if (zone == null) {
            return time;
        }
        return time.atZone(
                switch (zone.charAt(0)) {
                    case '+', '-' -> ZoneOffset.of(zone);
                    case '[' -> ZoneId.of(zone.substring(1));
                    default -> ZoneAbbreviations.offset(zone, cubeZone);
                });
    }
}
