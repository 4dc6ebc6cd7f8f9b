package io.cubeforest.internal.values;

import io.cubeforest.cube.TimeUnit;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.util.OptionalInt;

/**
 * The calendar of the years 1 to 9999. A time is the number of wall-clock hours since 0001-01-01, a Monday, and
 * the spans of each unit are numbered from 0 as well.
 */
public final class HourCalendar {
    private static final long FIRST_EPOCH_DAY = LocalDate.of(1, 1, 1).toEpochDay();
    private static final int DAY = 24;
    private static final int WEEK = 7 * DAY;

    /** The first hour of the year 10000. */
    public static final int END = of(LocalDate.of(10_000, 1, 1));

    private HourCalendar() {}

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
        String example = unit.example();
        if (unit == TimeUnit.YEAR || label.length() != example.length()) {
            return OptionalInt.empty();
        }
        long digits = 0;
        for (int i = 0; i < label.length(); i++) {
            char given = label.charAt(i);
            boolean isDigit = Character.isDigit(example.charAt(i));
            if (isDigit ? given < '0' || given > '9' : given != example.charAt(i)) {
                return OptionalInt.empty();
            }
            digits = isDigit ? digits * 10 + given - '0' : digits;
        }
        try {
            int hour = firstHour(unit, digits);
            return hour >= 0 && hour < END ? OptionalInt.of(span(unit, hour)) : OptionalInt.empty();
        } catch (DateTimeException e) {
            return OptionalInt.empty();
        }
    }

    /** Reads the digits of a label, such as 20240315 for a day. */
    private static int firstHour(TimeUnit unit, long digits) {
        int last = (int) (digits % 100);
        int before = (int) (digits / 100);
        return switch (unit) {
            case YEAR -> of(LocalDate.of((int) digits, 1, 1));
            case QUARTER -> of(LocalDate.of((int) digits / 10, last % 10 * 3 - 2, 1));
            case MONTH -> of(LocalDate.of(before, last, 1));
            case WEEK -> {
                LocalDate inFirstWeek = LocalDate.of(before, 1, 4);
                inFirstWeek
                        .range(IsoFields.WEEK_OF_WEEK_BASED_YEAR)
                        .checkValidValue(last, IsoFields.WEEK_OF_WEEK_BASED_YEAR);
                yield of(inFirstWeek.plusWeeks(last - 1L).with(DayOfWeek.MONDAY));
            }
            case DAY -> of(LocalDate.of(before / 100, before % 100, last));
            case HOUR -> firstHour(TimeUnit.DAY, before) + ChronoField.HOUR_OF_DAY.checkValidIntValue(last);
        };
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
