package io.cubeforest.service.relational.schema;

import io.cubeforest.cube.Level;
import io.cubeforest.cube.TimeUnit;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAdjusters;
import java.util.Objects;

/** Reads and writes the values of time levels, each of which stands for a period of local time. */
public final class Periods {
    private static final int YEAR_MAX = 9999;

    public static final LocalDate FIRST_DAY = LocalDate.of(1, 1, 1);
    public static final LocalDate LAST_DAY = LocalDate.of(YEAR_MAX, 12, 31);

    private Periods() {}

    public static boolean isInCalendar(LocalDate day) {
        return day.getYear() >= 1 && day.getYear() <= YEAR_MAX;
    }

    /** Reads the day at the start of a label, faster than a formatter does. */
    public static LocalDate day(String label) {
        return LocalDate.of(number(label, 0, 4), number(label, 5, 7), number(label, 8, 10));
    }

    /** Returns when a period of the standard calendar begins, given its value in SQL. */
    public static LocalDateTime start(TimeUnit unit, Object value) {
        String label = value.toString();
        return switch (unit) {
            case YEAR -> LocalDateTime.of(Integer.parseInt(label), 1, 1, 0, 0);
            case QUARTER -> LocalDateTime.of(number(label, 0, 4), 3 * number(label, 6, 7) - 2, 1, 0, 0);
            case MONTH -> LocalDateTime.of(number(label, 0, 4), number(label, 5, 7), 1, 0, 0);
            case WEEK ->
                LocalDate.parse(label + "-1", DateTimeFormatter.ISO_WEEK_DATE).atStartOfDay();
            case DAY -> day(label).atStartOfDay();
            case HOUR -> day(label).atTime(number(label, 11, 13), 0);
        };
    }

    /** Tells whether a text is the label of some period of a time level. */
    public static boolean isLabel(Level level, String text) {
        TimeUnit unit = Objects.requireNonNull(level.unit());
        String example = unit.example();
        if (text.length() != example.length()) {
            return false;
        }
        for (int i = 0; i < text.length(); i++) {
            if (isDigit(example.charAt(i)) ? !isDigit(text.charAt(i)) : example.charAt(i) != text.charAt(i)) {
                return false;
            }
        }
        if (unit == TimeUnit.WEEK) {
            // Which years have 53 depends on the day that weeks start on.
            int year = number(text, 0, 4);
            LocalDate fourthDay = LocalDate.of(year, 1, 1)
                    .with(TemporalAdjusters.nextOrSame(
                            level.calendar().weekStart().plus(3)))
                    .plusWeeks(number(text, 6, 8) - 1L);
            return fourthDay.getYear() == year && isInCalendar(fourthDay);
        }
        try {
            return isInCalendar(start(unit, text).toLocalDate());
        } catch (DateTimeException e) {
            return false;
        }
    }

    /** Returns the label of the day or the hour that holds a time. */
    public static String label(TimeUnit unit, LocalDateTime time) {
        return time.toString().substring(0, unit.example().length());
    }

    private static boolean isDigit(char character) {
        return character >= '0' && character <= '9';
    }

    private static int number(String label, int from, int to) {
        return Integer.parseInt(label, from, to, 10);
    }
}
