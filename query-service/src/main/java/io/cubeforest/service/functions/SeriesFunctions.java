package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.INT8;
import static io.cubeforest.service.types.SqlType.INTERVAL;
import static io.cubeforest.service.types.SqlType.NUMERIC;
import static io.cubeforest.service.types.SqlType.TIMESTAMP;
import static io.cubeforest.service.types.SqlType.TIMESTAMPTZ;
import static java.util.Objects.requireNonNull;

import io.cubeforest.service.types.Bounds;
import io.cubeforest.service.types.Interval;
import io.cubeforest.service.types.Numerics;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.Values;
import io.cubeforest.sql.SqlState;
import java.math.BigDecimal;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** {@code generate_series}. */
final class SeriesFunctions {
    private SeriesFunctions() {}

    static void addTo(Routines routines) {
        for (SqlType type : List.of(INT4, INT8, NUMERIC)) {
            routines.addSet("generate_series", type, SeriesFunctions::numbers, type, type);
            routines.addSet("generate_series", type, SeriesFunctions::numbers, type, type, type);
        }
        for (SqlType type : List.of(TIMESTAMP, TIMESTAMPTZ)) {
            routines.addSet("generate_series", type, SeriesFunctions::times, type, type, INTERVAL);
        }
    }

    private static Stream<?> numbers(Arguments call) {
        BigDecimal step = call.count() == 3 ? Numerics.exact(call.value(2)) : BigDecimal.ONE;
        Stream<BigDecimal> numbers =
                series(Numerics.exact(call.value(0)), Numerics.exact(call.value(1)), step.signum(), step::add);
        return call.type(0) == NUMERIC ? numbers : numbers.map(BigDecimal::longValue);
    }

    /** Each step starts from the one before, so a day of the month that was cut short stays so. */
    private static Stream<?> times(Arguments call) {
        Interval step = call.interval(2);
        return series(
                call.value(0),
                call.value(1),
                step.compareTo(Interval.ZERO),
                time -> requireNonNull(
                        Bounds.checked(call.type(0), () -> TimeArithmetic.plus(time, step, call.session()))));
    }

    private static <T> Stream<T> series(T start, T stop, int direction, UnaryOperator<T> next) {
        if (direction == 0) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("step size cannot equal zero");
        }
        return Stream.iterate(start, value -> Integer.signum(Values.compare(value, stop)) != direction, next);
    }
}
