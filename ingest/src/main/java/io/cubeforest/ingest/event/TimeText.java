package io.cubeforest.ingest.event;

import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads a time from text. The result is an {@link Instant} if the text gives a zone and a time of day, and otherwise
 * a {@link LocalDateTime}. Fractions of a second are dropped.
 */
public final class TimeText {
    private static final List<String> MONTHS = List.of(
            "january february march april may june july august september october november december".split(" ", -1));
    private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?";
    private static final String DAY = "(?<day>\\d{1,2})(?:st|nd|rd|th)?";
    private static final String NAMED_MONTH = "(?<month>[a-z]{3,9})\\.?";
    private static final List<Pattern> DATES = Stream.of(
                    "(?<year>\\d{4})([-/.])(?<month>\\d{1,2}|[a-z]{3,9})\\2(?<day>\\d{1,2})",
                    "(?<year>\\d{4})(?<month>\\d\\d)(?<day>\\d\\d)(?=T)",
                    WEEKDAY + DAY + "\\.?[-/ ]?" + NAMED_MONTH + ",?[-/ ]?(?<year>\\d{4})",
                    WEEKDAY + NAMED_MONTH + "[-/ ]" + DAY + "(?:, ?|[-/ ])(?<year>\\d{4})")
            .map(date -> Pattern.compile(date, Pattern.CASE_INSENSITIVE))
            .toList();
    private static final String OFFSET = "[-+]\\d\\d(?::?\\d\\d)?";
    private static final Pattern DATE_ZONE = Pattern.compile("Z|[-+]\\d\\d:\\d\\d");
    private static final Pattern CLOCK = Pattern.compile(
            "(?:T|,? +|:)(?<hour>\\d{1,2}(?=[: ]|[ap]m)|\\d\\d)(?::?(?<minute>\\d\\d)(?::?(?<second>\\d\\d)(?:[.,]\\d+)?)?)?"
                    + "(?:[ \\u202f]?(?<half>[ap])\\.?m\\.?)?"
                    + "(?: ?(?<utc>Z|UTC|GMT)?(?<offset>" + OFFSET + ")?(?:\\[(?<region>[\\w/+-]+)])?)",
            Pattern.CASE_INSENSITIVE);

    private static final Pattern SHORT_YEAR = Pattern.compile("((?:[^'yu]|'[^']*')*+)(?:yy|uu)(?![yu])(.*)");
    /** As in POSIX, the years 69 to 99 are of the twentieth century. */
    private static final int FIRST_SHORT_YEAR = 1969;

    private TimeText() {}

    /** Compiles a cube file's pattern. It refuses impossible dates, and takes English names in any case. */
    public static DateTimeFormatter formatter(String pattern) {
        String letters = pattern.replaceAll("'[^']*'", "");
        DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
        Matcher shortYear = SHORT_YEAR.matcher(pattern);
        if (shortYear.matches() && !letters.contains("[")) {
            builder.appendPattern(shortYear.group(1))
                    .appendValueReduced(ChronoField.YEAR, 2, 2, FIRST_SHORT_YEAR)
                    .appendPattern(shortYear.group(2));
        } else {
            builder.appendPattern(pattern);
        }
        if (letters.contains("y")) {
            builder.parseDefaulting(ChronoField.ERA, 1);
        }
        if (!letters.contains("d")) {
            builder.parseDefaulting(ChronoField.DAY_OF_MONTH, 1);
        }
        return builder.toFormatter(Locale.US).withResolverStyle(ResolverStyle.STRICT);
    }

    /** Reads text by a pattern, or returns null. A time of day may follow a pattern that has only a date. */
    public static @Nullable TemporalAccessor parse(String text, DateTimeFormatter pattern) {
        try {
            ParsePosition position = new ParsePosition(0);
            TemporalAccessor parsed = pattern.parse(text, position);
            LocalDate date = parsed.query(TemporalQueries.localDate());
            LocalTime clock = parsed.query(TemporalQueries.localTime());
            String rest = text.substring(position.getIndex());
            // An hour of 1 to 12 with no AM or PM is left unresolved, and must not pass for midnight.
            if (date == null || (clock == null && parsed.isSupported(ChronoField.HOUR_OF_AMPM))) {
                return null;
            }
            if (clock == null) {
                return withClock(date, rest);
            }
            if (!rest.isEmpty()) {
                return null;
            }
            return parsed.isSupported(ChronoField.INSTANT_SECONDS)
                    ? Instant.ofEpochSecond(parsed.getLong(ChronoField.INSTANT_SECONDS))
                    : date.atTime(clock).withNano(0);
        } catch (DateTimeException e) {
            return null;
        }
    }

    /**
     * Reads text that starts with the year or names the month. Returns null for any other, such as 1/2/2024.
     *
     * @throws DateTimeException if there is no such day or time
     */
    public static @Nullable TemporalAccessor parse(String text) {
        for (Pattern spelling : DATES) {
            Matcher date = spelling.matcher(text);
            if (date.lookingAt()) {
                return withClock(
                        LocalDate.of(number(date, "year"), month(date.group("month")), number(date, "day")),
                        text.substring(date.end()));
            }
        }
        return null;
    }

    private static int month(String text) {
        if (Character.isDigit(text.charAt(0))) {
            return Integer.parseInt(text);
        }
        for (int i = 0; i < MONTHS.size(); i++) {
            if (MONTHS.get(i).startsWith(text.toLowerCase(Locale.ROOT))) {
                return i + 1;
            }
        }
        throw new DateTimeException("no month is named " + text);
    }

    private static @Nullable TemporalAccessor withClock(LocalDate date, String text) {
        if (text.isEmpty() || DATE_ZONE.matcher(text).matches()) {
            return date.atStartOfDay();
        }
        Matcher clock = CLOCK.matcher(text);
        if (!clock.matches()) {
            return null;
        }
        int hour = number(clock, "hour");
        if (clock.group("half") != null) {
            hour = ChronoField.CLOCK_HOUR_OF_AMPM.checkValidIntValue(hour) % 12
                    + (clock.group("half").equalsIgnoreCase("p") ? 12 : 0);
        }
        int second = number(clock, "second");
        // A leap second belongs to the minute that it ends.
        LocalDateTime time = date.atTime(hour, number(clock, "minute"), second == 60 ? 59 : second);
        if (clock.group("offset") != null) {
            return time.toInstant(ZoneOffset.of(clock.group("offset")));
        }
        if (clock.group("utc") != null) {
            return time.toInstant(ZoneOffset.UTC);
        }
        return clock.group("region") == null
                ? time
                : time.atZone(ZoneId.of(clock.group("region"))).toInstant();
    }

    private static int number(Matcher parts, String group) {
        return parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group));
    }
}
