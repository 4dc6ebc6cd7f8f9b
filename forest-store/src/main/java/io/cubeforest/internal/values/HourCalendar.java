package io.cubeforest.internal.values;

import java.time.LocalDate;

/** The calendar of the years 1 to 9999. A time is the number of wall-clock hours since 0001-01-01, a Monday. */
public final class HourCalendar {
    private static final long FIRST_EPOCH_DAY = LocalDate.of(1, 1, 1).toEpochDay();
    static final int DAY = 24;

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

    public static LocalDate date(int hour) {
        return LocalDate.ofEpochDay(hour / DAY + FIRST_EPOCH_DAY);
    }
}
