package io.cubeforest.service.types;

import static io.cubeforest.service.types.SqlType.FLOAT4;

import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;

/** What operators, aggregates and casts share of PostgreSQL's arithmetic. */
public final class Numerics {
    /** The fewest significant digits of a result that cannot be exact. */
    public static final int SIGNIFICANT_DIGITS = 16;

    /** PostgreSQL's digits have the base 10,000, which shows in the scales that it chooses. */
    public static final int GROUP_DIGITS = 4;

    private Numerics() {}

    /** Takes a Long or a BigDecimal. */
    public static BigDecimal exact(Object number) {
        return number instanceof Long whole ? BigDecimal.valueOf(whole) : (BigDecimal) number;
    }

    public static BigDecimal divide(BigDecimal dividend, BigDecimal divisor) {
        if (divisor.signum() == 0) {
            throw divisionByZero();
        }
        int weight = weight(dividend) - weight(divisor) - (firstGroup(dividend) <= firstGroup(divisor) ? 1 : 0);
        int scale = resultScale(weight * GROUP_DIGITS, Math.max(dividend.scale(), divisor.scale()));
        return dividend.divide(divisor, scale, RoundingMode.HALF_UP);
    }

    /** Returns the scale of a result near a power of ten, whose operands have a scale. */
    public static int resultScale(int exponent, int operandScale) {
        return Math.min(Math.max(SIGNIFICANT_DIGITS - exponent, operandScale), Bounds.DIGITS_MAX);
    }

    /** Returns the power of ten of the first digit. */
    public static int exponent(BigDecimal number) {
        return number.signum() == 0 ? 0 : number.precision() - number.scale() - 1;
    }

    /** Returns the power of 10,000 of the first group of digits. */
    public static int weight(BigDecimal number) {
        return Math.floorDiv(exponent(number), GROUP_DIGITS);
    }

    public static BigDecimal squareRoot(BigDecimal number, int scale) {
        BigInteger root = number.movePointRight(2 * (scale + 1)).toBigInteger().sqrt();
        return new BigDecimal(root, scale + 1).setScale(scale, RoundingMode.HALF_UP);
    }

    /** Returns a Float for {@code real}, and else a Double. */
    public static Object boxed(SqlType type, double value) {
        if (type == FLOAT4) {
            return (float) value;
        }
        return value;
    }

    /** Returns a floating-point result, unless it has become infinite or zero for want of range. */
    public static Object inRange(SqlType type, double value, boolean mayBeInfinite, boolean mayBeZero) {
        double rounded = type == FLOAT4 ? (float) value : value;
        if ((Double.isInfinite(rounded) && !mayBeInfinite) || (rounded == 0 && !mayBeZero)) {
            throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error(
                    "value out of range: " + (rounded == 0 ? "underflow" : "overflow"));
        }
        return boxed(type, rounded);
    }

    /** Rounds half to even, and refuses what a long cannot hold. */
    public static long toLong(double value) {
        if (!(value >= -0x1p63 && value < 0x1p63)) {
            throw new ArithmeticException("overflow");
        }
        return (long) Math.rint(value);
    }

    public static SqlException divisionByZero() {
        return SqlState.DIVISION_BY_ZERO.error("division by zero");
    }

    public static SqlException notFinite() {
        return SqlState.FEATURE_NOT_SUPPORTED.error("NaN and infinity are not supported in the type numeric");
    }

    private static int firstGroup(BigDecimal number) {
        return number.abs().movePointLeft(weight(number) * GROUP_DIGITS).intValue();
    }
}
