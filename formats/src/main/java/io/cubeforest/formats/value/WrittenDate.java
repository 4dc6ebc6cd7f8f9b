package io.cubeforest.formats.value;

import io.cubeforest.error.BadEventException;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A date with any time of day and zone. Which of its numbers is the day may be left to the column's convention. */
public final class WrittenDate {
    private static final int CHARS_MAX = 100;

    /** As in POSIX, 69 is 1969 and 68 is 2068. */
    private static final int CENTURY_PIVOT = 69;

    private static final Pattern COMPACT = Pattern.compile(
            "((?:19|20|21)\\d\\d)(\\d\\d)(\\d\\d)(?:[T _-]?(\\d\\d):?(\\d\\d):?(\\d\\d)(Z|[-+]\\d{4})?)?");
    private static final Pattern COMPACT_DAY = Pattern.compile("^(\\d{4})(\\d\\d)(\\d\\d)(?=[Tt :]\\d)");

    /** XML's dates may have a zone, which says nothing about the day. */
    private static final Pattern ZONED_DAY = Pattern.compile("(.*\\d)(?:Z|[-+]\\d\\d:\\d\\d)");

    private static final Pattern DAY_END = Pattern.compile("(?<=\\d)(?:[Tt_:-]|[,.]? +)(?=\\d)");

    /** 22.15.30, 22h15, 221530 and 22, which are a time of day only after a whole date. */
    private static final Pattern BARE_CLOCK =
            Pattern.compile("(\\d\\d|\\d(?=\\D))(?:([.:h]?)(\\d\\d)(?:[.:]?(\\d\\d)([.,]\\d+)?)?)?(\\D.*)?");

    private static final Pattern TOKEN = Pattern.compile("\\G[-/., ]*+(\\d{1,4}+(?!\\d)|\\p{L}++|$)");

    private final int[] numbers;
    private final List<DateOrder> orders;
    private final Kind kind;
    private final @Nullable WrittenClock clock;

    private enum Kind {
        /** Three numbers, of which the first is not a year of four digits. */
        NUMBERS,
        /** A year of four digits first, or a month's name. */
        PLAIN,
        MONTH_ONLY
    }

    private WrittenDate(int[] numbers, List<DateOrder> orders, Kind kind, @Nullable WrittenClock clock) {
        this.numbers = numbers;
        this.orders = orders;
        this.kind = kind;
        this.clock = clock;
    }

    /** Returns null if the text does not have the shape of a date. 30 February has the shape, and no value. */
    public static @Nullable WrittenDate of(String text) {
        if (text.length() > CHARS_MAX) {
            return null;
        }
        String plain = separated(TextNormalizer.plain(text));
        Matcher zoned = ZONED_DAY.matcher(plain);
        WrittenDate date = zoned.matches() ? ofDay(zoned.group(1), null) : null;
        if (date == null || date.kind != Kind.PLAIN) {
            date = withUsualClock(plain);
        }
        // In 2024-03-01:13:45:00 the day passes for an hour, which leaves a month.
        WrittenDate bare = date == null || date.isMonthOnly() ? withBareClock(plain) : null;
        return bare != null ? bare : date;
    }

    private static String separated(String text) {
        Matcher compact = COMPACT.matcher(text);
        if (compact.matches()) {
            return compact.replaceFirst(compact.group(4) == null ? "$1-$2-$3" : "$1-$2-$3 $4:$5:$6$7");
        }
        return COMPACT_DAY.matcher(text).replaceFirst("$1-$2-$3");
    }

    private static @Nullable WrittenDate withUsualClock(String text) {
        Matcher clock = WrittenClock.PATTERN.matcher(text);
        if (!clock.find()) {
            return ofDay(text, null);
        }
        try {
            return ofDay(text.substring(0, clock.start()) + " " + text.substring(clock.end()), WrittenClock.of(clock));
        } catch (DateTimeException e) {
            return null;
        }
    }

    private static @Nullable WrittenDate withBareClock(String text) {
        for (Matcher end = DAY_END.matcher(text); end.find(); ) {
            String day = text.substring(0, end.start());
            WrittenDate date = ofDay(day, null);
            Matcher clock = BARE_CLOCK.matcher(text.substring(end.end()));
            if (date != null && !date.isMonthOnly() && clock.matches()) {
                // In 1/3/2024 10 and 2024-03-01-05, nothing says that the last number is an hour.
                boolean separated = clock.group(2) != null && !clock.group(2).isEmpty();
                return !separated && (date.needsOrder() || end.group().equals("-"))
                        ? null
                        : withUsualClock("%s %s:%s:%s%s%s"
                                .formatted(
                                        day,
                                        clock.group(1),
                                        Objects.requireNonNullElse(clock.group(3), "00"),
                                        Objects.requireNonNullElse(clock.group(4), "00"),
                                        Objects.requireNonNullElse(clock.group(5), ""),
                                        Objects.requireNonNullElse(clock.group(6), "")));
            }
        }
        return null;
    }

    private static @Nullable WrittenDate ofDay(String text, @Nullable WrittenClock clock) {
        List<String> digits = new ArrayList<>();
        int month = 0;
        Matcher tokens = TOKEN.matcher(text);
        while (true) {
            if (!tokens.find()) {
                return null;
            }
            String token = tokens.group(1).toLowerCase(Locale.ROOT);
            if (token.isEmpty()) {
                return month == 0 ? ofNumbers(digits, clock) : ofNamedMonth(digits, month, clock);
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

    private static @Nullable WrittenDate ofNumbers(List<String> digits, @Nullable WrittenClock clock) {
        String widths = widths(digits);
        if (widths.matches("42|[12]4")) {
            int yearAt = widths.indexOf('4');
            return ofNamedMonth(List.of(digits.get(yearAt)), Integer.parseInt(digits.get(1 - yearAt)), clock);
        }
        int[] numbers = digits.stream().mapToInt(Integer::parseInt).toArray();
        if (numbers.length != 3 || digits.get(1).length() > 2) {
            return null;
        }
        if (widths.charAt(0) == '4') {
            return widths.charAt(2) > '2'
                    ? null
                    : new WrittenDate(numbers, List.of(DateOrder.YEAR_FIRST), Kind.PLAIN, clock);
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
        return new WrittenDate(numbers, orders, Kind.NUMBERS, clock);
    }

    private static @Nullable WrittenDate ofNamedMonth(List<String> digits, int month, @Nullable WrittenClock clock) {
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
        return new WrittenDate(numbers, List.of(DateOrder.YEAR_FIRST), kind, clock);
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

    public boolean hasTimeOfDay() {
        return clock != null;
    }

    /** Returns one of the three numbers, in the order in which they were written. */
    public int number(int position) {
        return numbers[position];
    }

    /** Returns the day under an order, or null if there is no such day. */
    public @Nullable LocalDate day(DateOrder columnOrder) {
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

    /** Returns the time in the zone that it names, unless it names none, or one that means several. */
    public Optional<ZonedDateTime> zoned(DateOrder order) {
        try {
            return value(order, ZoneOffset.UTC) instanceof ZonedDateTime time ? Optional.of(time) : Optional.empty();
        } catch (BadEventException ambiguous) {
            return Optional.empty();
        }
    }

    /** Returns a date, or a time with or without a zone, or null if there is no such day. */
    @Nullable
    Temporal value(DateOrder order, ZoneId cubeZone) {
        LocalDate day = day(order);
        return day == null || clock == null ? day : clock.on(day, cubeZone);
    }
}
