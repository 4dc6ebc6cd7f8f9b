package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.TIMESTAMP;
import static io.cubeforest.service.types.SqlType.TIMESTAMPTZ;

import com.google.common.base.Strings;
import io.cubeforest.service.functions.TimeTemplate.Item;
import io.cubeforest.service.types.DateTimes;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.TextOutput;
import io.cubeforest.service.types.TimeZones;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.time.temporal.IsoFields;
import java.time.temporal.JulianFields;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** {@code to_char} of a time, in English. */
final class TimeFormat {
    private static final List<String> ROMAN_MONTHS =
            List.of("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII");
    private static final int NAME_WIDTH = 9;

    private final LocalDateTime time;
    private final @Nullable ZoneId zone;
    private final ZoneOffset offset;

    private TimeFormat(Object value, ZoneId sessionZone) {
        this.time = DateTimes.local(value, sessionZone);
        this.zone = value instanceof Instant ? sessionZone : null;
        this.offset = value instanceof Instant instant ? sessionZone.getRules().getOffset(instant) : ZoneOffset.UTC;
    }

    static void addTo(Routines routines) {
        for (SqlType type : List.of(TIMESTAMP, TIMESTAMPTZ)) {
            routines.add(
                    "to_char",
                    TEXT,
                    call -> call.text(1).isEmpty()
                            ? null
                            : new TimeFormat(call.value(0), call.session().zone()).format(call.text(1)),
                    type,
                    TEXT);
        }
    }

    private String format(String template) {
        StringBuilder text = new StringBuilder();
        for (Item item : TimeTemplate.items(template)) {
            text.append(item.isField() ? field(item) : item.text());
        }
        return text.toString();
    }

    private String field(Item item) {
        String pattern = item.pattern();
        boolean morning = time.getHour() < 12;
        return switch (pattern) {
            case "AM", "PM" -> word(item, morning ? "AM" : "PM", 0);
            case "A.M.", "P.M." -> word(item, morning ? "A.M." : "P.M.", 0);
            case "AD", "BC" -> word(item, "AD", 0);
            case "A.D.", "B.C." -> word(item, "A.D.", 0);
            case "MONTH" -> word(item, time.getMonth().name(), NAME_WIDTH);
            case "MON" -> word(item, time.getMonth().name().substring(0, 3), 0);
            case "DAY" -> word(item, time.getDayOfWeek().name(), NAME_WIDTH);
            case "DY" -> word(item, time.getDayOfWeek().name().substring(0, 3), 0);
            case "RM" -> word(item, ROMAN_MONTHS.get(time.getMonthValue() - 1), 4);
            case "TZ" -> word(item, abbreviation(item), 0);
            case "TZH" -> TimeZones.format(offset).substring(0, 3);
            case "TZM" -> TextOutput.padded(Math.abs(offset.getTotalSeconds()) / 60 % 60, 2);
            case "OF" -> offset(item);
            case "FX" -> "";
            case "MS", "US", "FF1", "FF2", "FF3", "FF4", "FF5", "FF6" -> {
                int digits = pattern.equals("MS") ? 3 : pattern.equals("US") ? 6 : pattern.charAt(2) - '0';
                yield ordinal(
                        item,
                        TextOutput.padded(time.get(ChronoField.MICRO_OF_SECOND), 6)
                                .substring(0, digits));
            }
            case "Y,YYY" -> ordinal(item, time.getYear() / 1_000 + "," + TextOutput.padded(time.getYear() % 1_000, 3));
            default -> ordinal(item, number(item));
        };
    }

    private String number(Item item) {
        String pattern = item.pattern();
        int isoWeek = time.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR);
        int isoDay = time.getDayOfWeek().getValue();
        int year = pattern.startsWith("I") ? time.get(IsoFields.WEEK_BASED_YEAR) : time.getYear();
        return switch (pattern) {
            case "HH", "HH12" -> digits(item, time.get(ChronoField.CLOCK_HOUR_OF_AMPM), 2);
            case "HH24" -> digits(item, time.getHour(), 2);
            case "MI" -> digits(item, time.getMinute(), 2);
            case "SS" -> digits(item, time.getSecond(), 2);
            case "SSSS", "SSSSS" -> digits(item, time.toLocalTime().toSecondOfDay(), 0);
            case "YYYY", "IYYY" -> digits(item, year, 4);
            case "YYY", "IYY" -> digits(item, year % 1_000, 3);
            case "YY", "IY" -> digits(item, year % 100, 2);
            case "Y", "I" -> digits(item, year % 10, 1);
            case "CC" -> digits(item, (year + 99) / 100, 2);
            case "Q" -> digits(item, time.get(IsoFields.QUARTER_OF_YEAR), 1);
            case "MM" -> digits(item, time.getMonthValue(), 2);
            case "WW" -> digits(item, time.get(ChronoField.ALIGNED_WEEK_OF_YEAR), 2);
            case "IW" -> digits(item, isoWeek, 2);
            case "W" -> digits(item, time.get(ChronoField.ALIGNED_WEEK_OF_MONTH), 1);
            case "DDD" -> digits(item, time.getDayOfYear(), 3);
            case "IDDD" -> digits(item, (isoWeek - 1) * 7L + isoDay, 3);
            case "DD" -> digits(item, time.getDayOfMonth(), 2);
            case "D" -> digits(item, isoDay % 7 + 1L, 1);
            case "ID" -> digits(item, isoDay, 1);
            case "J" -> digits(item, time.getLong(JulianFields.JULIAN_DAY), 0);
            default -> throw TimeTemplate.unsupported(item, "to_char");
        };
    }

    private String offset(Item item) {
        int minutes = Math.abs(offset.getTotalSeconds()) / 60;
        return (offset.getTotalSeconds() < 0 ? "-" : "+")
                + digits(item, minutes / 60, 2)
                + (Math.abs(offset.getTotalSeconds()) % 3_600 == 0 ? "" : ":" + TextOutput.padded(minutes % 60, 2));
    }

    /** Java does not have the abbreviations of the time zone database. */
    private String abbreviation(Item item) {
        if (zone != null && !zone.getId().endsWith("UTC")) {
            throw TimeTemplate.unsupported(item, "a time zone other than UTC; use OF");
        }
        return zone == null ? "" : "UTC";
    }

    private static String digits(Item item, long value, int width) {
        return TextOutput.padded(value, item.prefix().equals("FM") ? 0 : width);
    }

    /** Gives a word in capitals the case of its pattern. */
    private static String word(Item item, String capitals, int width) {
        String lower = capitals.toLowerCase(Locale.ROOT);
        String word = item.text().equals(item.pattern())
                ? capitals
                : Character.isLowerCase(item.text().charAt(0)) ? lower : capitals.charAt(0) + lower.substring(1);
        boolean fills = item.prefix().isEmpty() || (item.prefix().equals("TM") && width != NAME_WIDTH);
        return Strings.padEnd(word, fills ? width : 0, ' ');
    }

    private static String ordinal(Item item, String digits) {
        if (item.suffix().isEmpty()) {
            return digits;
        }
        int last = digits.matches(".*1.") ? 0 : digits.charAt(digits.length() - 1) - '0';
        String ending = last == 1 ? "st" : last == 2 ? "nd" : last == 3 ? "rd" : "th";
        return digits + (item.suffix().equals("TH") ? ending.toUpperCase(Locale.ROOT) : ending);
    }
}
