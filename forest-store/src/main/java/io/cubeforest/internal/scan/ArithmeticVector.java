package io.cubeforest.internal.scan;

import io.cubeforest.query.Expression;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;

/**
 * One exact operation, as {@link Expression.Arithmetic} defines it. The operands' magnitudes tell for a whole block that
 * longs will do, so those loops check nothing.
 */
final class ArithmeticVector extends NumberVector {
    /** Half of what a long holds, which leaves room for the error in a magnitude and for doubling a remainder. */
    private static final double LONG_SAFE = 0x1p62;

    private final NumberVector left;
    private final Expression.Operator operator;
    private final NumberVector right;

    /** The powers of ten by which the operands are multiplied first. */
    private final int leftDigits;

    private final int rightDigits;

    ArithmeticVector(NumberVector left, Expression.Operator operator, NumberVector right) {
        super(operator.scale(left.scale, right.scale), false);
        this.left = left;
        this.operator = operator;
        this.right = right;
        boolean aligns = operator == Expression.Operator.ADD || operator == Expression.Operator.SUBTRACT;
        this.leftDigits = aligns
                ? scale - left.scale
                : operator == Expression.Operator.DIVIDE ? scale - left.scale + right.scale : 0;
        this.rightDigits = aligns ? scale - right.scale : 0;
    }

    @Override
    void load(Selection selection) {
        left.load(selection);
        right.load(selection);
        findNulls(selection);
        double a = Math.max(1, left.magnitude) * Math.pow(10, leftDigits);
        double b = Math.max(1, right.magnitude) * Math.pow(10, rightDigits);
        magnitude = switch (operator) {
            case ADD, SUBTRACT -> a + b;
            case MULTIPLY -> a * b;
            case DIVIDE -> a;
        };
        if (left.wide == null && right.wide == null && Math.max(magnitude, b) < LONG_SAFE) {
            wide = null;
            values = selection.room(values);
            computeLongs(selection.count);
        } else {
            computeWide(selection);
        }
    }

    private void findNulls(Selection selection) {
        boolean divides = operator == Expression.Operator.DIVIDE;
        hasNulls = left.hasNulls || right.hasNulls || divides;
        if (hasNulls) {
            nulls = selection.room(nulls);
            for (int i = 0; i < selection.count; i++) {
                boolean byZero = divides && (right.wide == null ? right.values[i] == 0 : right.wide[i].signum() == 0);
                nulls[i] = left.isNull(i) || right.isNull(i) || byZero ? 1 : 0;
            }
        }
    }

    private void computeLongs(int count) {
        long[] a = left.values;
        long[] b = right.values;
        long[] out = values;
        long leftFactor = BigInteger.TEN.pow(leftDigits).longValueExact();
        long rightFactor =
                BigInteger.TEN.pow(rightDigits).longValueExact() * (operator == Expression.Operator.SUBTRACT ? -1 : 1);
        switch (operator) {
            case ADD, SUBTRACT -> {
                for (int i = 0; i < count; i++) {
                    out[i] = a[i] * leftFactor + b[i] * rightFactor;
                }
            }
            case MULTIPLY -> {
                for (int i = 0; i < count; i++) {
                    out[i] = a[i] * b[i];
                }
            }
            case DIVIDE -> {
                for (int i = 0; i < count; i++) {
                    out[i] = b[i] == 0 ? 0 : divideHalfEven(a[i] * leftFactor, b[i]);
                }
            }
        }
    }

    private static long divideHalfEven(long dividend, long divisor) {
        long quotient = dividend / divisor;
        long excess = 2 * Math.abs(dividend - quotient * divisor) - Math.abs(divisor);
        boolean away = excess > 0 || (excess == 0 && (quotient & 1) != 0);
        return away ? quotient + ((dividend ^ divisor) < 0 ? -1 : 1) : quotient;
    }

    /** Goes back to longs if the results turn out to fit. */
    private void computeWide(Selection selection) {
        BigInteger[] results = new BigInteger[selection.count];
        values = selection.room(values);
        int bits = 0;
        for (int i = 0; i < results.length; i++) {
            results[i] = isNull(i)
                    ? BigInteger.ZERO
                    : apply(left.decimal(i), right.decimal(i)).unscaledValue();
            values[i] = results[i].longValue();
            bits = Math.max(bits, results[i].bitLength());
        }
        magnitude = Math.scalb(1.0, bits);
        wide = bits < Long.SIZE ? null : results;
    }

    private BigDecimal apply(BigDecimal a, BigDecimal b) {
        return switch (operator) {
            case ADD -> a.add(b);
            case SUBTRACT -> a.subtract(b);
            case MULTIPLY -> a.multiply(b);
            case DIVIDE -> a.divide(b, scale, RoundingMode.HALF_EVEN);
        };
    }
}
