package io.cubeforest.formats.value;

import java.util.List;

/** Dates that are written as one run of digits, and so can pass for a count since 1970. */
public final class DigitDates {
    private static final List<String> PATTERNS = List.of(
            "yyyy",
            "yyyyMM",
            "yyMMdd",
            "ddMMyy",
            "MMddyy",
            "yyyyMMdd",
            "ddMMyyyy",
            "MMddyyyy",
            "yyyyMMddHH",
            "yyMMddHHmm",
            "yyyyMMddHHmm",
            "yyMMddHHmmss",
            "ddMMyyyyHHmm",
            "MMddyyyyHHmm",
            "yyyyMMddHHmmss",
            "ddMMyyyyHHmmss",
            "MMddyyyyHHmmss",
            "yyMMddHHmmssSSS",
            "yyyyMMddHHmmssSSS");
    private static final int YEAR_MIN = 1900;
    private static final int YEAR_MAX = 2099;

    private DigitDates() {}

    /** Returns the patterns under which text is a date, the likeliest first. A number loses a leading zero. */
    public static List<String> patterns(String text) {
        if (!text.chars().allMatch(c -> c >= '0' && c <= '9')) {
            return List.of();
        }
        return PATTERNS.stream()
                .filter(pattern -> fits(padded(text, pattern), pattern))
                .toList();
    }

    /** Puts back the zero that 01032024 loses as a number. */
    static String padded(String text, String pattern) {
        boolean lostZero = text.length() == pattern.length() - 1
                && pattern.matches("(dd|MM)[dMyHms]+")
                && text.chars().allMatch(Character::isDigit);
        return lostZero ? "0" + text : text;
    }

    private static boolean fits(String digits, String pattern) {
        return digits.length() == pattern.length()
                && isWithin(digits, pattern, "yyyy", YEAR_MIN, YEAR_MAX)
                && isWithin(digits, pattern, "MM", 1, 12)
                && isWithin(digits, pattern, "dd", 1, 31)
                && isWithin(digits, pattern, "HH", 0, 23)
                && isWithin(digits, pattern, "mm", 0, 59)
                && isWithin(digits, pattern, "ss", 0, 59)
                // Otherwise many true counts of the 1980s would pass for dates.
                && (pattern.contains("yyyy") || pattern.length() <= 6 || isWithin(digits, pattern, "yy", 10, 39));
    }

    private static boolean isWithin(String digits, String pattern, String part, int least, int greatest) {
        int at = pattern.indexOf(part);
        if (at < 0) {
            return true;
        }
        int value = Integer.parseInt(digits, at, at + part.length(), 10);
        return value >= least && value <= greatest;
    }
}
