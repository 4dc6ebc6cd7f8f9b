package io.cubeforest.formats.event;

import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.value.Numbers;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Takes the values of one record. A field is given by its position in {@link Fields}, at most once, and is null if
 * it is not given. Any method may throw {@link BadEventException}.
 */
public interface FieldSink {
    /** Takes UTF-8 that has not been checked, and that is valid only during the call. */
    void text(int field, byte[] utf8, int offset, int length);

    void text(int field, String text);

    /** Takes {@code unscaled} × 10<sup>-scale</sup>. */
    void decimal(int field, long unscaled, int scale);

    void decimal(int field, BigDecimal value);

    default void bool(int field, boolean value) {
        text(field, String.valueOf(value));
    }

    void date(int field, long epochDay);

    void instant(int field, long epochSecond, int nano);

    /** Takes a time with no zone, as seconds since 1970-01-01T00:00. */
    void wallClock(int field, long epochSecond, int nano);

    /** Takes a double, which stands for the shortest decimal that rounds to it. */
    void float64(int field, double value);

    /** Takes a float, which stands for the shortest decimal that rounds to it: {@code 19.99f} is 19.99. */
    void float32(int field, float value);

    default void integer(int field, long value) {
        decimal(field, value, 0);
    }

    /** Takes a decimal whose unscaled value is in big-endian two's complement. */
    default void twosComplement(int field, byte[] bytes, int offset, int length, int scale) {
        if (length == 0) {
            throw new BadEventException("a decimal has no bytes");
        }
        int at = offset;
        int end = offset + length;
        // A fixed type pads with the sign.
        while (end - at > Long.BYTES && bytes[at] == bytes[at + 1] >> 7) {
            at++;
        }
        if (end - at > Numbers.DIGITS_MAX / 3) {
            throw new BadEventException("a decimal of " + length + " bytes is too long");
        }
        if (end - at > Long.BYTES) {
            decimal(field, new BigDecimal(new BigInteger(bytes, at, end - at), scale));
            return;
        }
        long unscaled = bytes[at];
        while (++at < end) {
            unscaled = unscaled << 8 | (bytes[at] & 0xff);
        }
        decimal(field, unscaled, scale);
    }

    /** Learns the currency of the number that was just given for a field. */
    default void currency(int field, String code) {}

    /** Learns that a record without a schema lacks a field, and which names it has. The field is null. */
    default void absent(int field, Supplier<List<String>> names) {}

    /** Learns that the record's schema lacks a field. Only a reader that {@link Fields#defersFaults} calls this. */
    default void undeclared(int field, BadEventException fault) {
        throw fault;
    }

    /** Learns that a field's value cannot be read, and by default rejects the event. */
    default void unreadable(int field, BadEventException fault) {
        throw fault;
    }

    /**
     * Starts an element of a list on the way to the events. Until it ends, the fields inside that list are this
     * element's.
     *
     * @param each the way that is left to the list of events, which has arrived if this element is an event
     */
    default void beginElement(FieldPath each) {
        throw new IllegalStateException("this sink takes no lists");
    }

    default void endElement() {}

    /** Learns that the record is a change to a database's row, and by default rejects any but an insert. */
    default void change(Change change) {
        change.requireInsert();
    }

    /** Learns whether an envelope has the row that is read. A flattened change says nothing. */
    default void changedRow(boolean present) {}

    /** Takes a way to read the same fields of the row as it was before the change. It is valid until the next record. */
    default void oldRow(Consumer<FieldSink> reader) {}
}
