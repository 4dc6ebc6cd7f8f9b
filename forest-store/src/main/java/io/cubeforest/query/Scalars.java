package io.cubeforest.query;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.query.Expression.Arithmetic;
import io.cubeforest.query.Expression.Literal;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.util.function.BinaryOperator;

/** The order and the exact arithmetic of values, each a {@link String}, a {@link Long} or a {@link BigDecimal}. */
final class Scalars {
    static final int QUOTIENT_EXTRA_DIGITS = 6;
    private static final int DIGITS_MAX = 1000;

    private Scalars() {}

    /** Compares two texts by code point, or two numbers by size. */
    static int compare(Object left, Object right) {
        if (left instanceof String text) {
            return compareText(text, (String) right);
        }
        if (left instanceof Long a && right instanceof Long b) {
            return Long.compare(a, b);
        }
        return decimal(left).compareTo(decimal(right));
    }

    private static int compareText(String left, String right) {
        int shared = Math.min(left.length(), right.length());
        for (int i = 0; i < shared; i++) {
            if (left.charAt(i) != right.charAt(i)) {
                // UTF-16 puts characters past U+FFFF before U+E000.
                return Integer.compare(left.codePointAt(i), right.codePointAt(i));
            }
        }
        return Integer.compare(left.length(), right.length());
    }

    static BigDecimal decimal(Object number) {
        return number instanceof BigDecimal decimal ? decimal : BigDecimal.valueOf((Long) number);
    }

    static BigDecimal quotient(BigDecimal dividend, BigDecimal divisor, int scale) {
        return dividend.divide(divisor, scale, RoundingMode.HALF_EVEN);
    }

    static Term constant(Literal literal) {
        Object value = literal.value();
        if (value == null) {
            return Term.NULL;
        }
        if (value instanceof String || value instanceof LocalDate) {
            String text = value.toString();
            return Term.text(group -> text);
        }
        if (value instanceof Long || value instanceof Integer) {
            Long whole = ((Number) value).longValue();
            return Term.integer(group -> whole);
        }
        if (!(value instanceof BigDecimal number)) {
            throw new QueryException(
                    Kind.INVALID,
                    literal,
                    "a literal cannot be a " + value.getClass().getSimpleName()
                            + "; use String, Long, Integer, BigDecimal or LocalDate");
        }
        int scale = Math.max(0, number.scale());
        long wholeDigits = Math.max(1, (long) number.precision() - number.scale());
        requireBounded(literal, wholeDigits + scale);
        BigDecimal plain = number.setScale(scale);
        return new Term(Column.Type.DECIMAL, scale, (int) wholeDigits, group -> plain);
    }

    static Term combine(Arithmetic source, Term left, Term right) {
        if (left.isText() || right.isText()) {
            throw new QueryException(
                    Kind.INVALID,
                    source,
                    "arithmetic needs numbers, but %s is text"
                            .formatted(left.isText() ? source.left() : source.right()));
        }
        int longer = Math.max(left.scale(), right.scale());
        int wider = Math.max(left.wholeDigits(), right.wholeDigits());
        return switch (source.operator()) {
            case ADD -> exact(source, left, right, longer, wider + 1, BigDecimal::add);
            case SUBTRACT -> exact(source, left, right, longer, wider + 1, BigDecimal::subtract);
            case MULTIPLY ->
                exact(
                        source,
                        left,
                        right,
                        left.scale() + right.scale(),
                        left.wholeDigits() + right.wholeDigits(),
                        BigDecimal::multiply);
            case DIVIDE -> divide(source, left, right, longer + QUOTIENT_EXTRA_DIGITS);
        };
    }

    private static Term exact(
            Arithmetic source,
            Term left,
            Term right,
            int scale,
            int wholeDigits,
            BinaryOperator<BigDecimal> operation) {
        boolean whole = left.type() == Column.Type.INTEGER && right.type() == Column.Type.INTEGER;
        Term.Reader reader = group -> {
            Object a = left.read(group);
            Object b = right.read(group);
            if (a == null || b == null) {
                return null;
            }
            BigDecimal result = operation.apply(decimal(a), decimal(b));
            return whole ? (Object) fitting(source, result) : result;
        };
        if (whole) {
            return Term.integer(reader);
        }
        requireBounded(source, wholeDigits + scale);
        return new Term(Column.Type.DECIMAL, scale, wholeDigits, reader);
    }

    private static Term divide(Arithmetic source, Term left, Term right, int scale) {
        int wholeDigits = left.wholeDigits() + right.scale();
        requireBounded(source, wholeDigits + scale);
        return new Term(Column.Type.DECIMAL, scale, wholeDigits, group -> {
            Object a = left.read(group);
            Object b = right.read(group);
            return a == null || b == null || decimal(b).signum() == 0 ? null : quotient(decimal(a), decimal(b), scale);
        });
    }

    private static long fitting(Arithmetic source, BigDecimal result) {
        try {
            return result.longValueExact();
        } catch (ArithmeticException e) {
            throw new CubeforestException(
                    Kind.INVALID,
                    "%s is %s, which does not fit a 64-bit integer; write an operand as a decimal, as in 1.0"
                            .formatted(source, result),
                    e);
        }
    }

    private static void requireBounded(Expression source, long digits) {
        if (digits > DIGITS_MAX) {
            throw new QueryException(
                    Kind.LIMIT, source, "this number could pass the limit of " + DIGITS_MAX + " digits");
        }
    }
}
