package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.NUMERIC;

import io.cubeforest.service.types.Bounds;
import io.cubeforest.service.types.Numerics;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** Signs, rounding, buckets and angles. */
final class NumberFunctions {
    private static final double RADIANS_PER_DEGREE = 0.017453292519943295;

    private NumberFunctions() {}

    static void addTo(Routines routines) {
        for (String name : List.of("abs", "@")) {
            Routines.INTEGERS.forEach(type -> routines.add(name, type, call -> Math.absExact(call.integer(0)), type));
            Routines.FLOATS.forEach(type ->
                    routines.add(name, type, call -> Numerics.boxed(type, Math.abs(call.floating(0))), type));
            routines.add(name, NUMERIC, call -> call.numeric(0).abs(), NUMERIC);
        }
        routines.add("sign", NUMERIC, call -> BigDecimal.valueOf(call.numeric(0).signum()), NUMERIC);
        routines.add("sign", FLOAT8, call -> call.floating(0) > 0 ? 1.0 : call.floating(0) < 0 ? -1.0 : 0.0, FLOAT8);
        routines.add("scale", INT4, call -> (long) call.numeric(0).scale(), NUMERIC);
        routines.add("trim_scale", NUMERIC, call -> call.numeric(0).stripTrailingZeros(), NUMERIC);
        addRounding(routines, "round", RoundingMode.HALF_UP, 1, Math::rint);
        addRounding(routines, "trunc", RoundingMode.DOWN, 1, value -> value < 0 ? Math.ceil(value) : Math.floor(value));
        addRounding(routines, "floor", RoundingMode.FLOOR, 0, Math::floor);
        addRounding(routines, "ceil", RoundingMode.CEILING, 0, Math::ceil);
        addRounding(routines, "ceiling", RoundingMode.CEILING, 0, Math::ceil);
        routines.add("width_bucket", INT4, NumberFunctions::numericBucket, NUMERIC, NUMERIC, NUMERIC, INT4);
        routines.add("width_bucket", INT4, NumberFunctions::floatingBucket, FLOAT8, FLOAT8, FLOAT8, INT4);
        addAngles(routines);
    }

    /** Integers are rounded as {@code double precision}, which is the preferred type, unless places are given. */
    private static void addRounding(
            Routines routines, String name, RoundingMode mode, int optional, DoubleUnaryOperator floating) {
        Scalar.Body body = call -> {
            long places = call.count() == 1 ? 0 : call.integer(1);
            if (places > Bounds.DIGITS_MAX) {
                throw Bounds.tooManyDigits();
            }
            return call.numeric(0)
                    .setScale((int) Math.max(places, -Bounds.DIGITS_MAX - 1L), mode)
                    .add(BigDecimal.ZERO);
        };
        routines.addOptional(name, optional, NUMERIC, body, Arrays.copyOf(new SqlType[] {NUMERIC, INT4}, 1 + optional));
        routines.add(name, FLOAT8, call -> floating.applyAsDouble(call.floating(0)), FLOAT8);
    }

    private static void addAngles(Routines routines) {
        routines.add("pi", FLOAT8, call -> Math.PI);
        routines.add(
                "degrees", FLOAT8, call -> Arithmetic.quotient(FLOAT8, call.floating(0), RADIANS_PER_DEGREE), FLOAT8);
        routines.add(
                "radians", FLOAT8, call -> Arithmetic.product(FLOAT8, call.floating(0), RADIANS_PER_DEGREE), FLOAT8);
        routines.add("atan2", FLOAT8, call -> Math.atan2(call.floating(0), call.floating(1)), FLOAT8, FLOAT8);
        addTrigonometric(routines, "sin", Math::sin);
        addTrigonometric(routines, "cos", Math::cos);
        addTrigonometric(routines, "tan", Math::tan);
        addTrigonometric(routines, "cot", angle -> 1 / Math.tan(angle));
        addTrigonometric(routines, "asin", Math::asin);
        addTrigonometric(routines, "acos", Math::acos);
        addTrigonometric(routines, "atan", Math::atan);
    }

    private static void addTrigonometric(Routines routines, String name, DoubleUnaryOperator function) {
        routines.add(
                name,
                FLOAT8,
                call -> {
                    double result = function.applyAsDouble(call.floating(0));
                    if (Double.isNaN(result) && !Double.isNaN(call.floating(0))) {
                        throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("input is out of range");
                    }
                    return result;
                },
                FLOAT8);
    }

    private static long numericBucket(Arguments call) {
        BigDecimal offset = call.numeric(0).subtract(call.numeric(1));
        BigDecimal width = call.numeric(2).subtract(call.numeric(1));
        long count = buckets(call, width.signum() != 0);
        if (offset.signum() == -width.signum()) {
            return 0;
        }
        return 1
                + (offset.abs().compareTo(width.abs()) >= 0
                        ? count
                        : Numerics.divide(offset.multiply(BigDecimal.valueOf(count)), width)
                                .longValue());
    }

    private static long floatingBucket(Arguments call) {
        double direction = Math.signum(call.floating(2) - call.floating(1));
        double value = call.floating(0) * direction;
        double start = call.floating(1) * direction;
        double end = call.floating(2) * direction;
        long count =
                buckets(call, start < end && Double.isFinite(start) && Double.isFinite(end) && !Double.isNaN(value));
        return value < start ? 0 : value >= end ? count + 1 : (long) (count * (value - start) / (end - start) + 1);
    }

    private static long buckets(Arguments call, boolean boundsAreValid) {
        if (call.integer(3) <= 0 || !boundsAreValid) {
            throw SqlState.INVALID_ARGUMENT_FOR_WIDTH_BUCKET_FUNCTION.error(
                    "width_bucket needs a number, two different finite bounds, and a count greater than zero");
        }
        return call.integer(3);
    }
}
