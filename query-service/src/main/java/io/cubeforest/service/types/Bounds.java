package io.cubeforest.service.types;

import static io.cubeforest.service.types.SqlType.INT2;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.INTERVAL;

import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a value of each type may hold. Where that is less than in PostgreSQL, it bounds the work of one call. */
public final class Bounds {
    /** The most digits of a {@code numeric} before its point, and also after it. */
    public static final int DIGITS_MAX = 1_000;

    /** The most characters in a text, and the most elements in an array. */
    public static final int LENGTH_MAX = 1_000_000;

    private static final int YEAR_MAX = 294_276;
    private static final long SEARCH_STEPS_MAX = 50_000_000;
    private static final int SHOWN_CHARS_MAX = 100;

    private Bounds() {}

    /** Computes a value, and may leave it to Java's exact arithmetic to notice an overflow. */
    public static @Nullable Object checked(SqlType type, Supplier<@Nullable Object> computation) {
        try {
            Object value = computation.get();
            return value == null ? null : check(type, value);
        } catch (ArithmeticException | DateTimeException e) {
            throw outOfRange(type);
        }
    }

    /** Returns a value in the form that its type has, or refuses it. */
    public static Object check(SqlType type, Object value) {
        if (value instanceof Long whole) {
            if ((type == INT4 && whole != whole.intValue()) || (type == INT2 && whole != whole.shortValue())) {
                throw outOfRange(type);
            }
        } else if (value instanceof BigDecimal number) {
            return check(number);
        } else if (value instanceof String text) {
            requireLength(text.length());
        } else if (value instanceof List<?> elements) {
            long length = elements.size();
            for (Object element : elements) {
                length += element instanceof String text ? text.length() : 0;
            }
            requireLength(length);
        } else if (value instanceof LocalDate date) {
            requireYear(type, date.getYear());
        } else if (value instanceof LocalDateTime timestamp) {
            requireYear(type, timestamp.getYear());
        } else if (value instanceof Instant instant) {
            // The first day of the year 1 starts a little earlier in the east.
            requireYear(type, LocalDate.ofInstant(instant, ZoneOffset.MAX).getYear());
        }
        return value;
    }

    public static BigDecimal check(BigDecimal number) {
        if (number.scale() > DIGITS_MAX || (long) number.precision() - number.scale() > DIGITS_MAX) {
            throw tooManyDigits();
        }
        return number.scale() < 0 ? number.setScale(0) : number;
    }

    /** Call it before making a text or an array whose length users choose. */
    public static void requireLength(long length) {
        if (length > LENGTH_MAX) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error("a text or an array is limited to a length of 1,000,000");
        }
    }

    /** Call it before a search, with the steps that it takes at worst. */
    public static void requireSearchSteps(long steps) {
        if (steps > SEARCH_STEPS_MAX) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "a search is limited to 50,000,000 steps, which are the text's length times the pattern's");
        }
    }

    public static SqlException tooManyDigits() {
        return SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error(
                "a number is limited to 1,000 digits on each side of its point");
    }

    public static SqlException outOfRange(SqlType type) {
        boolean time = type.category() == SqlType.Category.DATETIME || type == INTERVAL;
        SqlState state = time ? SqlState.DATETIME_FIELD_OVERFLOW : SqlState.NUMERIC_VALUE_OUT_OF_RANGE;
        return state.error(type.sqlName() + " out of range");
    }

    /** Returns a user's value in quotes, cut short for a message. */
    public static String shown(String text) {
        return '"' + (text.length() > SHOWN_CHARS_MAX ? text.substring(0, SHOWN_CHARS_MAX) + "..." : text) + '"';
    }

    private static void requireYear(SqlType type, int year) {
        if (year < 1 || year > YEAR_MAX) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error(type.sqlName() + " out of range; years run from 1 to 294276");
        }
    }
}
