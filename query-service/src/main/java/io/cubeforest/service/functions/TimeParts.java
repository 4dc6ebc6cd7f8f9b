package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.DATE;
import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.INTERVAL;
import static io.cubeforest.service.types.SqlType.NUMERIC;
import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.TIME;
import static io.cubeforest.service.types.SqlType.TIMESTAMP;
import static io.cubeforest.service.types.SqlType.TIMESTAMPTZ;

import io.cubeforest.service.types.DateTimes;
import io.cubeforest.service.types.Interval;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.TimeField;
import io.cubeforest.service.types.TimeZones;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.util.List;

/** {@code extract}, {@code date_part} and {@code date_trunc}. */
final class TimeParts {
    private static final int MICRO_DIGITS = 6;

    /** A year of 365.25 days. */
    private static final long SECONDS_PER_YEAR = 31_557_600;

    private TimeParts() {}

    static void addTo(Routines routines) {
        for (SqlType type : List.of(DATE, TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL)) {
            routines.add("extract", NUMERIC, call -> extract(call, type), TEXT, type);
            routines.add("date_part", FLOAT8, call -> floatingPart(call, type == DATE ? TIMESTAMP : type), TEXT, type);
        }
        routines.add(
                "date_trunc",
                TIMESTAMP,
                call -> truncate(TimeField.of(call.text(0)), call.timestamp(1)),
                TEXT,
                TIMESTAMP);
        routines.addOptional("date_trunc", 1, TIMESTAMPTZ, TimeParts::truncateInstant, TEXT, TIMESTAMPTZ, TEXT);
        routines.add(
                "date_trunc", INTERVAL, call -> truncate(TimeField.of(call.text(0)), call.interval(1)), TEXT, INTERVAL);
    }

    /** Adds the pieces up in floating point, in PostgreSQL's order. */
    private static double floatingPart(Arguments call, SqlType type) {
        TimeField field = TimeField.of(call.text(0));
        if (field == TimeField.EPOCH && call.value(1) instanceof Interval interval) {
            long years = interval.months() / 12;
            double day = (double) Duration.ofDays(1).toSeconds();
            return (double) interval.micros() / Interval.SECOND
                    + (double) (years * SECONDS_PER_YEAR)
                    + interval.months() % 12 * day * Interval.DAYS_PER_MONTH
                    + interval.days() * day;
        }
        BigDecimal part = extract(call, type);
        if (field != TimeField.SECOND && field != TimeField.MILLISECOND) {
            return part.doubleValue();
        }
        long micros = part.unscaledValue().longValue();
        long fraction = micros % Interval.SECOND;
        double unit = (double) field.length().micros();
        return (double) (micros - fraction) / unit + (double) fraction / unit;
    }

    private static BigDecimal extract(Arguments call, SqlType type) {
        TimeField field = TimeField.of(call.text(0));
        Object value = call.value(1);
        if (value instanceof Interval interval) {
            return ofInterval(field, interval);
        }
        if (value instanceof LocalTime time) {
            return field == TimeField.EPOCH
                    ? BigDecimal.valueOf(DateTimes.micros(time), MICRO_DIGITS)
                    : ofClock(field, DateTimes.micros(time), type);
        }
        LocalDateTime local = DateTimes.local(value, call.session().zone());
        ZoneOffset offset = value instanceof Instant instant
                ? call.session().zone().getRules().getOffset(instant)
                : ZoneOffset.UTC;
        if (field.isOfClock() && type != DATE) {
            return ofClock(field, DateTimes.micros(local.toLocalTime()), type);
        }
        if (field == TimeField.EPOCH && type != DATE) {
            return BigDecimal.valueOf(local.toEpochSecond(offset))
                    .add(BigDecimal.valueOf(local.get(ChronoField.MICRO_OF_SECOND), MICRO_DIGITS));
        }
        if (field.compareTo(TimeField.TIMEZONE) >= 0 && type == TIMESTAMPTZ) {
            int seconds = offset.getTotalSeconds();
            return BigDecimal.valueOf(
                    field == TimeField.TIMEZONE
                            ? seconds
                            : field == TimeField.TIMEZONE_HOUR ? seconds / 3_600 : seconds / 60 % 60);
        }
        return BigDecimal.valueOf(ofDate(field, local.toLocalDate(), type));
    }

    private static long ofDate(TimeField field, LocalDate date, SqlType type) {
        return switch (field) {
            case DAY -> date.getDayOfMonth();
            case WEEK -> date.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
            case MONTH -> date.getMonthValue();
            case QUARTER -> date.get(IsoFields.QUARTER_OF_YEAR);
            case YEAR -> date.getYear();
            case DECADE -> date.getYear() / 10;
            case CENTURY -> (date.getYear() + 99) / 100;
            case MILLENNIUM -> (date.getYear() + 999) / 1_000;
            case DOW -> date.getDayOfWeek().getValue() % 7;
            case ISODOW -> date.getDayOfWeek().getValue();
            case DOY -> date.getDayOfYear();
            case ISOYEAR -> date.get(IsoFields.WEEK_BASED_YEAR);
            case EPOCH -> date.toEpochSecond(LocalTime.MIDNIGHT, ZoneOffset.UTC);
            default -> throw field.unsupportedFor(type);
        };
    }

    private static BigDecimal ofClock(TimeField field, long micros, SqlType type) {
        return switch (field) {
            case MICROSECOND -> BigDecimal.valueOf(micros % Interval.MINUTE);
            case MILLISECOND -> BigDecimal.valueOf(micros % Interval.MINUTE, 3);
            case SECOND -> BigDecimal.valueOf(micros % Interval.MINUTE, MICRO_DIGITS);
            case MINUTE -> BigDecimal.valueOf(micros % Interval.HOUR / Interval.MINUTE);
            case HOUR -> BigDecimal.valueOf(micros / Interval.HOUR);
            default -> throw field.unsupportedFor(type);
        };
    }

    private static BigDecimal ofInterval(TimeField field, Interval interval) {
        int months = interval.months() % 12;
        return switch (field) {
            case DAY -> BigDecimal.valueOf(interval.days());
            case MONTH -> BigDecimal.valueOf(months);
            case QUARTER -> BigDecimal.valueOf(months / 3 + 1L);
            case YEAR, DECADE, CENTURY, MILLENNIUM -> BigDecimal.valueOf(interval.months() / monthsIn(field, INTERVAL));
            case EPOCH ->
                new BigDecimal(new Interval(months, interval.days(), interval.micros()).span(), MICRO_DIGITS)
                        .add(BigDecimal.valueOf(interval.months() / 12 * SECONDS_PER_YEAR));
            default -> ofClock(field, interval.micros(), INTERVAL);
        };
    }

    /** Within a day the offset stays, so that the two hours of one name at a change of the clocks stay apart. */
    private static Instant truncateInstant(Arguments call) {
        ZoneId zone =
                call.count() == 3 ? TimeZones.of(call.text(2)) : call.session().zone();
        TimeField unit = TimeField.of(call.text(0));
        LocalDateTime start = truncate(unit, DateTimes.local(call.instant(1), zone));
        return unit.isOfClock()
                ? start.toInstant(zone.getRules().getOffset(call.instant(1)))
                : DateTimes.instant(start, zone);
    }

    private static LocalDateTime truncate(TimeField unit, LocalDateTime time) {
        if (unit.isOfClock()) {
            return time.with(DateTimes.time(truncate(unit, DateTimes.micros(time.toLocalTime()))));
        }
        LocalDate date = time.toLocalDate();
        if (unit == TimeField.DAY || unit == TimeField.WEEK) {
            return (unit == TimeField.DAY ? date : date.with(DayOfWeek.MONDAY)).atStartOfDay();
        }
        // Centuries and millennia start with the year 1.
        long months = date.getLong(ChronoField.PROLEPTIC_MONTH) - (unit.compareTo(TimeField.CENTURY) >= 0 ? 12 : 0);
        return date.withDayOfMonth(1)
                .minusMonths(months % monthsIn(unit, TIMESTAMP))
                .atStartOfDay();
    }

    private static Interval truncate(TimeField unit, Interval interval) {
        if (unit.isOfClock() || unit == TimeField.DAY) {
            return new Interval(
                    interval.months(), interval.days(), unit.isOfClock() ? truncate(unit, interval.micros()) : 0);
        }
        return new Interval(interval.months() - interval.months() % monthsIn(unit, INTERVAL), 0, 0);
    }

    private static long truncate(TimeField unit, long micros) {
        return micros - micros % unit.length().micros();
    }

    private static int monthsIn(TimeField unit, SqlType type) {
        if (unit.length().months() == 0) {
            throw unit.unsupportedFor(type);
        }
        return unit.length().months();
    }
}
