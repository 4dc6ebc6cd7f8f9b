package io.cubeforest.formats.value;

import java.math.BigDecimal;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number with its sign and currency taken off. What its points and commas mean is left to the column's convention.
 *
 * @param digits with their separators and any exponent
 * @param currency empty if there is none
 */
public record WrittenNumber(boolean negative, String digits, String currency) {
    private static final int CHARS_MAX = 100;
    private static final int LONG_DIGITS = 18;
    private static final Pattern PARTS = Pattern.compile(
            "(\\D*?)((?:(?<!\\p{L})[.,])?\\d(?:[\\d.,' ]*\\d)?(?:[eE][-+]?\\d{1,3})?)([.,]--?|\\.)?(\\D*)");
    private static final Pattern ACCOUNTING_ZERO = Pattern.compile("(\\p{Sc}) *-|- +(\\p{Sc})");
    private static final Pattern SIGNS = Pattern.compile("[-+() ]");
    private static final Set<String> SIGNS_OF_NEGATIVE = Set.of("-#", "#-", "(#)");
    private static final Set<String> SIGNS_OF_POSITIVE = Set.of("#", "+#", "#+");

    /** Returns null if the text is a number under no convention. */
    public static @Nullable WrittenNumber of(String text) {
        if (text.isEmpty() || text.length() > Numbers.DIGITS_MAX) {
            return null;
        }
        int start = text.charAt(0) == '-' ? 1 : 0;
        int end = start;
        while (end < text.length()
                && (isDigit(text.charAt(end)) || text.charAt(end) == '.' || text.charAt(end) == ',')) {
            end++;
        }
        if (end == text.length() && isDigit(text.charAt(end - 1))) {
            return new WrittenNumber(start == 1, text.substring(start), "");
        }
        WrittenNumber decorated = text.length() > CHARS_MAX ? null : ofDecorated(TextNormalizer.plain(text));
        BigDecimal plain = decorated == null ? Numbers.parse(text) : null;
        if (plain == null || Math.abs((long) plain.scale()) > Numbers.DIGITS_MAX) {
            return decorated;
        }
        return new WrittenNumber(plain.signum() < 0, plain.abs().toPlainString(), "");
    }

    private static @Nullable WrittenNumber ofDecorated(String text) {
        Matcher parts = PARTS.matcher(text);
        if (!parts.matches()) {
            return ACCOUNTING_ZERO.matcher(text).matches() ? new WrittenNumber(false, "0", "") : null;
        }
        String before = SIGNS.matcher(parts.group(1)).replaceAll("");
        String after = SIGNS.matcher(parts.group(4)).replaceAll("");
        String currency = before.isEmpty() && after.isEmpty() ? "" : Currencies.named(before + after);
        if (currency == null || (!before.isEmpty() && !after.isEmpty())) {
            return null;
        }
        String signs =
                (parts.group(1).replace(before, "") + "#" + parts.group(4).replace(after, "")).replace(" ", "");
        if (!SIGNS_OF_NEGATIVE.contains(signs) && !SIGNS_OF_POSITIVE.contains(signs)) {
            return null;
        }
        // In "12,-" the dash stands for no cents, and is not a minus.
        String fraction = parts.group(3) == null ? "" : parts.group(3).charAt(0) + "0";
        return new WrittenNumber(SIGNS_OF_NEGATIVE.contains(signs), parts.group(2) + fraction, currency);
    }

    /** Returns the value of a text under a decimal mark, or null if it has none. */
    public static @Nullable BigDecimal parse(String text, DecimalMark mark) {
        BigDecimal bare = parseBare(text, mark);
        WrittenNumber number = bare == null ? of(text) : null;
        return number == null ? bare : number.value(mark);
    }

    /** The short way for the usual amount, such as -19.99. Returns null for any other. */
    private static @Nullable BigDecimal parseBare(String text, DecimalMark mark) {
        int length = text.length();
        if (length == 0 || length > LONG_DIGITS || !isDigit(text.charAt(length - 1))) {
            return null;
        }
        boolean negative = text.charAt(0) == '-';
        long unscaled = 0;
        int scale = 0;
        for (int i = negative ? 1 : 0; i < length; i++) {
            char c = text.charAt(i);
            if (isDigit(c)) {
                unscaled = unscaled * 10 + (c - '0');
            } else if (c == mark.mark && scale == 0) {
                scale = length - 1 - i;
            } else {
                return null;
            }
        }
        return BigDecimal.valueOf(negative ? -unscaled : unscaled, scale);
    }

    /** Returns the value under a decimal mark, or null if the separators do not fit that. */
    public @Nullable BigDecimal value(DecimalMark mark) {
        int wholeEnd = wholeEnd(mark);
        if (wholeEnd < 0) {
            return null;
        }
        char[] plain = new char[digits.length()];
        int length = 0;
        for (int i = 0; i < plain.length; i++) {
            char c = digits.charAt(i);
            if (i >= wholeEnd || isDigit(c)) {
                plain[length++] = c == mark.mark ? '.' : c;
            }
        }
        BigDecimal value = new BigDecimal(plain, 0, length);
        return negative ? value.negate() : value;
    }

    /** Tells whether it has one separator and three digits after it, which may be a fraction or thousands. */
    public boolean isAmbiguous() {
        return (has(DecimalMark.POINT) || has(DecimalMark.COMMA)) && fits(DecimalMark.POINT) && fits(DecimalMark.COMMA);
    }

    /** Returns the mark that the currency of an ambiguous amount calls for, or null. */
    public @Nullable DecimalMark markOfCurrency() {
        return currency.isEmpty()
                ? null
                : Currencies.mark(currency, has(DecimalMark.POINT) ? DecimalMark.POINT : DecimalMark.COMMA);
    }

    public boolean fits(DecimalMark mark) {
        return wholeEnd(mark) >= 0;
    }

    public boolean has(DecimalMark mark) {
        return digits.indexOf(mark.mark) >= 0;
    }

    /** Returns where the whole part ends, or -1. Groups are of three digits, or of two before the last as in India. */
    private int wholeEnd(DecimalMark mark) {
        char separator = 0;
        int group = 0;
        int end = 0;
        for (; end < digits.length(); end++) {
            char c = digits.charAt(end);
            if (isDigit(c)) {
                group++;
            } else if (c == mark.other || c == ' ' || c == '\'') {
                boolean fits = separator == 0
                        ? group >= 1 && group <= 3 && digits.charAt(0) != '0'
                        : c == separator && (group == 3 || (group == 2 && c == ','));
                if (!fits) {
                    return -1;
                }
                separator = c;
                group = 0;
            } else {
                break;
            }
        }
        for (int i = end + 1; i < digits.length(); i++) {
            char c = digits.charAt(i);
            if (c == '.' || c == ',' || c == ' ' || c == '\'') {
                return -1;
            }
        }
        return separator == 0 || group == 3 ? end : -1;
    }

    private static boolean isDigit(char c) {
        return c >= '0' && c <= '9';
    }
}
