package io.cubeforest.internal.values;

import static io.cubeforest.internal.values.HourCalendar.DAY;
import static io.cubeforest.internal.values.HourCalendar.END;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.cubeforest.cube.BusinessCalendar;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.TimeUnit;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.temporal.ChronoField;
import java.util.Objects;
import java.util.OptionalInt;

/**
 * The periods that a time level cuts the {@link HourCalendar} into, numbered from 0. The first and the last take in any
 * days that would belong to the year 0 or 10000, so that all labels have one length and sort in time order.
 *
 * @param shift how much earlier they start than the standard ones: months for a year or quarter, and days for a week
 */
public record TimeSpans(TimeUnit unit, int shift) {
    private static final int MONTHS = 9999 * 12;
    private static final int DAYS = END / DAY;

    /** A week is numbered within the year that has this day of it, counted from 0. */
    private static final int MIDWEEK = 3;

    public static TimeSpans of(Level level) {
        TimeUnit unit = Objects.requireNonNull(level.unit());
        BusinessCalendar calendar = level.calendar();
        if (level.isFiscal()) {
            int start = calendar.fiscalYearStart().getValue() - 1;
            return new TimeSpans(unit, calendar.isNamedByStart() ? -start : (12 - start) % 12);
        }
        // From the nearest Monday, so that week 0 is the first week of the year 1.
        return new TimeSpans(
                unit, unit == TimeUnit.WEEK ? MIDWEEK - (calendar.weekStart().getValue() - 1 + MIDWEEK) % 7 : 0);
    }

    /** Returns the number of the span that holds an hour. */
    public int span(int hour) {
        return switch (unit) {
            case YEAR, QUARTER, MONTH -> spansIn(Math.max(0, Math.min(MONTHS - 1, HourCalendar.month(hour) + shift)));
            case WEEK -> Math.min(count() - 1, Math.max(0, hour / DAY + shift) / 7);
            case DAY -> hour / DAY;
            case HOUR -> hour;
        };
    }

    /** Returns a span's first hour, or {@link HourCalendar#END} for the span after the last. */
    public int start(int span) {
        if (span == 0 || span >= count()) {
            return span == 0 ? 0 : END;
        }
        return switch (unit) {
            case YEAR, QUARTER, MONTH ->
                HourCalendar.monthStart(Math.max(0, Math.min(MONTHS, span * months() - shift)));
            case WEEK -> (span * 7 - shift) * DAY;
            case DAY -> span * DAY;
            case HOUR -> span;
        };
    }

    /** Tells whether each of these spans lies in a single one of the others. A week may straddle any but itself. */
    public boolean liesWithin(TimeSpans coarse) {
        if (unit.compareTo(coarse.unit) < 0) {
            return false;
        }
        return switch (unit) {
            case YEAR, QUARTER, MONTH -> shift == coarse.shift || (shift == 0 && coarse.shift % months() == 0);
            case WEEK -> equals(coarse);
            case DAY, HOUR -> true;
        };
    }

    /** Returns a span as users see it: a {@link Long} for a year, and otherwise text that sorts in time order. */
    public Object label(int span) {
        return switch (unit) {
            case YEAR -> (Object) (span + 1L);
            case QUARTER -> spell((span / 4 + 1) * 10 + span % 4 + 1);
            case MONTH -> spell((span / 12 + 1) * 100 + span % 12 + 1);
            case WEEK -> {
                LocalDate midweek = midweek(span);
                yield spell(midweek.getYear() * 100 + (midweek.getDayOfYear() + 6) / 7);
            }
            case DAY -> spell(dayDigits(span * DAY));
            case HOUR -> spell(dayDigits(span) * 100L + span % DAY);
        };
    }

    private static int dayDigits(int hour) {
        LocalDate date = HourCalendar.date(hour);
        return date.getYear() * 10_000 + date.getMonthValue() * 100 + date.getDayOfMonth();
    }

    /** Puts digits in place of those of the unit's example. */
    private String spell(long digits) {
        byte[] label = unit.example().getBytes(ISO_8859_1);
        long left = digits;
        for (int i = label.length - 1; i >= 0; i--) {
            if (isDigit(label[i])) {
                label[i] = (byte) ('0' + left % 10);
                left /= 10;
            }
        }
        return new String(label, ISO_8859_1);
    }

    private static boolean isDigit(int character) {
        return character >= '0' && character <= '9';
    }

    /** Returns the span whose {@link #label} is exactly this text. Years are numbers, and never match. */
    public OptionalInt parse(String label) {
        String example = unit.example();
        if (unit == TimeUnit.YEAR || label.length() != example.length()) {
            return OptionalInt.empty();
        }
        long digits = 0;
        for (int i = 0; i < label.length(); i++) {
            char given = label.charAt(i);
            boolean isDigit = isDigit(example.charAt(i));
            if (isDigit ? !isDigit(given) : given != example.charAt(i)) {
                return OptionalInt.empty();
            }
            digits = isDigit ? digits * 10 + given - '0' : digits;
        }
        try {
            int span = spelled(digits);
            return span >= 0 && span < count() ? OptionalInt.of(span) : OptionalInt.empty();
        } catch (DateTimeException e) {
            return OptionalInt.empty();
        }
    }

    /** Reads the digits of a label, such as 20240315 for a day. */
    private int spelled(long digits) {
        int last = (int) (digits % 100);
        int before = (int) (digits / 100);
        return switch (unit) {
            case YEAR -> (int) digits - 1;
            case QUARTER ->
                ((int) digits / 10 - 1) * 4 + (ChronoField.MONTH_OF_YEAR.checkValidIntValue(digits % 10 * 3) - 1) / 3;
            case MONTH -> (before - 1) * 12 + ChronoField.MONTH_OF_YEAR.checkValidIntValue(last) - 1;
            case WEEK -> {
                int week = Math.floorDiv(HourCalendar.of(LocalDate.of(before, 1, 4)) / DAY + shift, 7) + last - 1;
                yield midweek(week).getYear() == before ? week : -1;
            }
            case DAY -> firstHour((int) digits) / DAY;
            case HOUR -> firstHour(before) + ChronoField.HOUR_OF_DAY.checkValidIntValue(last);
        };
    }

    private static int firstHour(int dayDigits) {
        return HourCalendar.of(LocalDate.of(dayDigits / 10_000, dayDigits / 100 % 100, dayDigits % 100));
    }

    private LocalDate midweek(int week) {
        return HourCalendar.date((week * 7 - shift + MIDWEEK) * DAY);
    }

    private int count() {
        return switch (unit) {
            case YEAR, QUARTER, MONTH -> spansIn(MONTHS);
            case WEEK -> (DAYS - 1 + shift - MIDWEEK) / 7 + 1;
            case DAY -> DAYS;
            case HOUR -> END;
        };
    }

    /** Divides by constants, which is several times quicker. */
    private int spansIn(int months) {
        return unit == TimeUnit.YEAR ? months / 12 : unit == TimeUnit.QUARTER ? months / 3 : months;
    }

    private int months() {
        return unit == TimeUnit.YEAR ? 12 : unit == TimeUnit.QUARTER ? 3 : 1;
    }
}
