package io.cubeforest.internal.values;

import io.cubeforest.cube.TimeUnit;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.temporal.IsoFields;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The calendar of the years 1 to 9999. A time is the number of wall-clock hours since 0001-01-01, a Monday, and
 * the spans of each unit are numbered from 0 as well.
 */
public final class Hours {
    private static final long FIRST_EPOCH_DAY = LocalDate.of(1, 1, 1).toEpochDay();
    private static final int DAY = 24;
    private static final int WEEK = 7 * DAY;
    private static final Pattern LABEL = Pattern.compile("(\\d{4})-[QW]?(\\d{1,2})(?:-(\\d\\d)(?:T(\\d\\d))?)?");

    /** The first hour of the year 10000. */
    public static final int END = of(LocalDate.of(10_000, 1, 1));

    private Hours() {}

    /** Returns the hour of a wall-clock time given as seconds since 1970, or -1 if it is outside the calendar. */
    public static int ofWallClock(long epochSecond) {
        long hour = Math.floorDiv(epochSecond, 3600) - FIRST_EPOCH_DAY * DAY;
        return hour >= 0 && hour < END ? (int) hour : -1;
    }

    /** Returns the first hour of a date in the calendar. */
    public static int of(LocalDate date) {
        return (int) (date.toEpochDay() - FIRST_EPOCH_DAY) * DAY;
    }

    /** Returns the number of the span that holds an hour. */
    public static int span(TimeUnit unit, int hour) {
        return switch (unit) {
            case YEAR -> month(hour) / 12;
            case QUARTER -> month(hour) / 3;
            case MONTH -> month(hour);
            case WEEK -> hour / WEEK;
            case DAY -> hour / DAY;
            case HOUR -> hour;
        };
    }

    /** Returns a span's first hour, or {@link #END} for the span after the last. */
    public static int start(TimeUnit unit, int span) {
        return switch (unit) {
            case YEAR -> monthStart(span * 12);
            case QUARTER -> monthStart(span * 3);
            case MONTH -> monthStart(span);
            case WEEK -> Math.min(END, span * WEEK);
            case DAY -> span * DAY;
            case HOUR -> span;
        };
    }

    /** Returns a span as users see it: a {@link Long} for a year, and otherwise text that sorts in time order. */
    public static Object label(TimeUnit unit, int span) {
        LocalDate date = date(start(unit, span));
        return switch (unit) {
            case YEAR -> (Object) (long) date.getYear();
            case QUARTER -> padded(date.getYear(), 4) + "-Q" + (span % 4 + 1);
            case MONTH -> padded(date.getYear(), 4) + "-" + padded(date.getMonthValue(), 2);
            case WEEK ->
                padded(date.get(IsoFields.WEEK_BASED_YEAR), 4) + "-W"
                        + padded(date.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR), 2);
            case DAY -> date.toString();
            case HOUR -> date + "T" + padded(span % DAY, 2);
        };
    }

    /** Returns the span whose {@link #label} is exactly this text. Years are numbers, and never match. */
    public static OptionalInt parse(TimeUnit unit, String label) {
        Matcher parts = LABEL.matcher(label);
        if (!parts.matches() || unit == TimeUnit.YEAR) {
            return OptionalInt.empty();
        }
        int year = Integer.parseInt(parts.group(1));
        int second = Integer.parseInt(parts.group(2));
        int day = parts.group(3) == null ? 1 : Integer.parseInt(parts.group(3));
        try {
            // 4 January is always in week 1.
            LocalDate date = unit == TimeUnit.WEEK
                    ? LocalDate.of(year, 1, 4).plusWeeks(second - 1L).with(DayOfWeek.MONDAY)
                    : LocalDate.of(year, unit == TimeUnit.QUARTER ? second * 3 : second, day);
            int hour = of(date) + (parts.group(4) == null ? 0 : Integer.parseInt(parts.group(4)));
            boolean exact =
                    hour >= 0 && hour < END && label(unit, span(unit, hour)).equals(label);
            return exact ? OptionalInt.of(span(unit, hour)) : OptionalInt.empty();
        } catch (DateTimeException e) {
            return OptionalInt.empty();
        }
    }

    public static LocalDate date(int hour) {
        return LocalDate.ofEpochDay(hour / DAY + FIRST_EPOCH_DAY);
    }

    private static int month(int hour) {
        LocalDate date = date(hour);
        return (date.getYear() - 1) * 12 + date.getMonthValue() - 1;
    }

    private static int monthStart(int month) {
        return of(LocalDate.of(month / 12 + 1, month % 12 + 1, 1));
    }

    private static String padded(int number, int digits) {
        String text = Integer.toString(number);
        return "0".repeat(digits - text.length()) + text;
    }
}
