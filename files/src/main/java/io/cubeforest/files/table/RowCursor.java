package io.cubeforest.files.table;

import io.cubeforest.error.BadEventException;
import io.cubeforest.files.csv.TextRow;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.RowChange;
import java.io.Closeable;
import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One pass over a table. */
public interface RowCursor extends Closeable {
    /** Moves to the next row, if there is one. A fault after which rows cannot be told apart ends the pass. */
    boolean next() throws IOException;

    /** Returns the line on which the row starts, or in an Avro file the record's number. Both count from 1. */
    long line();

    /**
     * Gives the row's value for each field that was asked for: null, a {@code String}, a {@code BigDecimal}, an
     * {@code Instant}, a {@code LocalDate} or a {@code LocalDateTime}.
     *
     * @throws BadEventException if this row is malformed
     */
    void read(@Nullable Object[] values);

    /** As {@link #read}, but text may be a {@link CellText}, which is valid until the next row. */
    default void readInPlace(@Nullable Object[] values) {
        read(values);
    }

    /** Tells whether the cube's {@code where} leaves this row out. Its values may still be read. */
    default boolean isLeftOut() {
        return false;
    }

    /** Tells whether this row only stands for a change, such as a delete, and is no event of any kind. */
    default boolean isBareChange() {
        return false;
    }

    /** Tells whether this row is a change's old one, and so takes an equal event away. */
    default boolean isSubtracted() {
        return false;
    }

    /** Returns what the row's record does in a cube that takes changes, or null in another or if it is bad. */
    default @Nullable RowChange change() {
        return null;
    }

    /** Tells a sink of the changes that a flat row's columns name, if its fields {@link Fields#takesChanges}. */
    default void giveChanges(FieldSink sink) {}

    /** Tells whether the next row comes from the same record of the file, so that they count together or not at all. */
    default boolean recordGoesOn() {
        return false;
    }

    /** Returns an error about this row that also says which of its record's rows it is, if there are several. */
    default BadEventException located(BadEventException reason) {
        return reason;
    }

    /** Tells whether a value just read was a floating-point number too large to tell whole numbers apart. */
    default boolean isImprecise(int field) {
        return false;
    }

    /** Returns the currency that a number just read is shown in, if the file has that apart from it, or else empty text. */
    default String currency(int field) {
        return "";
    }

    /** Returns the text of every cell, which is valid until the next row. By default, of the values just read. */
    default TextRow cells(@Nullable Object[] values) {
        String[] texts = new String[values.length];
        Arrays.setAll(texts, field -> Objects.toString(values[field], ""));
        return TextRow.of(texts);
    }

    /** Returns the whole row as text, for setting it aside. */
    String text();
}
