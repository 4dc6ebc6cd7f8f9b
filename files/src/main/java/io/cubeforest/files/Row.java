package io.cubeforest.files;

import io.cubeforest.files.csv.CellText;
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
    /** Returns what a written value means. */
    interface Meaning {
        Object of(int field, Object written);
    }

    /** As {@link RowCursor#readInPlace} gives them. */
    final @Nullable Object[] written;
    /** Null too where no object was made of a value. */
    final @Nullable Object[] meant;

    private final Meaning meaning;
    boolean isSubtracted;

    Row(int fields, Meaning meaning) {
        this.written = new Object[fields];
        this.meant = new Object[fields];
        this.meaning = meaning;
    }

    /** Tells whether this is a change's old row, which takes an equal event away. */
    public boolean isSubtracted() {
        return isSubtracted;
    }

    /** Returns a value as the file has it. */
    public @Nullable Object written(int field) {
        return written[field] instanceof CellText cell ? cell.toString() : written[field];
    }

    /** Returns a value under its column's convention: a {@link BigDecimal} for a number, a temporal for a time. */
    public @Nullable Object meant(int field) {
        Object value = meant[field] == null ? written(field) : null;
        return value == null ? meant[field] : meaning.of(field, value);
    }

    static boolean isText(Object value) {
        return value instanceof String || value instanceof CellText;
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
