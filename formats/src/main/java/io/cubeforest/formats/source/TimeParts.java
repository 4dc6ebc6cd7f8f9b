package io.cubeforest.formats.source;

import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.value.Numbers;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Joins a date and a time of day, or more parts, into text that is then read as any time is. */
final class TimeParts {
    /** What a program that has no type for a date writes after one. */
    private static final Pattern MIDNIGHT =
            Pattern.compile("(?i)[T ](?:00?:00(?::00(?:\\.0+)?)?(?:Z|[-+]00:?00)?|12:00(?::00)? ?AM)$");

    /** What a spreadsheet, Access and SQL Server write before a time of day. */
    private static final Pattern DAY_ZERO =
            Pattern.compile("^(?:1899-12-3[01]|190[04]-01-01|1970-01-01|3[01][./]12[./]1899|12/3[01]/1899)[T ]");

    /** A share of a day or of an hour, which would pass for hours and minutes. */
    private static final Pattern FRACTION = Pattern.compile("0[.,]\\d+|\\d+[.,](?:\\d|\\d{3,})");

    private TimeParts() {}

    /** Returns the parts with spaces between, or null if all of them are null. */
    static @Nullable String join(List<String> names, List<@Nullable Object> parts) {
        List<String> texts = new ArrayList<>();
        parts.forEach(part -> texts.add(part == null ? "" : text(part).strip()));
        if (texts.stream().allMatch(String::isEmpty)) {
            return null;
        }
        if (texts.contains("")) {
            throw new BadEventException("field '%s' is empty, and the time needs all of %s"
                    .formatted(names.get(texts.indexOf("")), String.join(", ", names)));
        }
        if (FRACTION.matcher(texts.get(1)).matches()) {
            throw new BadEventException("field '%s': %s is no time of day; write it as 14:30"
                    .formatted(names.get(1), Fields.quote(texts.get(1))));
        }
        texts.set(0, MIDNIGHT.matcher(texts.get(0)).replaceFirst(""));
        texts.set(1, DAY_ZERO.matcher(texts.get(1)).replaceFirst(""));
        return String.join(" ", texts);
    }

    private static String text(Object part) {
        if (part instanceof BigDecimal number) {
            return Numbers.text(number);
        }
        Object local = part instanceof Instant instant ? LocalDateTime.ofInstant(instant, ZoneOffset.UTC) : part;
        return local instanceof LocalDateTime time && !(part instanceof Instant && !isDateOrClock(time))
                ? DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time)
                : part.toString();
    }

    private static boolean isDateOrClock(LocalDateTime time) {
        return time.toLocalTime().equals(LocalTime.MIDNIGHT)
                || time.toLocalDate().equals(LocalDate.EPOCH);
    }
}
