package io.cubeforest.sql;

import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.format.DateTimeParseException;

/** Reads the numbers and dates in requests, in the same way for every protocol. */
public final class Literals {
    private static final int DIGITS_MAX = 100;

    private Literals() {}

    /** Reads an exact decimal. The bounds keep a short text such as 1e999999999 from becoming a huge number. */
    public static BigDecimal decimal(String text) {
        if (text.length() > DIGITS_MAX) {
            throw tooLong();
        }
        try {
            BigDecimal number = new BigDecimal(text);
            if (Math.abs((long) number.scale()) > DIGITS_MAX) {
                throw tooLong();
            }
            return number;
        } catch (NumberFormatException e) {
            throw SqlState.SYNTAX_ERROR.error("'" + text + "' is not a number such as 1250.50");
        }
    }

    /** Reads a number in a statement: a Long for digits that fit one, or else a decimal. */
    static Object number(String text, Dialect dialect) {
        BigDecimal number = decimal(text);
        boolean whole = text.chars().allMatch(Character::isDigit);
        if (whole && number.unscaledValue().bitLength() < Long.SIZE) {
            return number.longValue();
        }
        return number.scale() < 0 && dialect == Dialect.POSTGRES ? number.setScale(0) : number;
    }

    public static LocalDate date(String text) {
        try {
            return LocalDate.parse(text);
        } catch (DateTimeParseException e) {
            throw SqlState.SYNTAX_ERROR.error("'" + text + "' is not a date such as '2024-03-01'");
        }
    }

    /** Reads the escape of a LIKE pattern. */
    public static char escape(String text) {
        if (text.length() != 1) {
            throw SqlState.SYNTAX_ERROR.error(
                    "the escape of LIKE must be one character up to U+FFFF, not '" + text + "'");
        }
        return text.charAt(0);
    }

    private static SqlException tooLong() {
        return SqlState.SYNTAX_ERROR.error("a number is limited to " + DIGITS_MAX + " digits");
    }
}
