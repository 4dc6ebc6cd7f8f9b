package io.cubeforest.formats.value;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Exact conversions between the forms that a number arrives in. */
public final class Numbers {
    /** Stands for a result that a long cannot hold, so that the caller takes the way through {@link BigDecimal}. */
    public static final long NONE = Long.MIN_VALUE;

    /** The most digits in a number, and its largest exponent. Past these, arithmetic could take unbounded time. */
    public static final int DIGITS_MAX = 1000;

    private static final int LONG_DIGITS = 18;
    private static final long[] POWERS =
            LongStream.iterate(1, power -> power * 10).limit(LONG_DIGITS + 1).toArray();
    private static final Pattern PLAIN = Pattern.compile("[-+]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][-+]?\\d{1,9})?");

    private Numbers() {}

    /** Returns the number that text spells with a decimal point and no separators, or null. */
    public static @Nullable BigDecimal parse(String text) {
        String number = text.strip();
        return number.length() <= DIGITS_MAX && PLAIN.matcher(number).matches() ? new BigDecimal(number) : null;
    }

    /** Returns the shortest decimal that rounds to a finite double. Java 17's own conversion may be longer. */
    public static BigDecimal shortest(double value) {
        return new BigDecimal(NumberOutput.toString(value, true));
    }

    /** Returns the shortest decimal that rounds to a finite float. */
    public static BigDecimal shortest(float value) {
        return new BigDecimal(NumberOutput.toString(value, true));
    }

    /** Spells a number as a member of a text level, so that 7, 7.0 and 7e0 are all "7". */
    public static String text(BigDecimal value) {
        return value.stripTrailingZeros().toPlainString();
    }

    /** Returns the same number at another scale, or {@link #NONE} if digits would be lost. */
    public static long rescale(long unscaled, int from, int to) {
        long shift = (long) to - from;
        if (shift == 0) {
            return unscaled;
        }
        if (Math.abs(shift) > LONG_DIGITS || unscaled == NONE) {
            return NONE;
        }
        long power = POWERS[(int) Math.abs(shift)];
        if (shift > 0) {
            return multiply(unscaled, power);
        }
        return unscaled % power == 0 ? unscaled / power : NONE;
    }

    /** Returns a product, or {@link #NONE} if it overflows or a factor is {@link #NONE}. */
    public static long multiply(long a, long b) {
        long low = a * b;
        return a != NONE && b != NONE && Math.multiplyHigh(a, b) == low >> 63 ? low : NONE;
    }

    /** Returns the digits of short ASCII such as {@code -19.99} with the point left out, or else {@link #NONE}. */
    public static long unscaled(byte[] ascii, int offset, int length) {
        if (length == 0 || length > LONG_DIGITS) {
            return NONE;
        }
        boolean negative = ascii[offset] == '-';
        boolean pointSeen = false;
        boolean digitSeen = false;
        long value = 0;
        for (int i = negative ? offset + 1 : offset; i < offset + length; i++) {
            if (ascii[i] >= '0' && ascii[i] <= '9') {
                value = value * 10 + (ascii[i] - '0');
                digitSeen = true;
            } else if (ascii[i] == '.' && !pointSeen) {
                pointSeen = true;
            } else {
                return NONE;
            }
        }
        if (!digitSeen) {
            return NONE;
        }
        return negative ? -value : value;
    }

    /** Returns the scale that goes with {@link #unscaled}. */
    public static int scale(byte[] ascii, int offset, int length) {
        for (int i = 0; i < length; i++) {
            if (ascii[offset + i] == '.') {
                return length - i - 1;
            }
        }
        return 0;
    }
}
