package io.cubeforest.service.relational.read;

import com.google.common.math.LongMath;
import io.cubeforest.service.relational.schema.Periods;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import java.math.BigDecimal;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Converts between SQL's values and the store's, in which a day is text and an instant is its microseconds. */
final class StoreValues {
    private static final long MICROS = 1_000_000;

    private StoreValues() {}

    static @Nullable Object toSql(SqlType type, @Nullable Object value) {
        if (value == null) {
            return null;
        }
        return switch (type) {
            case DATE -> Periods.day((String) value);
            case TIMESTAMPTZ -> instant(whole(value));
            case NUMERIC -> value instanceof Long whole ? BigDecimal.valueOf(whole) : value;
            case INT2, INT4, INT8 -> value instanceof Long ? value : Long.valueOf(whole(value));
            default -> value;
        };
    }

    static @Nullable Object toStore(@Nullable Object value) {
        return value instanceof Instant instant ? (Object) micros(instant) : value;
    }

    static Instant instant(long micros) {
        return Instant.ofEpochSecond(Math.floorDiv(micros, MICROS), Math.floorMod(micros, MICROS) * 1000);
    }

    static long micros(Instant instant) {
        return LongMath.saturatedAdd(
                LongMath.saturatedMultiply(instant.getEpochSecond(), MICROS), instant.getNano() / 1000);
    }

    private static long whole(Object number) {
        try {
            return number instanceof BigDecimal decimal ? decimal.longValueExact() : (Long) number;
        } catch (ArithmeticException e) {
            throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("bigint out of range");
        }
    }
}
