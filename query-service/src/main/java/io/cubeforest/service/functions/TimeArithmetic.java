package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.DATE;
import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.INTERVAL;
import static io.cubeforest.service.types.SqlType.TIME;
import static io.cubeforest.service.types.SqlType.TIMESTAMP;
import static io.cubeforest.service.types.SqlType.TIMESTAMPTZ;

import io.cubeforest.service.types.DateTimes;
import io.cubeforest.service.types.Interval;
import io.cubeforest.service.types.Numerics;
import io.cubeforest.service.types.Session;
import io.cubeforest.service.types.SqlType;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** The operators on dates, times and intervals. */
final class TimeArithmetic {
    private static final int SECONDS_PER_DAY = 86_400;

    private TimeArithmetic() {}

    static void addTo(Routines routines) {
        routines.addCommutative("+", DATE, call -> call.date(0).plusDays(call.integer(1)), DATE, INT4);
        routines.add("-", DATE, call -> call.date(0).minusDays(call.integer(1)), DATE, INT4);
        routines.add("-", INT4, call -> call.date(0).toEpochDay() - call.date(1).toEpochDay(), DATE, DATE);
        routines.addCommutative("+", TIMESTAMP, call -> call.date(0).atTime(call.time(1)), DATE, TIME);
        for (SqlType type : List.of(DATE, TIME, TIMESTAMP, TIMESTAMPTZ)) {
            SqlType result = type == DATE ? TIMESTAMP : type;
            routines.addCommutative(
                    "+", result, call -> plus(call.value(0), call.interval(1), call.session()), type, INTERVAL);
            routines.add(
                    "-",
                    result,
                    call -> plus(call.value(0), call.interval(1).negated(), call.session()),
                    type,
                    INTERVAL);
        }
        routines.add(
                "-", INTERVAL, call -> between(utc(call.timestamp(1)), utc(call.timestamp(0))), TIMESTAMP, TIMESTAMP);
        routines.add("-", INTERVAL, call -> between(call.instant(1), call.instant(0)), TIMESTAMPTZ, TIMESTAMPTZ);
        routines.add(
                "-",
                INTERVAL,
                call -> new Interval(0, 0, DateTimes.micros(call.time(0)) - DateTimes.micros(call.time(1))),
                TIME,
                TIME);
        routines.add("+", INTERVAL, call -> call.interval(0).plus(call.interval(1)), INTERVAL, INTERVAL);
        routines.add(
                "-", INTERVAL, call -> call.interval(0).plus(call.interval(1).negated()), INTERVAL, INTERVAL);
        routines.add("-", INTERVAL, call -> call.interval(0).negated(), INTERVAL);
        routines.addCommutative(
                "*", INTERVAL, call -> scale(call.interval(0), part -> part * call.floating(1)), INTERVAL, FLOAT8);
        routines.add("/", INTERVAL, call -> divide(call.interval(0), call.floating(1)), INTERVAL, FLOAT8);
        routines.add("justify_hours", INTERVAL, call -> justifyHours(call.interval(0)), INTERVAL);
        routines.add("justify_days", INTERVAL, call -> justifyDays(call.interval(0)), INTERVAL);
    }

    static Object plus(Object start, Interval interval, Session session) {
        if (start instanceof Instant instant) {
            return DateTimes.plus(instant, interval, session.zone());
        }
        if (start instanceof LocalTime time) {
            return time.plus(interval.micros() % Interval.DAY, ChronoUnit.MICROS);
        }
        return DateTimes.plus(start instanceof LocalDate date ? date.atStartOfDay() : (LocalDateTime) start, interval);
    }

    static Instant utc(LocalDateTime timestamp) {
        return timestamp.toInstant(ZoneOffset.UTC);
    }

    static Interval divide(Interval interval, double divisor) {
        if (divisor == 0) {
            throw Numerics.divisionByZero();
        }
        return scale(interval, part -> part / divisor);
    }

    /** Fractions of a month become days, and fractions of a day become time. */
    static Interval scale(Interval interval, DoubleUnaryOperator scale) {
        double months = scale.applyAsDouble(interval.months());
        double days = scale.applyAsDouble(interval.days());
        double spilledDays = toMicroPlaces(months % 1 * Interval.DAYS_PER_MONTH);
        double spilledSeconds = toMicroPlaces((days % 1 + spilledDays - (int) spilledDays) * SECONDS_PER_DAY);
        return new Interval(
                Math.toIntExact((long) months),
                Math.toIntExact(
                        Math.toIntExact((long) days) + (long) spilledDays + (long) (spilledSeconds / SECONDS_PER_DAY)),
                Numerics.toLong(scale.applyAsDouble((double) interval.micros())
                        + spilledSeconds % SECONDS_PER_DAY * Interval.SECOND));
    }

    private static double toMicroPlaces(double value) {
        return Math.rint(value * Interval.SECOND) / Interval.SECOND;
    }

    private static Interval between(Instant start, Instant end) {
        return justifyHours(new Interval(0, 0, DateTimes.microsBetween(start, end)));
    }

    private static Interval justifyHours(Interval interval) {
        long days = interval.days() + interval.micros() / Interval.DAY;
        long micros = interval.micros() % Interval.DAY;
        int borrowed = borrowed(days, micros);
        return new Interval(interval.months(), Math.toIntExact(days - borrowed), micros + borrowed * Interval.DAY);
    }

    private static Interval justifyDays(Interval interval) {
        int months = Math.addExact(interval.months(), interval.days() / Interval.DAYS_PER_MONTH);
        int days = interval.days() % Interval.DAYS_PER_MONTH;
        int borrowed = borrowed(months, days);
        return new Interval(months - borrowed, days + borrowed * Interval.DAYS_PER_MONTH, interval.micros());
    }

    /** Returns what the larger unit gives to the smaller so that their signs agree. */
    private static int borrowed(long larger, long smaller) {
        return Long.signum(larger) == -Long.signum(smaller) ? Long.signum(larger) : 0;
    }
}
