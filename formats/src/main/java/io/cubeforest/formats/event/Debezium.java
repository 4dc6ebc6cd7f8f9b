package io.cubeforest.formats.event;

import io.cubeforest.error.BadEventException;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.Arrays;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Debezium's own types, whether they come as Avro or JSON. */
public final class Debezium {
    public static final String VARIABLE_SCALE_DECIMAL = "io.debezium.data.VariableScaleDecimal";

    /** Stands in an update for a large value that did not change, and that the database therefore did not log. */
    public static final String UNAVAILABLE = "__debezium_unavailable_value";

    private static final byte[] UNAVAILABLE_UTF8 = UNAVAILABLE.getBytes(StandardCharsets.UTF_8);
    private static final String STRUCTURED = "io.debezium.time.Structured";

    private Debezium() {}

    public static boolean isUnavailable(byte[] utf8, int offset, int length) {
        return length == UNAVAILABLE_UTF8.length
                && Arrays.equals(utf8, offset, offset + length, UNAVAILABLE_UTF8, 0, length);
    }

    /** Returns the error for a field that is {@link #UNAVAILABLE}, and that the store cannot supply. */
    public static BadEventException unavailable(String field) {
        return new BadEventException(
                ("the update leaves out '%s', which is large and did not change, and only a level or an attribute can keep its "
                                + "earlier value; set REPLICA IDENTITY FULL on the table")
                        .formatted(field));
    }

    /** Tells whether a type is text that ends in Z although its column has no zone. */
    public static boolean isWallClockText(@Nullable String type) {
        return "io.debezium.time.IsoTimestamp".equals(type);
    }

    /** Returns the time in text of such a type. */
    public static String wallClockText(String text) {
        return text.endsWith("Z") ? text.substring(0, text.length() - 1) : text;
    }

    /** Tells whether a type is a record of a date's or a timestamp's parts. */
    public static boolean isStructuredTime(@Nullable String type) {
        return type != null
                && type.startsWith(STRUCTURED)
                && Set.of("Date", "Timestamp", "ZonedTimestamp").contains(type.substring(STRUCTURED.length()));
    }

    /** Gives a sink a structured time, from its parts by name. */
    public static void structuredTime(FieldSink sink, int field, Function<String, @Nullable Object> parts) {
        Object special = parts.apply("specialValue");
        if (special != null) {
            throw new BadEventException("a time is " + Fields.quote(special.toString()) + ", which falls on no day");
        }
        try {
            LocalDate date = LocalDate.of(part(parts, "year"), part(parts, "month"), part(parts, "day"));
            if (parts.apply("hour") == null) {
                sink.date(field, date.toEpochDay());
                return;
            }
            LocalDateTime time = date.atTime(part(parts, "hour"), part(parts, "minute"), part(parts, "second"));
            int nano = nano(parts);
            if (parts.apply("offsetSeconds") != null) {
                sink.instant(field, time.toEpochSecond(ZoneOffset.ofTotalSeconds(part(parts, "offsetSeconds"))), nano);
            } else if (parts.apply("zoneId") instanceof String zone) {
                sink.instant(field, time.atZone(ZoneId.of(zone)).toEpochSecond(), nano);
            } else {
                sink.wallClock(field, time.toEpochSecond(ZoneOffset.UTC), nano);
            }
        } catch (DateTimeException | ArithmeticException e) {
            throw new BadEventException("a structured time is impossible: " + e.getMessage());
        }
    }

    /** Which of the two parts holds the fraction depends on Debezium's version. */
    private static int nano(Function<String, @Nullable Object> parts) {
        if (parts.apply("picoseconds") instanceof Long picos) {
            return ChronoField.NANO_OF_SECOND.checkValidIntValue(Math.floorDiv(picos, 1000));
        }
        return parts.apply("nanos") instanceof Long nanos ? ChronoField.NANO_OF_SECOND.checkValidIntValue(nanos) : 0;
    }

    private static int part(Function<String, @Nullable Object> parts, String name) {
        if (parts.apply(name) instanceof Long number) {
            return Math.toIntExact(number);
        }
        throw new BadEventException("a structured time has no " + name);
    }
}
