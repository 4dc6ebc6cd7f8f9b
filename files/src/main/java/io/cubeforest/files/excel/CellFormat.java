package io.cubeforest.files.excel;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.ObjectUtils;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * What a number format says about its cell's value.
 *
 * @param digitsMin the width that a code such as 00501 is filled to with zeros, or 0
 * @param currency as the format shows it, or empty
 */
record CellFormat(boolean hasDay, boolean hasClock, int digitsMin, String currency) {
    static final CellFormat GENERAL = new CellFormat(false, false, 0, "");

    /** Quoted and escaped text, padding, colours, locales and conditions. */
    private static final Pattern LITERAL = Pattern.compile("\"[^\"]*\"|[\\\\_*].|\\[[^]]*]");

    private static final Pattern ELAPSED = Pattern.compile("(?i)\\[(h+|m+|s+)]");
    private static final Pattern CURRENCY = Pattern.compile("\\[\\$([^]-]+)[]-]|(\\p{Sc})(?!-)|\" ?([A-Z]{3}) ?\"");

    /** Takes a format's number in the standard, and its code unless the reader's language decides that. */
    static CellFormat of(int id, @Nullable String code) {
        if (code == null) {
            boolean clock = id == 32 || id == 33;
            boolean day = !clock && ((id >= 27 && id <= 36) || (id >= 50 && id <= 58));
            return new CellFormat(day, clock, 0, "");
        }
        String letters = LITERAL.matcher(code).replaceAll("").toLowerCase(Locale.ROOT);
        if (ELAPSED.matcher(code).find()) {
            return GENERAL;
        }
        boolean clock = StringUtils.containsAny(letters, 'h', 's');
        boolean day = StringUtils.containsAny(letters, 'd', 'y') || (!clock && letters.contains("m"));
        if ((day || clock) && !letters.contains("#") && !letters.matches(".*(?<!s[.,]0{0,2})0.*|standard.*")) {
            return new CellFormat(day, clock, 0, "");
        }
        Matcher sign = CURRENCY.matcher(code);
        return new CellFormat(
                false,
                false,
                code.matches("0{2,}") ? code.length() : 0,
                sign.find()
                        ? ObjectUtils.firstNonNull(sign.group(1), sign.group(2), sign.group(3))
                                .strip()
                        : "");
    }
}
