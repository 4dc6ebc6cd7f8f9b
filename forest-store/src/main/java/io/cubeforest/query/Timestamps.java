package io.cubeforest.query;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import java.util.OptionalLong;

/** A timestamp's text, in results and in literals. Inside a query it is microseconds since 1970. */
final class Timestamps {
    private static final long MICROS = 1_000_000;
    private static final DateTimeFormatter LITERAL = new DateTimeFormatterBuilder()
            .append(DateTimeFormatter.ISO_LOCAL_DATE)
            .optionalStart()
            .appendPattern("'T'HH:mm[:ss[")
            .appendFraction(ChronoField.NANO_OF_SECOND, 1, 6, true)
            .appendPattern("]][XXXXX][X]")
            .toFormatter(Locale.ROOT)
            .withResolverStyle(ResolverStyle.STRICT);

    private Timestamps() {}

    static String format(long micros, ZoneId zone) {
        Instant instant = Instant.ofEpochSecond(Math.floorDiv(micros, MICROS), Math.floorMod(micros, MICROS) * 1000);
        return DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(instant.atZone(zone));
    }

    /** Reads a date or a time, which is in the zone unless it has an offset. */
    static OptionalLong parse(String text, ZoneId zone) {
        try {
            TemporalAccessor parsed = LITERAL.parseBest(
                    text.replace(' ', 'T'), OffsetDateTime::from, LocalDateTime::from, LocalDate::from);
            Instant instant = Instant.from(
                    parsed instanceof LocalDate day
                            ? day.atStartOfDay(zone)
                            : parsed instanceof LocalDateTime local ? local.atZone(zone) : parsed);
            return OptionalLong.of(Math.multiplyExact(instant.getEpochSecond(), MICROS)
                    + instant.getLong(ChronoField.MICRO_OF_SECOND));
        } catch (DateTimeException | ArithmeticException e) {
            return OptionalLong.empty();
        }
    }
}
