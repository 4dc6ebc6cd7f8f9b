package io.cubeforest.service.types;

import static io.cubeforest.service.types.SqlType.BOOL;
import static io.cubeforest.service.types.SqlType.FLOAT4;
import static io.cubeforest.service.types.SqlType.INTERVAL;
import static io.cubeforest.service.types.SqlType.NUMERIC;
import static io.cubeforest.service.types.SqlType.OID;

import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.util.Locale;
import java.util.regex.Pattern;

/** Reads values from their text, as in string literals and parameters. */
public final class TextInput {
    private static final Pattern INTEGER = Pattern.compile("[+-]?\\d+");
    private static final Pattern DECIMAL = Pattern.compile("[+-]?(\\d++\\.?\\d*+|\\.\\d++)([eE][+-]?\\d{1,9})?");
    private static final Pattern NOT_FINITE = Pattern.compile("(?i)nan|[+-]?inf(inity)?");
    private static final int NAME_BYTES_MAX = 63;

    private TextInput() {}

    public static Object parse(SqlType type, String text, Session session) {
        try {
            return Bounds.check(type, read(type, text, session));
        } catch (ArithmeticException | DateTimeException | NumberFormatException e) {
            throw Bounds.outOfRange(type)
                    .state()
                    .error("value " + Bounds.shown(text) + " is out of range for type " + type.sqlName());
        }
    }

    static SqlException invalid(SqlType type, String text) {
        boolean time = type.category() == SqlType.Category.DATETIME || type == INTERVAL;
        SqlState state = time ? SqlState.INVALID_DATETIME_FORMAT : SqlState.INVALID_TEXT_REPRESENTATION;
        return state.error("invalid input syntax for type " + type.sqlName() + ": " + Bounds.shown(text));
    }

    private static Object read(SqlType type, String text, Session session) {
        return switch (type) {
            case UNKNOWN, TEXT, VARCHAR, BPCHAR -> text;
            case NAME -> name(text);
            case CHAR -> character(text);
            case BOOL -> bool(text);
            case INT2, INT4, INT8 -> Long.parseLong(matching(INTEGER, type, text));
            case OID -> objectId(Long.parseLong(matching(INTEGER, type, text)));
            case REGCLASS, REGTYPE, REGPROC, REGNAMESPACE ->
                INTEGER.matcher(text).matches() ? objectId(Long.parseLong(text)) : session.objectId(type, text);
            case NUMERIC -> numeric(text);
            case FLOAT4, FLOAT8 -> floating(type, text);
            case DATE, TIME, TIMESTAMP, TIMESTAMPTZ -> DateTimeInput.parse(type, text, session);
            case INTERVAL -> IntervalInput.parse(text);
            case JSON -> throw SqlState.FEATURE_NOT_SUPPORTED.error("json is not supported");
            default -> ArrayText.parse(type, text, session);
        };
    }

    /** An identifier has 32 bits without a sign, so a negative number wraps around. */
    public static long objectId(long number) {
        if (number < Integer.MIN_VALUE || number >= 1L << Integer.SIZE) {
            throw Bounds.outOfRange(OID);
        }
        return Integer.toUnsignedLong((int) number);
    }

    private static String matching(Pattern pattern, SqlType type, String text) {
        if (!pattern.matcher(text.trim()).matches()) {
            throw invalid(type, text);
        }
        return text.trim();
    }

    private static String name(String text) {
        int end = 0;
        for (int bytes = 0; end < text.length(); end = text.offsetByCodePoints(end, 1)) {
            int point = text.codePointAt(end);
            bytes += point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
            if (bytes > NAME_BYTES_MAX) {
                break;
            }
        }
        return text.substring(0, end);
    }

    private static String character(String text) {
        if (!text.isEmpty() && (text.charAt(0) >= 0x80 || text.matches("\\\\[0-7]{3}"))) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("a \"char\" must be a character of ASCII");
        }
        return text.isEmpty() ? text : text.substring(0, 1);
    }

    private static boolean bool(String text) {
        String word = text.trim().toLowerCase(Locale.ROOT);
        return switch (word) {
            case "t", "tr", "tru", "true", "y", "ye", "yes", "on", "1" -> true;
            case "f", "fa", "fal", "fals", "false", "n", "no", "of", "off", "0" -> false;
            default -> throw invalid(BOOL, text);
        };
    }

    private static BigDecimal numeric(String text) {
        if (NOT_FINITE.matcher(text.trim()).matches()) {
            throw Numerics.notFinite();
        }
        String number = matching(DECIMAL, NUMERIC, text);
        if (number.length() > 3 * Bounds.DIGITS_MAX) {
            throw Bounds.tooManyDigits();
        }
        return new BigDecimal(number);
    }

    private static Object floating(SqlType type, String text) {
        String number = text.trim().toLowerCase(Locale.ROOT);
        double value;
        if (NOT_FINITE.matcher(number).matches()) {
            value = number.equals("nan")
                    ? Double.NaN
                    : number.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        } else {
            matching(DECIMAL, type, text);
            value = type == FLOAT4 ? Float.parseFloat(number) : Double.parseDouble(number);
            if (Double.isInfinite(value) || (value == 0 && number.matches("[^e1-9]*+[1-9].*"))) {
                throw new NumberFormatException(number);
            }
        }
        return Numerics.boxed(type, value);
    }
}
