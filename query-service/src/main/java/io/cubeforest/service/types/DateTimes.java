package io.cubeforest.service.types;

import static io.cubeforest.service.types.SqlType.TIMESTAMP;

import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;

/** Moves between instants, local times and microseconds as PostgreSQL does. */
public final class DateTimes {
    /** From where PostgreSQL counts. */
    public static final Instant POSTGRES_EPOCH = Instant.ofEpochSecond(946_684_800);

    private static final int NANOS_PER_MICRO = 1_000;

    private DateTimes() {}

    /** A time that a change of the clocks skips takes the offset before it, and one that it repeats the offset after. */
    public static Instant instant(LocalDateTime local, ZoneId zone) {
        return local.atZone(zone).withLaterOffsetAtOverlap().toInstant();
    }

    /** Takes an instant, a date or a timestamp. */
    public static LocalDateTime local(Object value, ZoneId zone) {
        if (value instanceof Instant instant) {
            return (LocalDateTime) Bounds.check(TIMESTAMP, LocalDateTime.ofInstant(instant, zone));
        }
        return value instanceof LocalDate date ? date.atStartOfDay() : (LocalDateTime) value;
    }

    public static long micros(LocalTime time) {
        return time.toNanoOfDay() / NANOS_PER_MICRO;
    }

    /** Returns the time of day that many microseconds after a midnight. */
    public static LocalTime time(long micros) {
        return LocalTime.ofNanoOfDay(Math.floorMod(micros, Interval.DAY) * NANOS_PER_MICRO);
    }

    public static long microsBetween(Instant start, Instant end) {
        return Math.addExact(
                Math.multiplyExact(end.getEpochSecond() - start.getEpochSecond(), Interval.SECOND),
                (end.getNano() - start.getNano()) / NANOS_PER_MICRO);
    }

    public static LocalDateTime plus(LocalDateTime start, Interval interval) {
        return start.plusMonths(interval.months()).plusDays(interval.days()).plus(interval.micros(), ChronoUnit.MICROS);
    }

    /** Months and days go by the zone's calendar, and the rest is time that passes. */
    public static Instant plus(Instant start, Interval interval, ZoneId zone) {
        Instant result = start;
        if (interval.months() != 0) {
            result = instant(local(result, zone).plusMonths(interval.months()), zone);
        }
        if (interval.days() != 0) {
            result = instant(local(result, zone).plusDays(interval.days()), zone);
        }
        return result.plus(interval.micros(), ChronoUnit.MICROS);
    }
}
