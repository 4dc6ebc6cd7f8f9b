package io.cubeforest.ingest.event;

import io.cubeforest.error.BadEventException;
import java.math.BigDecimal;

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

    void bool(int field, boolean value);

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

    /** Learns that the record is a Debezium change event, and by default rejects any but an insert. */
    default void change(String operation) {
        Debezium.checkOperation(operation);
    }
}
