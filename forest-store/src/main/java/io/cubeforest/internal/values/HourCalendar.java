package io.cubeforest.internal.values;

import java.time.LocalDate;
import java.time.Month;
import java.time.Year;

/** The calendar of the years 1 to 9999. A time is the number of wall-clock hours since 0001-01-01, a Monday. */
public final class HourCalendar {
    private static final long FIRST_EPOCH_DAY = LocalDate.of(1, 1, 1).toEpochDay();
    static final int DAY = 24;

    /** The first hour of the year 10000. */
    public static final int END = of(LocalDate.of(10_000, 1, 1));

    /** The calendar repeats after 400 years. */
    private static final int CYCLE_MONTHS = 4800;

    private static final int CYCLE_DAYS = 146_097;
    private static final int[] MONTH_STARTS = monthStarts();

    private HourCalendar() {}

    private static int[] monthStarts() {
        int[] days = new int[CYCLE_MONTHS + 2];
        for (int month = 1; month < days.length; month++) {
            days[month] = days[month - 1] + Month.of((month - 1) % 12 + 1).length(Year.isLeap((month - 1) / 12 + 1));
        }
        return days;
    }

    /** Returns the number of an hour's month, from 0. Planning a query asks this often, so it avoids dates. */
    static int month(int hour) {
        int day = hour / DAY % CYCLE_DAYS;
        int guess = day * CYCLE_MONTHS / CYCLE_DAYS;
        int month = day < MONTH_STARTS[guess] ? guess - 1 : day >= MONTH_STARTS[guess + 1] ? guess + 1 : guess;
        return hour / DAY / CYCLE_DAYS * CYCLE_MONTHS + month;
    }

    /** Returns the first hour of a month. */
    static int monthStart(int month) {
        return (month / CYCLE_MONTHS * CYCLE_DAYS + MONTH_STARTS[month % CYCLE_MONTHS]) * DAY;
    }

    /** Returns the hour of a wall-clock time given as seconds since 1970, or -1 if it is outside the calendar. */
    public static int ofWallClock(long epochSecond) {
        long hour = Math.floorDiv(epochSecond, 3600) - FIRST_EPOCH_DAY * DAY;
        return hour >= 0 && hour < END ? (int) hour : -1;
    }

    /** Returns the first hour of a date in the calendar. */
    public static int of(LocalDate date) {
        return (int) (date.toEpochDay() - FIRST_EPOCH_DAY) * DAY;
    }

    public static LocalDate date(int hour) {
        return LocalDate.ofEpochDay(hour / DAY + FIRST_EPOCH_DAY);
    }
}
