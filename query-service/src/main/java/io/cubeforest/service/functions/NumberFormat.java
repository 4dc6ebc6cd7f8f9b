package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.FLOAT4;
import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.INT8;
import static io.cubeforest.service.types.SqlType.NUMERIC;
import static io.cubeforest.service.types.SqlType.TEXT;

import com.google.common.base.CharMatcher;
import com.google.common.base.Strings;
import io.cubeforest.service.types.Bounds;
import io.cubeforest.service.types.Numerics;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code to_char} of a number, with templates such as {@code FM$999,990.00} and {@code S0000}. */
final class NumberFormat {
    /** Text that stands for itself is in double quotes, or is no letter, digit or mark of a number. */
    private static final String PLAIN = "(?:\"[^\"\\\\]*+\"|[^\\p{Alnum}.,\"\\\\])*+";

    private static final Pattern TEMPLATE = Pattern.compile("(?i)(?<fill>FM)?(?<before>" + PLAIN + ")(?<lateFill>FM)?"
            + "(?<sign>S)?(?<whole>[90][90,G]*+)(?:[.D](?<fraction>[90]++))?(?<after>" + PLAIN + ")");
    private static final int CHARS_MAX = 1_000;
    private static final int DOUBLE_DIGITS = 15;
    private static final int REAL_DIGITS = 6;

    private final Matcher template;
    private final boolean fill;
    private final String whole;
    private final String fraction;

    private NumberFormat(String text) {
        this.template = TEMPLATE.matcher(text);
        if (text.length() > CHARS_MAX || !template.matches()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("the template " + Bounds.shown(text)
                    + " is not supported; write one such as 'FM$S999,990.00', with any words in double quotes");
        }
        this.fill = template.group("fill") == null && template.group("lateFill") == null;
        this.whole = template.group("whole");
        this.fraction = Objects.toString(template.group("fraction"), "");
    }

    static void addTo(Routines routines) {
        for (SqlType type : List.of(INT4, INT8, NUMERIC, FLOAT4, FLOAT8)) {
            routines.add(
                    "to_char", TEXT, call -> new NumberFormat(call.text(1)).format((Number) call.value(0)), type, TEXT);
        }
    }

    private String format(Number value) {
        if (value instanceof Long || value instanceof BigDecimal) {
            BigDecimal rounded = Numerics.exact(value).setScale(fraction.length(), RoundingMode.HALF_UP);
            return format(rounded.abs(), rounded.signum() < 0);
        }
        if (!Double.isFinite(value.doubleValue())) {
            throw Numerics.notFinite();
        }
        BigDecimal size = new BigDecimal(value.doubleValue()).abs();
        int digits = size.setScale(0, RoundingMode.HALF_EVEN).precision() + fraction.length();
        if (!fraction.isEmpty() && digits > (value instanceof Float ? REAL_DIGITS : DOUBLE_DIGITS)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "the template has more digits than a float holds; cast the value to numeric");
        }
        return format(
                size.setScale(fraction.length(), RoundingMode.HALF_EVEN), Math.copySign(1, value.doubleValue()) < 0);
    }

    private String format(BigDecimal size, boolean negative) {
        int slots = CharMatcher.anyOf("90").countIn(whole);
        List<String> parts = List.of((size.toPlainString() + ".").split("\\.", -1));
        boolean overflows = parts.get(0).length() > slots;
        String integer = overflows ? "#".repeat(slots) : parts.get(0);
        String places =
                overflows ? "#".repeat(fraction.length()) : fill ? parts.get(1) : withoutSpareZeros(parts.get(1));
        if (integer.equals("0") && !places.isEmpty()) {
            integer = "";
        }
        String sign = negative ? "-" : template.group("sign") != null ? "+" : fill ? " " : "";
        String digits = grouped(Strings.padStart(integer, slots, ' '));
        String number = sign + digits.stripLeading();
        return template.group("before").replace("\"", "")
                + Strings.padStart(number, fill ? digits.length() + 1 : 0, ' ')
                + (fraction.isEmpty() ? "" : "." + places)
                + template.group("after").replace("\"", "");
    }

    /** Puts the commas between digits, and zeros from the first 0 of the template on. */
    private String grouped(String digits) {
        StringBuilder text = new StringBuilder();
        boolean started = false;
        int next = 0;
        for (int i = 0; i < whole.length(); i++) {
            char slot = whole.charAt(i);
            if (slot == '9' || slot == '0') {
                char digit = digits.charAt(next++);
                started |= slot == '0' || digit != ' ';
                text.append(started && digit == ' ' ? '0' : digit);
            } else {
                text.append(started ? ',' : ' ');
            }
        }
        return text.toString();
    }

    private String withoutSpareZeros(String places) {
        int kept = Math.max(
                fraction.lastIndexOf('0') + 1,
                CharMatcher.is('0').trimTrailingFrom(places).length());
        return places.substring(0, kept);
    }
}
