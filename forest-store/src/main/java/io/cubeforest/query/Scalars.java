package io.cubeforest.query;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.internal.values.ValueOrder;
import io.cubeforest.query.Expression.Arithmetic;
import io.cubeforest.query.Expression.Literal;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.LocalDate;
import java.util.function.BinaryOperator;

/** The exact arithmetic of values, each a {@link String}, a {@link Long} or a {@link BigDecimal}. */
final class Scalars {
    static final int QUOTIENT_EXTRA_DIGITS = 6;
    private static final int DIGITS_MAX = 1000;

    private Scalars() {}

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
        if (!left.isNumber() || !right.isNumber()) {
            throw new QueryException(
                    Kind.INVALID,
                    source,
                    "arithmetic needs numbers, but %s is %s"
                            .formatted(
                                    left.isNumber() ? source.right() : source.left(),
                                    (left.isNumber() ? right : left).kind()));
        }
        int scale = source.operator().scale(left.scale(), right.scale());
        int wider = Math.max(left.wholeDigits(), right.wholeDigits());
        return switch (source.operator()) {
            case ADD -> exact(source, left, right, scale, wider + 1, BigDecimal::add);
            case SUBTRACT -> exact(source, left, right, scale, wider + 1, BigDecimal::subtract);
            case MULTIPLY ->
                exact(source, left, right, scale, left.wholeDigits() + right.wholeDigits(), BigDecimal::multiply);
            case DIVIDE -> divide(source, left, right, scale);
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
            BigDecimal result = operation.apply(ValueOrder.decimal(a), ValueOrder.decimal(b));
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
            return a == null || b == null || ValueOrder.decimal(b).signum() == 0
                    ? null
                    : quotient(ValueOrder.decimal(a), ValueOrder.decimal(b), scale);
        });
    }

    static long fitting(Expression source, BigDecimal result) {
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

    static void requireBounded(Expression source, long digits) {
        if (digits > DIGITS_MAX) {
            throw new QueryException(
                    Kind.LIMIT, source, "this number could pass the limit of " + DIGITS_MAX + " digits");
        }
    }
}
