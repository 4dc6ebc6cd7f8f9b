package io.cubeforest.service.types;

import static io.cubeforest.service.types.SqlType.DATE;
import static io.cubeforest.service.types.SqlType.TIME;
import static io.cubeforest.service.types.SqlType.TIMESTAMPTZ;

import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads dates and times in the ISO spellings and the usual American ones. */
final class DateTimeInput {
    private static final String TIME_OF_DAY = "(?<hour>\\d{1,2}):(?<minute>\\d{1,2})"
            + "(?::(?<second>\\d{1,2})(?<fraction>\\.\\d*+)?)?(?: *+(?<half>[ap]m)(?=[ +]|$))?";
    private static final String ZONE = " *+(?:(?<sign>[+-])(?<zoneHour>\\d{1,2}?)(?::?(?<zoneMinute>\\d\\d)"
            + "(?:(?<=:\\d\\d):(?<zoneSecond>\\d\\d))?)?|(?<zone>[a-z][a-z0-9/_:+-]*+))?";
    private static final Pattern CLOCK = Pattern.compile(TIME_OF_DAY + ZONE);

    private static final List<Pattern> SPELLINGS = Stream.of(
                    "(?<year>\\d{4,6})(?<mark>[-/.])(?<month>\\d{1,2}|[a-z]{3,9})\\k<mark>(?<day>\\d{1,2}+)",
                    "(?<year>\\d{4})(?<month>\\d\\d)(?<day>\\d\\d)",
                    "(?<month>\\d{1,2})(?<mark>[-/.])(?<day>\\d{1,2})\\k<mark>(?<year>\\d{4})",
                    "(?<month>[a-z]{3,9}) (?<day>\\d{1,2}),? (?<year>\\d{4})",
                    "(?<day>\\d{1,2})(?<mark>[ -])(?<month>[a-z]{3,9})\\k<mark>(?<year>\\d{4})")
            .map(date -> Pattern.compile(date + "(?:(?:t| ++)" + TIME_OF_DAY + "|(?![-\\w]))" + ZONE))
            .toList();

    private DateTimeInput() {}

    static Object parse(SqlType type, String written, Session session) {
        String text = written.trim().toLowerCase(Locale.ROOT);
        if (text.matches("[+-]?infinity")) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("infinite dates and times are not supported");
        }
        if (text.equals("now") || (text.equals("epoch") && type != TIME)) {
            Instant instant = text.equals("now") ? session.now() : Instant.EPOCH;
            ZoneId zone = text.equals("now") ? session.zone() : ZoneOffset.UTC;
            return type == TIMESTAMPTZ ? instant : as(type, DateTimes.local(instant, zone), zone);
        }
        int relative = List.of("yesterday", "today", "tomorrow").indexOf(text);
        if (relative >= 0 && type != TIME) {
            LocalDate today = LocalDate.ofInstant(session.now(), session.zone());
            return as(type, today.plusDays(relative - 1L).atStartOfDay(), session.zone());
        }
        Matcher parts = match(type, text);
        if (parts == null) {
            throw TextInput.invalid(type, written);
        }
        long micros = parts.group("hour") == null ? 0 : micros(parts);
        ZoneId zone = zone(parts, session, type, written);
        if (type == TIME) {
            return LocalTime.ofNanoOfDay(micros * 1_000);
        }
        String month = parts.group("month");
        LocalDate date = LocalDate.of(
                Integer.parseInt(parts.group("year")),
                Character.isDigit(month.charAt(0)) ? Integer.parseInt(month) : month(month, type, written),
                Integer.parseInt(parts.group("day")));
        Bounds.check(DATE, date);
        return type == DATE ? date : as(type, date.atStartOfDay().plus(micros, ChronoUnit.MICROS), zone);
    }

    /** Adds up the parts of an offset. */
    static int seconds(String hours, @Nullable String minutes, @Nullable String seconds) {
        return (Integer.parseInt(hours) * 60 + number(minutes)) * 60 + number(seconds);
    }

    private static @Nullable Matcher match(SqlType type, String text) {
        for (Pattern spelling : type == TIME ? List.of(CLOCK) : SPELLINGS) {
            Matcher parts = spelling.matcher(text);
            if (parts.matches()) {
                return parts;
            }
        }
        return null;
    }

    private static Object as(SqlType type, LocalDateTime local, ZoneId zone) {
        return switch (type) {
            case DATE -> local.toLocalDate();
            case TIME -> local.toLocalTime();
            case TIMESTAMP -> local;
            default -> DateTimes.instant(local, zone);
        };
    }

    private static int month(String name, SqlType type, String written) {
        for (Month month : Month.values()) {
            String full = month.name().toLowerCase(Locale.ROOT);
            if (name.equals(full) || name.equals(full.substring(0, 3))) {
                return month.getValue();
            }
        }
        throw TextInput.invalid(type, written);
    }

    /** The 60th second and 24:00 run over into what follows. */
    private static long micros(Matcher parts) {
        int hour = number(parts.group("hour"));
        int minute = number(parts.group("minute"));
        int second = number(parts.group("second"));
        String fraction = parts.group("fraction");
        String half = parts.group("half");
        long micros = (half == null ? hour : hour % 12 + (half.equals("pm") ? 12 : 0)) * Interval.HOUR
                + minute * Interval.MINUTE
                + second * Interval.SECOND
                + (fraction == null ? 0 : (long) Math.rint(Double.parseDouble("0" + fraction) * Interval.SECOND));
        if (minute > 59 || second > 60 || micros > Interval.DAY || (half != null && hour > 12)) {
            throw new DateTimeException(parts.group());
        }
        return micros;
    }

    private static ZoneId zone(Matcher parts, Session session, SqlType type, String written) {
        if (parts.group("sign") != null) {
            if (number(parts.group("zoneHour")) > 15 || number(parts.group("zoneMinute")) > 59) {
                throw new DateTimeException(written);
            }
            int east = seconds(parts.group("zoneHour"), parts.group("zoneMinute"), parts.group("zoneSecond"));
            return ZoneOffset.ofTotalSeconds(parts.group("sign").equals("-") ? -east : east);
        }
        try {
            return parts.group("zone") == null ? session.zone() : TimeZones.of(parts.group("zone"));
        } catch (SqlException e) {
            throw TextInput.invalid(type, written);
        }
    }

    private static int number(@Nullable String digits) {
        return digits == null ? 0 : Integer.parseInt(digits);
    }
}
