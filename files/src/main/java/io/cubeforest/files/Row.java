package io.cubeforest.files;

import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.value.Numbers;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoField;
import org.jspecify.annotations.Nullable;

/** One row's values, by field. It is reused for the next row. */
public final class Row {
    final @Nullable Object[] written;
    final @Nullable Object[] meant;

    boolean isSubtracted;

    Row(int fields) {
        this.written = new Object[fields];
        this.meant = new Object[fields];
    }

    /** Tells whether this is a change's old row, which takes an equal event away. */
    public boolean isSubtracted() {
        return isSubtracted;
    }

    /** Returns a value as the file has it. */
    public @Nullable Object written(int field) {
        return written[field];
    }

    /** Returns a value under its column's convention: a {@link BigDecimal} for a number, a temporal for a time. */
    public @Nullable Object meant(int field) {
        return meant[field];
    }

    /** Returns one of a row's values as a member of a text level. */
    public static String text(Object value) {
        if (value instanceof BigDecimal number) {
            return Numbers.text(number);
        }
        return value instanceof LocalDateTime time
                ? DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(time)
                : value.toString();
    }

    /** Gives a sink one of a row's values. */
    public static void give(FieldSink sink, int field, Object value) {
        if (value instanceof BigDecimal number) {
            sink.decimal(field, number);
        } else if (value instanceof LocalDateTime time) {
            sink.wallClock(field, time.toEpochSecond(ZoneOffset.UTC), time.get(ChronoField.NANO_OF_SECOND));
        } else if (value instanceof Instant time) {
            sink.instant(field, time.getEpochSecond(), time.getNano());
        } else if (value instanceof LocalDate day) {
            sink.date(field, day.toEpochDay());
        } else {
            sink.text(field, (String) value);
        }
    }
}
