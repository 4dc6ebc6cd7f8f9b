package io.cubeforest.formats.value;

import org.jspecify.annotations.Nullable;

/** The order of the three numbers in a date such as 01/02/03. */
public enum DateOrder {
    DAY_FIRST(2, 1, 0, "the day", "dmy"),
    MONTH_FIRST(2, 0, 1, "the month", "mdy"),
    YEAR_FIRST(0, 1, 2, "the year", "ymd");

    final int yearAt;
    final int monthAt;
    final int dayAt;
    private final String first;
    private final String flagValue;

    DateOrder(int yearAt, int monthAt, int dayAt, String first, String flagValue) {
        this.yearAt = yearAt;
        this.monthAt = monthAt;
        this.dayAt = dayAt;
        this.first = first;
        this.flagValue = flagValue;
    }

    /** Returns the order in a date pattern, or null if it has none of the three. */
    public static @Nullable DateOrder ofPattern(String pattern) {
        String letters = pattern.replaceAll("'[^']*'|[^yuMLd]", "")
                .replace('u', 'y')
                .replace('L', 'M')
                .replaceAll("(.)\\1+", "$1");
        return switch (letters) {
            case "dMy" -> DAY_FIRST;
            case "Mdy" -> MONTH_FIRST;
            case "yMd" -> YEAR_FIRST;
            default -> null;
        };
    }

    /** Returns what comes first, such as "the day". */
    public String first() {
        return first;
    }

    /** Returns the value of the flag that chooses this order. */
    public String flagValue() {
        return flagValue;
    }
}
