package io.cubeforest.service.types;

import static io.cubeforest.service.types.SqlType.FLOAT4;

import com.fasterxml.jackson.core.io.NumberOutput;
import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.StringJoiner;

/** Writes values as PostgreSQL does with its default settings. */
public final class TextOutput {
    private TextOutput() {}

    public static String format(SqlType type, Object value, Session session) {
        return switch (type) {
            case BOOL -> (Boolean) value ? "t" : "f";
            case NUMERIC -> ((BigDecimal) value).toPlainString();
            case FLOAT4, FLOAT8 -> floating(((Number) value).doubleValue(), type == FLOAT4);
            case DATE -> date((LocalDate) value);
            case TIME -> clock(DateTimes.micros((LocalTime) value));
            case TIMESTAMP -> timestamp((LocalDateTime) value, "");
            case TIMESTAMPTZ -> {
                ZonedDateTime zoned = ((Instant) value).atZone(session.zone());
                yield timestamp(zoned.toLocalDateTime(), TimeZones.format(zoned.getOffset()));
            }
            case INTERVAL -> interval((Interval) value);
            case REGCLASS, REGTYPE, REGPROC, REGNAMESPACE -> session.objectName(type, (Long) value);
            default -> type.isArray() ? ArrayText.format(type, (List<?>) value, session) : value.toString();
        };
    }

    /** Returns a number that is not negative with zeros before it. */
    public static String padded(long number, int digits) {
        return Strings.padStart(Long.toString(number), digits, '0');
    }

    private static String date(LocalDate date) {
        return padded(date.get(ChronoField.YEAR_OF_ERA), 4) + "-" + padded(date.getMonthValue(), 2) + "-"
                + padded(date.getDayOfMonth(), 2);
    }

    private static String timestamp(LocalDateTime local, String offset) {
        return date(local.toLocalDate()) + " " + clock(DateTimes.micros(local.toLocalTime())) + offset
                + (local.getYear() < 1 ? " BC" : "");
    }

    /** Leaves out the sign. */
    private static String clock(long micros) {
        long seconds = Math.abs(micros / Interval.SECOND);
        long fraction = Math.abs(micros % Interval.SECOND);
        return padded(seconds / 3_600, 2) + ":" + padded(seconds / 60 % 60, 2) + ":" + padded(seconds % 60, 2)
                + (fraction == 0 ? "" : "." + CharMatcher.is('0').trimTrailingFrom(padded(fraction, 6)));
    }

    /** A positive part has a plus if the part before it is negative. */
    private static String interval(Interval interval) {
        StringJoiner text = new StringJoiner(" ");
        List<String> units = List.of(" year", " mon", " day");
        int[] amounts = {interval.months() / 12, interval.months() % 12, interval.days()};
        String plus = "";
        for (int i = 0; i < amounts.length; i++) {
            if (amounts[i] != 0) {
                text.add((amounts[i] > 0 ? plus : "") + amounts[i] + units.get(i) + (amounts[i] == 1 ? "" : "s"));
                plus = amounts[i] < 0 ? "+" : "";
            }
        }
        if (interval.micros() != 0 || text.length() == 0) {
            text.add((interval.micros() < 0 ? "-" : plus) + clock(interval.micros()));
        }
        return text.toString();
    }

    private static String floating(double value, boolean single) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        String sign = Math.copySign(1, value) < 0 ? "-" : "";
        BigDecimal number = shortest(Math.abs(value), single).stripTrailingZeros();
        int exponent = number.precision() - number.scale() - 1;
        if (exponent >= -4 && exponent < (single ? 6 : 15)) {
            return sign + number.toPlainString();
        }
        return sign
                + number.scaleByPowerOfTen(-exponent).toPlainString()
                + (exponent < 0 ? "e-" : "e+")
                + padded(Math.abs(exponent), 2);
    }

    /** Returns the fewest digits that lie nearer to this value than to its neighbors. */
    private static BigDecimal shortest(double value, boolean single) {
        double step = single ? Math.ulp((float) value) : Math.ulp(value);
        if (value == 0 || (step < 1 && value >= Float.MIN_NORMAL)) {
            return new BigDecimal(
                    single ? NumberOutput.toString((float) value, true) : NumberOutput.toString(value, true));
        }
        // Out here Java may give a number just halfway to a neighbor, or two digits where one is enough.
        BigDecimal exact = new BigDecimal(value);
        BigDecimal half = new BigDecimal("0.5");
        BigDecimal low = exact.add(new BigDecimal(single ? Math.nextDown((float) value) : Math.nextDown(value)))
                .multiply(half);
        BigDecimal high = exact.add(new BigDecimal(step).multiply(half));
        for (int digits = 1; ; digits++) {
            for (RoundingMode mode : List.of(RoundingMode.HALF_EVEN, RoundingMode.UP)) {
                BigDecimal rounded = exact.round(new MathContext(digits, mode));
                if (rounded.compareTo(low) > 0 && rounded.compareTo(high) < 0) {
                    return rounded;
                }
            }
        }
    }
}
