package io.cubeforest.formats.event;

import io.cubeforest.formats.value.TimeParser;
import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import java.time.YearMonth;

/** Reads the commonest spellings of ISO 8601 straight from bytes. {@link TimeParser} reads these and all the others. */
public final class IsoTime {
    /** Takes a time, and puts it somewhere. */
    public interface Sink<T> {
        void date(T target, long epochDay);

        void wallClock(T target, long epochSecond, int nano);

        void zoned(T target, long localSecond, int nano, int offsetSeconds);
    }

    public static final long NO_DAY = Long.MIN_VALUE;

    private static final int DATE_LENGTH = "2024-03-01".length();
    private static final int SECONDS_LENGTH = "2024-03-01T13:45:00".length();

    /** What each digit of a fraction is worth, as far as microseconds. */
    private static final int[] DIGIT_NANOS = {100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1000};

    private static final int TABLE_YEAR = 1970;
    /** The first day of each month, for eighty years from then. */
    private static final int[] MONTH_STARTS = new int[80 * 12 + 1];

    static {
        for (int i = 1; i < MONTH_STARTS.length; i++) {
            MONTH_STARTS[i] =
                    MONTH_STARTS[i - 1] + Month.of((i - 1) % 12 + 1).length(Year.isLeap(TABLE_YEAR + (i - 1) / 12));
        }
    }

    private IsoTime() {}

    /** Sets a time from {@code yyyy-MM-dd[THH:mm:ss[.S][Z|±HH:mm]]}. Returns false for any other text. */
    public static <T> boolean set(T target, Sink<T> time, byte[] text, int at, int length) {
        if (length < DATE_LENGTH || text[at + 4] != '-' || text[at + 7] != '-') {
            return false;
        }
        int year = pair(text, at, 99) * 100 + pair(text, at + 2, 99);
        int month = pair(text, at + 5, 12);
        int day = pair(text, at + 8, 31);
        long epochDay = epochDay(year, month, day);
        if (epochDay == NO_DAY) {
            return false;
        }
        if (length == DATE_LENGTH) {
            time.date(target, epochDay);
            return true;
        }
        return setWithClock(target, time, text, at, length, epochDay * 86_400);
    }

    /** Returns the days since 1970 of a date in the years 1 to 9999, or else {@link #NO_DAY}. */
    public static long epochDay(int year, int month, int day) {
        if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1) {
            return NO_DAY;
        }
        // Rows come in no order of time, so a table spares the branches on month and leap year that would be
        // mispredicted.
        int months = (year - TABLE_YEAR) * 12 + month - 1;
        if (months >= 0 && months < MONTH_STARTS.length - 1) {
            return day <= MONTH_STARTS[months + 1] - MONTH_STARTS[months] ? MONTH_STARTS[months] + day - 1L : NO_DAY;
        }
        return YearMonth.of(year, month).isValidDay(day)
                ? LocalDate.of(year, month, day).toEpochDay()
                : NO_DAY;
    }

    private static <T> boolean setWithClock(T target, Sink<T> time, byte[] text, int at, int length, long midnight) {
        if (length < SECONDS_LENGTH || (text[at + 10] != 'T' && text[at + 10] != ' ') || text[at + 16] != ':') {
            return false;
        }
        int clock = hoursAndMinutes(text, at + 11, 23);
        int second = pair(text, at + 17, 59);
        if (clock < 0 || second < 0) {
            return false;
        }
        long seconds = midnight + clock + second;
        int end = at + length;
        int zone = at + SECONDS_LENGTH;
        int nano = 0;
        if (zone + 1 < end && text[zone] == '.' && isDigit(text[zone + 1])) {
            for (int digit = 0; ++zone < end && isDigit(text[zone]); digit++) {
                nano += digit < DIGIT_NANOS.length ? (text[zone] - '0') * DIGIT_NANOS[digit] : 0;
            }
        }
        if (zone == end) {
            time.wallClock(target, seconds, nano);
            return true;
        }
        int offset = -1;
        if (end - zone == 1 && text[zone] == 'Z') {
            offset = 0;
        } else if (end - zone == 6 && (text[zone] == '+' || text[zone] == '-')) {
            offset = hoursAndMinutes(text, zone + 1, 17);
        }
        if (offset >= 0) {
            time.zoned(target, seconds, nano, text[zone] == '-' ? -offset : offset);
        }
        return offset >= 0;
    }

    /** Returns {@code HH:mm} in seconds, or a negative number. */
    private static int hoursAndMinutes(byte[] text, int at, int hourMax) {
        return text[at + 2] == ':' ? pair(text, at, hourMax) * 3600 + pair(text, at + 3, 59) * 60 : -1;
    }

    /** Returns two digits, or a number so negative that the sums above stay negative. */
    private static int pair(byte[] text, int at, int max) {
        int value = (text[at] - '0') * 10 + (text[at + 1] - '0');
        return isDigit(text[at]) && isDigit(text[at + 1]) && value <= max ? value : -100_000;
    }

    private static boolean isDigit(byte b) {
        return b >= '0' && b <= '9';
    }
}
