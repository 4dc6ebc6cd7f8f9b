package io.cubeforest.service.postgres.message;

import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;

/**
 * A {@code numeric} in 16-bit fields: the number of digits, the exponent of the first, the sign, the scale, and then
 * the digits, in base 10,000 and without zeros at either end.
 */
final class BinaryNumeric {
    private static final int DECIMALS = 4;
    private static final BigInteger BASE = BigInteger.TEN.pow(DECIMALS);
    private static final int NEGATIVE = 0x4000;
    private static final int NOT_FINITE = 0xC000;
    private static final int SCALE_MAX = 0x3FFF;

    private BinaryNumeric() {}

    static void write(BigDecimal value, MessageBuffer out) {
        int fractionDigits = (value.scale() + DECIMALS - 1) / DECIMALS;
        String decimals = value.abs().movePointRight(fractionDigits * DECIMALS).toPlainString();
        String padded = "0".repeat(-decimals.length() & (DECIMALS - 1)) + decimals;
        int count = padded.length() / DECIMALS;
        int exponent = value.signum() == 0 ? 0 : count - fractionDigits - 1;
        while (count > 0 && digit(padded, count - 1) == 0) {
            count--;
        }
        out.int16(count)
                .int16(exponent)
                .int16(value.signum() < 0 ? NEGATIVE : 0)
                .int16(value.scale());
        for (int i = 0; i < count; i++) {
            out.int16(digit(padded, i));
        }
    }

    static BigDecimal read(Message in) {
        int count = in.uint16();
        int exponent = (short) in.uint16();
        int sign = in.uint16();
        int scale = in.uint16();
        if (sign >= NOT_FINITE) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("a numeric must be a finite number");
        }
        if ((sign != 0 && sign != NEGATIVE) || scale > SCALE_MAX) {
            throw BinaryFormat.malformed(SqlType.NUMERIC);
        }
        BigInteger digits = BigInteger.ZERO;
        for (int i = 0; i < count; i++) {
            BigInteger digit = BigInteger.valueOf(in.uint16());
            if (digit.compareTo(BASE) >= 0) {
                throw BinaryFormat.malformed(SqlType.NUMERIC);
            }
            digits = digits.multiply(BASE).add(digit);
        }
        return new BigDecimal(sign == 0 ? digits : digits.negate(), (count - 1 - exponent) * DECIMALS)
                .setScale(scale, RoundingMode.DOWN);
    }

    private static int digit(String padded, int index) {
        return Integer.parseInt(padded, index * DECIMALS, (index + 1) * DECIMALS, 10);
    }
}
