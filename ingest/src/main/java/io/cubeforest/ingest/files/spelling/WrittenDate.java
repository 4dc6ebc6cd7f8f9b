package io.cubeforest.ingest.files.spelling;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.Year;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A date with any time of day and zone. Which of its numbers is the day may be left to the column's convention. */
public final class WrittenDate {
    private static final int CHARS_MAX = 100;

    /** As in POSIX, 69 is 1969 and 68 is 2068. */
    private static final int CENTURY_PIVOT = 69;

    private static final Pattern CLOCK = Pattern.compile(
            "(?i)(?:(?<=\\d)[T_]|(?<=\\d{4}):|(?<![\\d:]))(\\d{1,2})(?::(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,9}))?)?|(?= ?[ap]\\.?m\\b))"
                    + "(?: ?([ap])\\.? ?m\\b\\.?)?(?: Uhr)?"
                    + "(?: ?(?:GMT|UTC)?([-+]\\d\\d?(?::?\\d\\d)?)| ?(Z|UTC|GMT|[CEW]ES?T|[EMP][SD]T)\\b)?"
                    + "(?:\\[([\\w/+-]+)]| \\([\\p{L} ]+\\))?");
    private static final Pattern COMPACT = Pattern.compile(
            "((?:19|20|21)\\d\\d)(\\d\\d)(\\d\\d)(?:[T _-]?(\\d\\d):?(\\d\\d):?(\\d\\d)(Z|[-+]\\d{4})?)?");
    private static final Pattern TOKEN = Pattern.compile("\\G[-/., ]*+(\\d{1,4}+(?!\\d)|\\p{L}++|$)");
    private static final Map<String, Integer> ZONE_HOURS = Map.ofEntries(
            Map.entry("WEST", 1),
            Map.entry("CET", 1),
            Map.entry("CEST", 2),
            Map.entry("EET", 2),
            Map.entry("EEST", 3),
            Map.entry("EST", -5),
            Map.entry("EDT", -4),
            Map.entry("MST", -7),
            Map.entry("MDT", -6),
            Map.entry("PST", -8),
            Map.entry("PDT", -7));

    private final int[] numbers;
    private final List<DateOrder> orders;
    private final Kind kind;
    private final LocalTime time;
    private final @Nullable ZoneId zone;

    private enum Kind {
        /** Three numbers, of which the first is not a year of four digits. */
        NUMBERS,
        /** A year of four digits first, or a month's name. */
        PLAIN,
        MONTH_ONLY
    }

    private WrittenDate(int[] numbers, List<DateOrder> orders, Kind kind, LocalTime time, @Nullable ZoneId zone) {
        this.numbers = numbers;
        this.orders = orders;
        this.kind = kind;
        this.time = time;
        this.zone = zone;
    }

    /** Returns null if the text does not have the shape of a date. 30 February has the shape, and no value. */
    public static @Nullable WrittenDate of(String text) {
        if (text.length() > CHARS_MAX) {
            return null;
        }
        try {
            String plain = Glyphs.plain(text);
            Matcher compact = COMPACT.matcher(plain);
            if (compact.matches()) {
                plain = compact.replaceFirst(compact.group(4) == null ? "$1-$2-$3" : "$1-$2-$3 $4:$5:$6$7");
            }
            Matcher clock = CLOCK.matcher(plain);
            if (!clock.find()) {
                return ofDay(plain, LocalTime.MIDNIGHT, null);
            }
            String day = plain.substring(0, clock.start()) + " " + plain.substring(clock.end());
            return ofDay(day, time(clock), zone(clock));
        } catch (DateTimeException e) {
            return null;
        }
    }

    private static LocalTime time(Matcher clock) {
        int hour = Integer.parseInt(clock.group(1));
        if (clock.group(5) != null) {
            if (hour > 12) {
                throw new DateTimeException("past the hours of a half day");
            }
            hour = hour % 12 + (clock.group(5).equalsIgnoreCase("p") ? 12 : 0);
        }
        int nanos = clock.group(4) == null ? 0 : Integer.parseInt((clock.group(4) + "00000000").substring(0, 9));
        int second = clock.group(3) == null ? 0 : Integer.parseInt(clock.group(3));
        int minute = clock.group(2) == null ? 0 : Integer.parseInt(clock.group(2));
        return LocalTime.of(hour, minute, second == 60 ? 59 : second, nanos);
    }

    private static @Nullable ZoneId zone(Matcher clock) {
        if (clock.group(6) != null) {
            return ZoneOffset.of(clock.group(6).replaceFirst("^(.)(\\d:?\\d\\d)$", "$10$2"));
        }
        if (clock.group(7) != null) {
            return ZoneOffset.ofHours(ZONE_HOURS.getOrDefault(clock.group(7).toUpperCase(Locale.ROOT), 0));
        }
        return clock.group(8) == null ? null : ZoneId.of(clock.group(8));
    }

    private static @Nullable WrittenDate ofDay(String text, LocalTime time, @Nullable ZoneId zone) {
        List<String> digits = new ArrayList<>();
        int month = 0;
        Matcher tokens = TOKEN.matcher(text);
        while (true) {
            if (!tokens.find()) {
                return null;
            }
            String token = tokens.group(1).toLowerCase(Locale.ROOT);
            if (token.isEmpty()) {
                return month == 0 ? ofNumbers(digits, time, zone) : ofNamedMonth(digits, month, time, zone);
            }
            if (Character.isDigit(token.charAt(0))) {
                digits.add(token);
            } else if (MonthNames.month(token) > 0 && (month == 0 || month == Month.MARCH.getValue())) {
                // A first "mar" may be a Tuesday in France, Italy or Spain.
                month = MonthNames.month(token);
            } else if (!MonthNames.isFiller(token)) {
                return null;
            }
        }
    }

    private static @Nullable WrittenDate ofNumbers(List<String> digits, LocalTime time, @Nullable ZoneId zone) {
        String widths = widths(digits);
        if (widths.matches("42|[12]4")) {
            int yearAt = widths.indexOf('4');
            return ofNamedMonth(List.of(digits.get(yearAt)), Integer.parseInt(digits.get(1 - yearAt)), time, zone);
        }
        int[] numbers = digits.stream().mapToInt(Integer::parseInt).toArray();
        if (numbers.length != 3 || digits.get(1).length() > 2) {
            return null;
        }
        if (widths.charAt(0) == '4') {
            return widths.charAt(2) > '2'
                    ? null
                    : new WrittenDate(numbers, List.of(DateOrder.YEAR_FIRST), Kind.PLAIN, time, zone);
        }
        if (widths.charAt(0) == '3' || widths.charAt(2) == '3') {
            return null;
        }
        List<DateOrder> orders = new ArrayList<>();
        if (widths.charAt(2) != '1') {
            orders.addAll(List.of(DateOrder.DAY_FIRST, DateOrder.MONTH_FIRST));
        }
        if (widths.charAt(0) == '2' && widths.charAt(2) != '4') {
            orders.add(DateOrder.YEAR_FIRST);
        }
        return new WrittenDate(numbers, orders, Kind.NUMBERS, time, zone);
    }

    private static @Nullable WrittenDate ofNamedMonth(
            List<String> digits, int month, LocalTime time, @Nullable ZoneId zone) {
        String widths = widths(digits);
        if (!widths.matches("4|4[12]|[12][24]")) {
            return null;
        }
        int yearAt = widths.charAt(0) == '4' ? 0 : 1;
        int year = Integer.parseInt(digits.get(yearAt));
        int[] numbers = {
            widths.charAt(yearAt) == '4' ? year : withCentury(year),
            month,
            digits.size() == 1 ? 1 : Integer.parseInt(digits.get(1 - yearAt))
        };
        Kind kind = digits.size() == 1 ? Kind.MONTH_ONLY : Kind.PLAIN;
        return new WrittenDate(numbers, List.of(DateOrder.YEAR_FIRST), kind, time, zone);
    }

    private static String widths(List<String> digits) {
        StringBuilder widths = new StringBuilder();
        digits.forEach(number -> widths.append(number.length()));
        return widths.toString();
    }

    private static int withCentury(int year) {
        return year + (year < CENTURY_PIVOT ? 2000 : 1900);
    }

    /** Tells whether the column's convention decides which number is the day. */
    public boolean needsOrder() {
        return kind == Kind.NUMBERS;
    }

    /** Tells whether the text names a month and no day, as in 2024-03. Its value is the first of that month. */
    public boolean isMonthOnly() {
        return kind == Kind.MONTH_ONLY;
    }

    int number(int position) {
        return numbers[position];
    }

    /** Returns the day under an order, or null if there is no such day. */
    @Nullable
    LocalDate day(DateOrder columnOrder) {
        DateOrder order = needsOrder() ? columnOrder : DateOrder.YEAR_FIRST;
        int year = numbers[order.yearAt];
        year = needsOrder() && year < 100 ? withCentury(year) : year;
        int month = numbers[order.monthAt];
        int day = numbers[order.dayAt];
        boolean exists = orders.contains(order)
                && month >= 1
                && month <= 12
                && day >= 1
                && day <= Month.of(month).length(Year.isLeap(year));
        return exists ? LocalDate.of(year, month, day) : null;
    }

    /** Returns a {@link LocalDateTime}, or an instant if the text has a zone, or null if there is no such day. */
    public @Nullable Temporal value(DateOrder columnOrder) {
        LocalDate day = day(columnOrder);
        if (day == null) {
            return null;
        }
        return zone == null ? day.atTime(time) : day.atTime(time).atZone(zone).toInstant();
    }
}
