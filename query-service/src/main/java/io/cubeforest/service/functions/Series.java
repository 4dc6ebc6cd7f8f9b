package io.cubeforest.service.functions;

import io.cubeforest.service.types.Numerics;
import java.math.BigDecimal;
import java.math.MathContext;

/** The exponential and the logarithm to any number of significant digits. */
final class Series {
    private static final BigDecimal TWO = BigDecimal.valueOf(2);
    private static final BigDecimal SMALL = new BigDecimal("0.01");
    private static final int GUARD_DIGITS = 12;

    private Series() {}

    /** Halves the power until Taylor's series is short, and squares the sum as often. */
    static BigDecimal exp(BigDecimal power, MathContext wanted) {
        MathContext digits = guarded(wanted);
        BigDecimal x = power.round(digits);
        int halvings = 0;
        for (; x.abs().compareTo(SMALL) > 0; halvings++) {
            x = x.divide(TWO, digits);
        }
        BigDecimal sum = BigDecimal.ONE;
        BigDecimal term = x;
        for (int n = 2; counts(term, sum, digits); n++) {
            sum = sum.add(term, digits);
            term = term.multiply(x, digits).divide(BigDecimal.valueOf(n), digits);
        }
        for (int i = 0; i < halvings; i++) {
            sum = sum.multiply(sum, digits);
        }
        return sum;
    }

    /** Takes square roots until the number is near one, and then sums the series of 2 artanh((x - 1) / (x + 1)). */
    static BigDecimal ln(BigDecimal positive, MathContext wanted) {
        MathContext digits = guarded(wanted);
        BigDecimal x = positive;
        BigDecimal factor = TWO;
        while (x.subtract(BigDecimal.ONE).abs().compareTo(SMALL) > 0) {
            x = x.round(digits).sqrt(digits);
            factor = factor.multiply(TWO);
        }
        BigDecimal power = x.subtract(BigDecimal.ONE).divide(x.add(BigDecimal.ONE), digits);
        BigDecimal square = power.multiply(power, digits);
        BigDecimal sum = power;
        for (int n = 3; counts(power, sum, digits); n += 2) {
            power = power.multiply(square, digits);
            sum = sum.add(power.divide(BigDecimal.valueOf(n), digits), digits);
        }
        return sum.multiply(factor);
    }

    private static boolean counts(BigDecimal term, BigDecimal sum, MathContext digits) {
        return term.signum() != 0 && Numerics.exponent(sum) - Numerics.exponent(term) <= digits.getPrecision();
    }

    private static MathContext guarded(MathContext wanted) {
        return new MathContext(wanted.getPrecision() + GUARD_DIGITS);
    }
}
