package io.cubeforest.formats.event;

import io.cubeforest.formats.value.TimeParser;
import java.time.LocalDate;
import java.time.Month;
import java.time.Year;

/** Reads the commonest spellings of ISO 8601 straight from bytes. {@link TimeParser} reads these and all the others. */
public final class IsoTime {
    /** Takes a time, and puts it somewhere. */
    public interface Sink<T> {
        void date(T target, long epochDay);

        void wallClock(T target, long epochSecond, int nano);

        void zoned(T target, long localSecond, int nano, int offsetSeconds);
    }

    private static final int DATE_LENGTH = "2024-03-01".length();
    private static final int SECONDS_LENGTH = "2024-03-01T13:45:00".length();

    /** What each digit of a fraction is worth, as far as microseconds. */
    private static final int[] DIGIT_NANOS = {100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1000};

    private IsoTime() {}

    /** Sets a time from {@code yyyy-MM-dd[THH:mm:ss[.S][Z|±HH:mm]]}. Returns false for any other text. */
    public static <T> boolean set(T target, Sink<T> time, byte[] text, int at, int length) {
        if (length < DATE_LENGTH || text[at + 4] != '-' || text[at + 7] != '-') {
            return false;
        }
        int year = pair(text, at, 99) * 100 + pair(text, at + 2, 99);
        int month = pair(text, at + 5, 12);
        int day = pair(text, at + 8, 31);
        if (year < 1 || month < 1 || day < 1 || day > Month.of(month).length(Year.isLeap(year))) {
            return false;
        }
        long seconds = LocalDate.of(year, month, day).toEpochDay() * 86_400;
        if (length == DATE_LENGTH) {
            time.date(target, seconds / 86_400);
            return true;
        }
        if (length < SECONDS_LENGTH || (text[at + 10] != 'T' && text[at + 10] != ' ') || text[at + 16] != ':') {
            return false;
        }
        int clock = hoursAndMinutes(text, at + 11, 23);
        int second = pair(text, at + 17, 59);
        if (clock < 0 || second < 0) {
            return false;
        }
        seconds += clock + second;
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
