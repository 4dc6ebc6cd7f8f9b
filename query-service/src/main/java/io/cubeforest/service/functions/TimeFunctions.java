package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.DATE;
import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.INTERVAL;
import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.TIME;
import static io.cubeforest.service.types.SqlType.TIMESTAMP;
import static io.cubeforest.service.types.SqlType.TIMESTAMPTZ;

import io.cubeforest.service.types.Bounds;
import io.cubeforest.service.types.DateTimes;
import io.cubeforest.service.types.Interval;
import io.cubeforest.service.types.Numerics;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.TimeZones;
import io.cubeforest.service.types.Values;
import io.cubeforest.sql.SqlState;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.IntToLongFunction;

/** The clock, time zones, ages, bins, and the functions that make a time from its parts. */
final class TimeFunctions {
    private TimeFunctions() {}

    static void addTo(Routines routines) {
        for (String name : List.of("now", "current_timestamp", "transaction_timestamp")) {
            routines.add(name, TIMESTAMPTZ, call -> call.session().now());
        }
        routines.addStable("current_date", DATE, call -> now(call).toLocalDate());
        routines.addStable("localtime", TIME, call -> now(call).toLocalTime());
        routines.addStable("localtimestamp", TIMESTAMP, TimeFunctions::now);
        for (SqlType zone : List.of(TEXT, INTERVAL)) {
            routines.add(
                    "timezone",
                    TIMESTAMP,
                    call -> DateTimes.local(call.instant(1), zone(call.value(0))),
                    zone,
                    TIMESTAMPTZ);
            routines.add(
                    "timezone",
                    TIMESTAMPTZ,
                    call -> DateTimes.instant(call.timestamp(1), zone(call.value(0))),
                    zone,
                    TIMESTAMP);
        }
        for (SqlType type : List.of(TIMESTAMP, TIMESTAMPTZ)) {
            routines.add(
                    "age",
                    INTERVAL,
                    call -> age(call.value(0), call.value(1), call.session().zone()),
                    type,
                    type);
            routines.addStable("age", INTERVAL, TimeFunctions::ageToday, type);
        }
        routines.add(
                "date_bin",
                TIMESTAMPTZ,
                call -> bin(call.interval(0), call.instant(1), call.instant(2)),
                INTERVAL,
                TIMESTAMPTZ,
                TIMESTAMPTZ);
        routines.add(
                "date_bin",
                TIMESTAMP,
                call -> LocalDateTime.ofInstant(
                        bin(
                                call.interval(0),
                                TimeArithmetic.utc(call.timestamp(1)),
                                TimeArithmetic.utc(call.timestamp(2))),
                        ZoneOffset.UTC),
                INTERVAL,
                TIMESTAMP,
                TIMESTAMP);
        addMakers(routines);
    }

    private static void addMakers(Routines routines) {
        routines.add("make_date", DATE, TimeFunctions::date, INT4, INT4, INT4);
        routines.add("make_time", TIME, call -> LocalTime.ofNanoOfDay(clock(call, 0) * 1_000), INT4, INT4, FLOAT8);
        routines.add("make_timestamp", TIMESTAMP, TimeFunctions::timestamp, INT4, INT4, INT4, INT4, INT4, FLOAT8);
        routines.add(
                "make_timestamptz",
                TIMESTAMPTZ,
                call -> DateTimes.instant(timestamp(call), call.session().zone()),
                INT4,
                INT4,
                INT4,
                INT4,
                INT4,
                FLOAT8);
        routines.addOptional(
                "make_interval", 6, INTERVAL, TimeFunctions::interval, INT4, INT4, INT4, INT4, INT4, INT4, FLOAT8);
        routines.add("to_timestamp", TIMESTAMPTZ, call -> fromEpoch(call.floating(0)), FLOAT8);
    }

    private static LocalDateTime now(Arguments call) {
        return DateTimes.local(call.session().now(), call.session().zone());
    }

    private static ZoneId zone(Object zone) {
        if (!(zone instanceof Interval offset)) {
            return TimeZones.of((String) zone);
        }
        if (offset.months() != 0 || offset.days() != 0) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("an interval time zone must not include months or days");
        }
        return ZoneOffset.ofTotalSeconds(Math.toIntExact(offset.micros() / Interval.SECOND));
    }

    private static Interval ageToday(Arguments call) {
        ZoneId zone = call.session().zone();
        LocalDateTime midnight = now(call).truncatedTo(ChronoUnit.DAYS);
        return age(call.type(0) == TIMESTAMP ? midnight : DateTimes.instant(midnight, zone), call.value(0), zone);
    }

    /** Subtracts field by field. A month that is borrowed has the days of the earlier time's month. */
    private static Interval age(Object later, Object earlier, ZoneId zone) {
        if (Values.compare(later, earlier) < 0) {
            return age(/* later= */ earlier, /* earlier= */ later, zone).negated();
        }
        LocalDateTime end = DateTimes.local(later, zone);
        LocalDateTime start = DateTimes.local(earlier, zone);
        long micros = DateTimes.micros(end.toLocalTime()) - DateTimes.micros(start.toLocalTime());
        int days = end.getDayOfMonth() - start.getDayOfMonth() - (micros < 0 ? 1 : 0);
        int months = (end.getYear() - start.getYear()) * 12 + end.getMonthValue() - start.getMonthValue();
        return new Interval(
                days < 0 ? months - 1 : months,
                days < 0 ? days + start.toLocalDate().lengthOfMonth() : days,
                Math.floorMod(micros, Interval.DAY));
    }

    private static Instant bin(Interval stride, Instant instant, Instant origin) {
        if (stride.months() != 0) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "timestamps cannot be binned into intervals containing months or years");
        }
        long width = stride.span().longValueExact();
        if (width <= 0) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error("stride must be greater than zero");
        }
        return instant.minus(Math.floorMod(DateTimes.microsBetween(origin, instant), width), ChronoUnit.MICROS);
    }

    private static LocalDate date(Arguments call) {
        return (LocalDate)
                Bounds.check(DATE, LocalDate.of((int) call.integer(0), (int) call.integer(1), (int) call.integer(2)));
    }

    private static LocalDateTime timestamp(Arguments call) {
        return date(call).atStartOfDay().plus(clock(call, 3), ChronoUnit.MICROS);
    }

    /** Reads an hour, a minute and a second as microseconds. */
    private static long clock(Arguments call, int first) {
        long hour = call.integer(first);
        long minute = call.integer(first + 1);
        long seconds = Numerics.toLong(call.floating(first + 2) * Interval.SECOND);
        long micros = hour * Interval.HOUR + minute * Interval.MINUTE + seconds;
        if (hour < 0
                || hour > 24
                || minute < 0
                || minute > 59
                || seconds < 0
                || seconds > Interval.MINUTE
                || micros > Interval.DAY) {
            throw Bounds.outOfRange(TIME);
        }
        return micros;
    }

    private static Interval interval(Arguments call) {
        IntToLongFunction part = index -> index < call.count() ? call.integer(index) : 0;
        long seconds = call.count() == 7 ? Numerics.toLong(call.floating(6) * Interval.SECOND) : 0;
        return new Interval(
                Math.toIntExact(part.applyAsLong(0) * 12 + part.applyAsLong(1)),
                Math.toIntExact(part.applyAsLong(2) * 7 + part.applyAsLong(3)),
                Math.addExact(
                        Math.multiplyExact(part.applyAsLong(4) * 60 + part.applyAsLong(5), Interval.MINUTE), seconds));
    }

    /** The rounding depends on where PostgreSQL counts from. */
    private static Instant fromEpoch(double seconds) {
        long micros = Numerics.toLong((seconds - (double) DateTimes.POSTGRES_EPOCH.getEpochSecond()) * Interval.SECOND);
        return DateTimes.POSTGRES_EPOCH.plus(micros, ChronoUnit.MICROS);
    }
}
