package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.DATE;
import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.TIMESTAMPTZ;

import io.cubeforest.service.functions.TimeTemplate.Item;
import io.cubeforest.service.types.Bounds;
import io.cubeforest.service.types.DateTimes;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** {@code to_date} and {@code to_timestamp} with a template. Fields that the text ends before keep their least value. */
final class TimeParser {
    private static final Pattern DIGITS = Pattern.compile("\\d++");

    private final String text;
    private final Map<String, Integer> fields = new HashMap<>();
    private int at;

    /** Blanks that were skipped beside a field, each of which stands in for one character of the template. */
    private int spareBlanks;

    private TimeParser(String text, String template) {
        this.text = text;
        List<Item> items = TimeTemplate.items(template);
        for (int i = 0; i < items.size() && at < text.length(); i++) {
            Item item = items.get(i);
            if (item.isField() || i == 0) {
                skipBlanks();
            }
            if (item.isField()) {
                field(item, i + 1 < items.size() && startsWithDigits(items.get(i + 1)));
                spareBlanks = 0;
                skipBlanks();
            } else {
                item.text().codePoints().forEach(point -> skip(!item.quoted() && isSeparator(point)));
            }
        }
    }

    static void addTo(Routines routines) {
        routines.add(
                "to_date",
                DATE,
                call -> new TimeParser(call.text(0), call.text(1)).timestamp().toLocalDate(),
                TEXT,
                TEXT);
        routines.add(
                "to_timestamp",
                TIMESTAMPTZ,
                call -> new TimeParser(call.text(0), call.text(1))
                        .instant(call.session().zone()),
                TEXT,
                TEXT);
    }

    private void field(Item item, boolean digitsFollow) {
        String pattern = item.pattern();
        boolean fixed =
                digitsFollow && !item.prefix().equals("FM") && item.suffix().isEmpty();
        int start = at;
        switch (pattern) {
            case "YYYY", "IYYY" -> set(pattern, number(item, 4, fixed));
            case "YY" -> {
                int year = number(item, 2, fixed);
                set(
                        "YYYY",
                        at - start >= 4
                                ? year
                                : year + (year < 70 ? 2_000 : year < 100 ? 1_900 : year < 520 ? 2_000 : 1_000));
            }
            case "MM", "DD", "MI", "SS", "IW", "HH24", "HH12" -> set(pattern, number(item, 2, fixed));
            case "HH" -> set("HH12", number(item, 2, fixed));
            case "DDD" -> set(pattern, number(item, 3, fixed));
            case "ID" -> set(pattern, number(item, 1, fixed));
            case "MS", "US" -> {
                int width = pattern.equals("MS") ? 3 : 6;
                int fraction = number(item, width, fixed);
                set(pattern, fraction * (int) Math.pow(10, Math.max(0, width - (at - start))));
            }
            case "MONTH", "MON" -> set("MM", 1 + word(item, names(Month.values(), pattern.equals("MON"))));
            case "DAY", "DY" -> word(item, names(DayOfWeek.values(), pattern.equals("DY")));
            case "AM", "PM" -> set("PM", word(item, List.of("AM", "PM")));
            case "TZH" -> {
                boolean signed = at < text.length() && "+-".indexOf(text.charAt(at)) >= 0;
                set(
                        "west",
                        (signed ? text.charAt(at++) == '-' : spareBlanks > 0 && text.charAt(at - 1) == '-') ? 1 : 0);
                set(pattern, number(item, 2, fixed));
            }
            case "TZM" -> set(pattern, number(item, 2, fixed));
            default -> throw TimeTemplate.unsupported(item, "to_date and to_timestamp");
        }
        if (!item.suffix().isEmpty() && Character.isDigit(text.charAt(at - 1))) {
            at = Math.min(at + 2, text.length());
        }
    }

    private int number(Item item, int width, boolean fixed) {
        Matcher digits = DIGITS.matcher(text).region(at, fixed ? Math.min(at + width, text.length()) : text.length());
        if (!digits.lookingAt() || (fixed && digits.end() - at < width)) {
            throw invalid(item);
        }
        at = digits.end();
        if (digits.group().length() > 9) {
            throw outOfRange();
        }
        return Integer.parseInt(digits.group());
    }

    private int word(Item item, List<String> words) {
        for (int i = 0; i < words.size(); i++) {
            if (text.regionMatches(true, at, words.get(i), 0, words.get(i).length())) {
                at += words.get(i).length();
                return i;
            }
        }
        throw invalid(item);
    }

    private void set(String field, int value) {
        Integer earlier = fields.put(field, value);
        if (earlier != null && earlier != value) {
            throw SqlState.INVALID_DATETIME_FORMAT.error(
                    "conflicting values for \"" + field + "\" field in formatting string");
        }
    }

    /** A separator of the template stands for any one separator or none, and other text for any one character. */
    private void skip(boolean separator) {
        if (at == text.length()) {
            return;
        }
        if (separator) {
            boolean found = isSeparator(text.charAt(at));
            at += found ? 1 : 0;
            spareBlanks -= found ? 0 : 1;
        } else if (spareBlanks > 0) {
            spareBlanks--;
        } else {
            at = text.offsetByCodePoints(at, 1);
        }
    }

    private void skipBlanks() {
        for (; at < text.length() && text.charAt(at) <= ' '; at++) {
            spareBlanks++;
        }
    }

    private LocalDateTime timestamp() {
        if (fields.containsKey("HH24") && (fields.containsKey("HH12") || fields.containsKey("PM"))) {
            throw SqlState.INVALID_DATETIME_FORMAT.error("HH24 cannot be mixed with HH12, AM or PM");
        }
        if (get("TZH", 0) > 15 || get("TZM", 0) > 59) {
            throw outOfRange();
        }
        int hour = get("HH24", get("HH12", 0));
        if (fields.containsKey("HH12") || fields.containsKey("PM")) {
            if (hour < 1 || hour > 12) {
                throw SqlState.INVALID_DATETIME_FORMAT.error("hour \"" + hour + "\" is invalid for the 12-hour clock");
            }
            hour = hour % 12 + 12 * get("PM", 0);
        }
        try {
            long micros = get("MS", 0) * 1_000L + get("US", 0);
            return ((LocalDate) Bounds.check(DATE, date()))
                    .atTime(hour, get("MI", 0), get("SS", 0))
                    .with(ChronoField.MICRO_OF_SECOND, micros);
        } catch (DateTimeException e) {
            throw outOfRange();
        }
    }

    private LocalDate date() {
        boolean iso = Stream.of("IYYY", "IW", "ID").anyMatch(fields::containsKey);
        if (iso
                && (!fields.containsKey("IW")
                        || Stream.of("YYYY", "MM", "DD", "DDD").anyMatch(fields::containsKey))) {
            throw SqlState.INVALID_DATETIME_FORMAT.error(
                    "an ISO date needs IYYY and IW, and no other year, month or day");
        }
        if (iso) {
            return LocalDate.of(get("IYYY", 0), 1, 4)
                    .with(ChronoField.DAY_OF_WEEK, get("ID", 1))
                    .plusWeeks(ChronoField.ALIGNED_WEEK_OF_YEAR.checkValidIntValue(get("IW", 1)) - 1L);
        }
        LocalDate date = LocalDate.of(get("YYYY", 0), get("MM", 1), get("DD", 1));
        if (fields.containsKey("DDD") && (fields.containsKey("MM") || fields.containsKey("DD"))) {
            throw SqlState.INVALID_DATETIME_FORMAT.error("DDD cannot be mixed with a month or a day of the month");
        }
        return date.withDayOfYear(get("DDD", date.getDayOfYear()));
    }

    private Instant instant(ZoneId sessionZone) {
        if (!fields.containsKey("TZH") && !fields.containsKey("TZM")) {
            return DateTimes.instant(timestamp(), sessionZone);
        }
        int sign = get("west", 0) == 1 ? -1 : 1;
        return timestamp().toInstant(ZoneOffset.ofHoursMinutes(sign * get("TZH", 0), sign * get("TZM", 0)));
    }

    private int get(String field, int otherwise) {
        return fields.getOrDefault(field, otherwise);
    }

    private static List<String> names(Enum<?>[] values, boolean abbreviated) {
        return Stream.of(values)
                .map(value -> abbreviated ? value.name().substring(0, 3) : value.name())
                .toList();
    }

    private static boolean startsWithDigits(Item item) {
        return item.isField()
                ? !item.pattern().matches("MON.*|DA?Y|[AP]M|TZH")
                : !item.text().isEmpty() && Character.isDigit(item.text().charAt(0));
    }

    private static boolean isSeparator(int point) {
        return point < 0x7f && !Character.isLetterOrDigit(point);
    }

    private SqlException invalid(Item item) {
        return SqlState.INVALID_DATETIME_FORMAT.error(
                "invalid value " + Bounds.shown(text.substring(at)) + " for \"" + item.text() + "\"");
    }

    private SqlException outOfRange() {
        return SqlState.DATETIME_FIELD_OVERFLOW.error("date/time field value out of range: " + Bounds.shown(text));
    }
}
