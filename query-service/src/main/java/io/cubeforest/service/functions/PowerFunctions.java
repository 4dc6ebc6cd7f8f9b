package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.NUMERIC;

import io.cubeforest.service.types.Bounds;
import io.cubeforest.service.types.Numerics;
import io.cubeforest.sql.SqlState;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.Function;

/** Roots, powers and logarithms. A {@code numeric} result has the scale that PostgreSQL 15 gives it. */
final class PowerFunctions {
    private static final double LOG10_OF_E = 0.434294481903252;

    private static final int ESTIMATE_DIGITS = 8;

    /** Digits that are computed beyond those that are kept. */
    private static final int GUARD_DIGITS = 20;

    private PowerFunctions() {}

    static void addTo(Routines routines) {
        routines.add(
                "sqrt",
                FLOAT8,
                call -> {
                    requireRoot(call.floating(0));
                    return Math.sqrt(call.floating(0));
                },
                FLOAT8);
        routines.add("sqrt", NUMERIC, call -> squareRoot(call.numeric(0)), NUMERIC);
        routines.add(
                "exp",
                FLOAT8,
                call -> {
                    boolean infinite = Double.isInfinite(call.floating(0));
                    return Numerics.inRange(FLOAT8, Math.exp(call.floating(0)), infinite, infinite);
                },
                FLOAT8);
        routines.add("exp", NUMERIC, call -> exp(call.numeric(0)), NUMERIC);
        routines.add("ln", FLOAT8, call -> Math.log(positive(call.floating(0))), FLOAT8);
        routines.add("ln", NUMERIC, call -> ln(call.numeric(0)), NUMERIC);
        for (String name : List.of("log", "log10")) {
            routines.add(name, FLOAT8, call -> Math.log10(positive(call.floating(0))), FLOAT8);
            routines.add(name, NUMERIC, call -> log(BigDecimal.TEN, call.numeric(0)), NUMERIC);
        }
        routines.add("log", NUMERIC, call -> log(call.numeric(0), call.numeric(1)), NUMERIC, NUMERIC);
        for (String name : List.of("^", "power", "pow")) {
            routines.add(name, FLOAT8, call -> power(call.floating(0), call.floating(1)), FLOAT8, FLOAT8);
            routines.add(name, NUMERIC, call -> power(call.numeric(0), call.numeric(1)), NUMERIC, NUMERIC);
        }
    }

    private static BigDecimal squareRoot(BigDecimal number) {
        requireRoot(number.signum());
        int exponent = Numerics.weight(number) * Numerics.GROUP_DIGITS / 2 + 1;
        return Numerics.squareRoot(number, Numerics.resultScale(exponent, number.scale()));
    }

    private static BigDecimal exp(BigDecimal power) {
        double exponent = power.doubleValue() * LOG10_OF_E;
        return rounded(exponent, scale(exponent, power.scale()), digits -> Series.exp(power, digits));
    }

    private static BigDecimal ln(BigDecimal number) {
        int exponent = exponentOfLn(number);
        return rounded(exponent, scale(exponent, number.scale()), digits -> Series.ln(number, digits));
    }

    private static BigDecimal log(BigDecimal base, BigDecimal number) {
        int exponent = -exponentOfLn(base) + exponentOfLn(number);
        if (base.compareTo(BigDecimal.ONE) == 0) {
            throw Numerics.divisionByZero();
        }
        return rounded(
                exponent,
                scale(exponent, Math.max(base.scale(), number.scale())),
                digits -> Series.ln(number, digits).divide(Series.ln(base, digits), digits));
    }

    private static Object power(double base, double power) {
        if (base == 1 || power == 0 || (base == -1 && Double.isInfinite(power))) {
            return 1.0;
        }
        requirePower(base, power, Double.isNaN(power) || power == Math.floor(power));
        boolean infinite = Double.isInfinite(base) || Double.isInfinite(power);
        return Numerics.inRange(FLOAT8, Math.pow(base, power), infinite, infinite || base == 0);
    }

    private static BigDecimal power(BigDecimal base, BigDecimal power) {
        boolean whole = power.stripTrailingZeros().scale() <= 0;
        requirePower(base.signum(), power.signum(), whole);
        boolean small = whole && power.toBigInteger().bitLength() < Integer.SIZE;
        if (base.signum() == 0) {
            return (power.signum() == 0 ? BigDecimal.ONE : BigDecimal.ZERO)
                    .setScale(scale(0, small ? base.scale() : 0));
        }
        // The scale depends on an estimate, whose rounding shows when the result is a power of ten.
        int places = Math.max(0, ESTIMATE_DIGITS - exponentOfLn(base.abs()));
        double exponent = Series.ln(base.abs(), MathContext.DECIMAL64)
                        .setScale(places, RoundingMode.HALF_UP)
                        .multiply(power)
                        .setScale(places, RoundingMode.HALF_UP)
                        .doubleValue()
                * LOG10_OF_E;
        int scale = small ? scale(0, base.scale()) : scale(exponent, Math.max(base.scale(), power.scale()));
        BigDecimal size = rounded(
                exponent,
                scale,
                digits -> Series.exp(Series.ln(base.abs(), digits).multiply(power), digits));
        return base.signum() < 0 && power.toBigInteger().testBit(0) ? size.negate() : size;
    }

    private static int scale(double exponent, int operandScale) {
        return Numerics.resultScale((int) Math.max(exponent, -Bounds.DIGITS_MAX), operandScale);
    }

    /** Computes a result near a power of ten with enough digits to round it to a scale. */
    private static BigDecimal rounded(double exponent, int scale, Function<MathContext, BigDecimal> compute) {
        if (exponent > Bounds.DIGITS_MAX) {
            throw Bounds.tooManyDigits();
        }
        if (exponent < -scale - 2) {
            return BigDecimal.valueOf(0, scale);
        }
        // The first rounding makes an exact half of what only the series' error keeps from being one.
        return compute.apply(new MathContext((int) exponent + scale + GUARD_DIGITS))
                .setScale(scale + GUARD_DIGITS / 2, RoundingMode.HALF_UP)
                .setScale(scale, RoundingMode.HALF_UP);
    }

    /** Estimates the power of ten of a number's logarithm. */
    private static int exponentOfLn(BigDecimal number) {
        positive(number.signum());
        BigDecimal fromOne = number.subtract(BigDecimal.ONE);
        if (fromOne.abs().compareTo(new BigDecimal("0.1")) <= 0) {
            return Numerics.exponent(fromOne);
        }
        int exponent = Numerics.exponent(number);
        return (int) Math.log10(
                Math.abs(Math.log(number.scaleByPowerOfTen(-exponent).doubleValue()) + exponent / LOG10_OF_E));
    }

    private static double positive(double number) {
        if (number <= 0) {
            throw SqlState.INVALID_ARGUMENT_FOR_LOGARITHM.error(
                    "cannot take logarithm of " + (number == 0 ? "zero" : "a negative number"));
        }
        return number;
    }

    private static void requireRoot(double number) {
        if (number < 0) {
            throw SqlState.INVALID_ARGUMENT_FOR_POWER_FUNCTION.error("cannot take square root of a negative number");
        }
    }

    private static void requirePower(double base, double power, boolean whole) {
        if ((base == 0 && power < 0) || (base < 0 && !whole)) {
            throw SqlState.INVALID_ARGUMENT_FOR_POWER_FUNCTION.error(
                    base == 0
                            ? "zero raised to a negative power is undefined"
                            : "a negative number raised to a non-integer power yields a complex result");
        }
    }
}
