package io.cubeforest.internal.filter;

import io.cubeforest.cube.Level;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.values.ValueCodec;
import io.cubeforest.rollup.Filter.Operator;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.util.Optional;
import java.util.OptionalLong;

/** Reads a filter's literals as values of their level, and refuses those that could be read in two ways. */
public final class FilterLiterals {
    private static final int SHOWN_CHARS_MAX = 64;
    private static final BigDecimal LEAST = BigDecimal.valueOf(Long.MIN_VALUE);
    private static final BigDecimal GREATEST = BigDecimal.valueOf(Long.MAX_VALUE);
    private static final BigDecimal HALF = new BigDecimal("0.5");

    private FilterLiterals() {}

    /** The integers from {@code low} to {@code high}, both included. */
    public record Interval(long low, long high) {}

    static String text(Level level, Operator operator, Object literal) {
        if (literal instanceof String text && !ValueCodec.isMalformed(text)) {
            return text;
        } else if (literal instanceof LocalDate) {
            return literal.toString();
        } else if (literal instanceof Number && operator == Operator.EQUAL) {
            // The number 7 and the text "7" are one member, but 7.50 could be spelled in many ways.
            OptionalLong whole = integer(level, literal);
            if (whole.isPresent()) {
                return Long.toString(whole.getAsLong());
            }
        }
        throw mismatch(level, "text, which is ordered by code point; put the value in quotes", literal);
    }

    /** Returns the integer that equals a literal, if one does. */
    static OptionalLong integer(Level level, Object literal) {
        if (literal instanceof Long whole) {
            return OptionalLong.of(whole);
        }
        return integers(level, Operator.EQUAL, literal).stream()
                .mapToLong(Interval::low)
                .findAny();
    }

    /** Returns the integers that stand in this relation to a literal. The operator is not NOT_EQUAL. */
    static Optional<Interval> integers(Level level, Operator operator, Object literal) {
        return integers(operator, number(level, literal));
    }

    /** Likewise, for a number. */
    public static Optional<Interval> integers(Operator operator, BigDecimal number) {
        // Extreme exponents are replaced by a like value, so that rounding never has to expand them.
        BigDecimal value = number.max(LEAST.subtract(HALF)).min(GREATEST.add(HALF));
        value = value.abs().compareTo(HALF) < 0 ? HALF.multiply(BigDecimal.valueOf(value.signum())) : value;
        BigDecimal floor = value.setScale(0, RoundingMode.FLOOR);
        BigDecimal ceiling = value.setScale(0, RoundingMode.CEILING);
        BigDecimal low = switch (operator) {
            case GREATER -> floor.add(BigDecimal.ONE).max(LEAST);
            case GREATER_OR_EQUAL, EQUAL -> ceiling.max(LEAST);
            default -> LEAST;
        };
        BigDecimal high = switch (operator) {
            case LESS -> ceiling.subtract(BigDecimal.ONE).min(GREATEST);
            case LESS_OR_EQUAL, EQUAL -> floor.min(GREATEST);
            default -> GREATEST;
        };
        return low.compareTo(high) > 0
                ? Optional.empty()
                : Optional.of(new Interval(low.longValue(), high.longValue()));
    }

    private static BigDecimal number(Level level, Object literal) {
        if (literal instanceof BigDecimal decimal) {
            return decimal;
        } else if (literal instanceof Long || literal instanceof Integer) {
            return BigDecimal.valueOf(((Number) literal).longValue());
        }
        try {
            if (literal instanceof String text && text.length() <= SHOWN_CHARS_MAX) {
                return new BigDecimal(text);
            }
        } catch (NumberFormatException expected) {
            // It is refused below.
        }
        throw mismatch(level, "integers", literal);
    }

    static CubeforestException mismatch(Level level, String holds, Object literal) {
        String shown = literal.toString();
        shown = shown.length() > SHOWN_CHARS_MAX ? shown.substring(0, SHOWN_CHARS_MAX) + "..." : shown;
        return CubeforestException.invalid("cannot compare '%s' with %s: the level holds %s"
                .formatted(level, literal instanceof Number ? shown : "'" + shown + "'", holds));
    }
}
