package io.cubeforest.formats.value;

import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.Temporal;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A cube file's pattern for times. It refuses impossible dates, and takes English names in any case. */
final class DatePattern {
    private static final Pattern SHORT_YEAR = Pattern.compile("((?:[^'yu]|'[^']*')*+)(?:yy|uu)(?![yu])(.*)");
    private static final Pattern QUOTED_ZONE = Pattern.compile("(?:'[^']*'|[^'])*' ?(Z|UTC|GMT|[-+]\\d\\d:?\\d\\d)']?");
    private static final Pattern ZONE_LETTERS =
            Pattern.compile("(?<![\\p{L}/])(" + ZoneAbbreviations.ANY + ")(?![\\p{L}/+-])");

    /** As in POSIX, the years 69 to 99 are of the twentieth century. */
    private static final int FIRST_SHORT_YEAR = 1969;

    private final DateTimeFormatter formatter;
    private final boolean hasZoneName;

    /** Java takes a quoted 'Z' for mere text, but whoever wrote the time meant UTC by it. */
    private final @Nullable String quotedZone;

    DatePattern(String pattern) {
        String letters = pattern.replaceAll("'[^']*'", "");
        DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
        Matcher shortYear = SHORT_YEAR.matcher(pattern);
        if (shortYear.matches() && !letters.contains("[")) {
            builder.appendPattern(shortYear.group(1))
                    .appendValueReduced(ChronoField.YEAR, 2, 2, FIRST_SHORT_YEAR)
                    .appendPattern(shortYear.group(2));
        } else {
            builder.appendPattern(pattern);
        }
        if (letters.contains("y")) {
            builder.parseDefaulting(ChronoField.ERA, 1);
        }
        if (!letters.contains("d")) {
            builder.parseDefaulting(ChronoField.DAY_OF_MONTH, 1);
        }
        Matcher quoted = QUOTED_ZONE.matcher(pattern);
        this.formatter = builder.toFormatter(Locale.US).withResolverStyle(ResolverStyle.STRICT);
        this.hasZoneName = letters.contains("z") || letters.contains("v");
        this.quotedZone = quoted.matches() ? quoted.group(1) : null;
    }

    /** Returns a date, or a time with or without a zone, or null. A time of day may follow a pattern with none. */
    @Nullable
    Temporal parse(String text, ZoneId cubeZone) {
        // Java takes CST for Chicago wherever it stands, and knows only some abbreviations.
        Matcher letters = hasZoneName ? ZONE_LETTERS.matcher(text) : null;
        if (letters != null && letters.find()) {
            String abbreviation = letters.group();
            if (parseAsJava(letters.replaceFirst("UTC"), cubeZone) instanceof ZonedDateTime time) {
                return time.getZone() instanceof ZoneOffset && !time.getOffset().equals(ZoneOffset.UTC)
                        ? time
                        : time.withZoneSameLocal(ZoneAbbreviations.offset(abbreviation, cubeZone));
            }
        }
        Temporal time = parseAsJava(text, cubeZone);
        if (quotedZone != null
                && time instanceof LocalDateTime local
                && text.toUpperCase(Locale.ROOT).endsWith(quotedZone)) {
            return local.atZone(ZoneId.of(quotedZone));
        }
        return time;
    }

    private @Nullable Temporal parseAsJava(String text, ZoneId cubeZone) {
        try {
            ParsePosition position = new ParsePosition(0);
            TemporalAccessor parsed = formatter.parse(text, position);
            LocalDate date = parsed.query(TemporalQueries.localDate());
            LocalTime clock = parsed.query(TemporalQueries.localTime());
            String rest = text.substring(position.getIndex());
            // An hour of 1 to 12 with no AM or PM is left unresolved, and must not pass for midnight.
            if (date == null || (clock == null && parsed.isSupported(ChronoField.HOUR_OF_AMPM))) {
                return null;
            }
            if (!rest.isEmpty()) {
                WrittenDate whole = clock == null ? WrittenDate.of(date + rest) : null;
                return whole == null || !date.equals(whole.day(DateOrder.YEAR_FIRST))
                        ? null
                        : whole.value(DateOrder.YEAR_FIRST, cubeZone);
            }
            if (clock == null) {
                return date;
            }
            ZoneOffset offset = parsed.query(TemporalQueries.offset());
            ZoneId zone = offset != null ? offset : parsed.query(TemporalQueries.zoneId());
            if (zone == null) {
                return date.atTime(clock);
            }
            return Instant.ofEpochSecond(
                            parsed.getLong(ChronoField.INSTANT_SECONDS), clock.getLong(ChronoField.NANO_OF_SECOND))
                    .atZone(zone);
        } catch (DateTimeException e) {
            return null;
        }
    }
}
