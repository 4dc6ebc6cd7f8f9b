package io.cubeforest.cube;

import java.time.DayOfWeek;
import java.time.Month;

/** Where the weeks and the fiscal years of a time dimension start. */
public final class BusinessCalendar {
    static final BusinessCalendar STANDARD = new BusinessCalendar(DayOfWeek.MONDAY, Month.JANUARY, false);

    private final DayOfWeek weekStart;
    private final Month fiscalYearStart;
    private final boolean namedByStart;

    BusinessCalendar(DayOfWeek weekStart, Month fiscalYearStart, boolean namedByStart) {
        this.weekStart = weekStart;
        this.fiscalYearStart = fiscalYearStart;
        this.namedByStart = namedByStart;
    }

    /** Returns a week's first day. As in ISO 8601, a week belongs to the year that has its fourth day. */
    public DayOfWeek weekStart() {
        return weekStart;
    }

    public Month fiscalYearStart() {
        return fiscalYearStart;
    }

    /** Tells whether a fiscal year has the number of the year in which it starts, and not of that in which it ends. */
    public boolean isNamedByStart() {
        return namedByStart;
    }
}
