package io.cubeforest.service.postgres.message;

import io.cubeforest.service.types.Interval;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Values as PostgreSQL's {@code send} and {@code recv} functions have them. */
public final class BinaryFormat {
    private static final LocalDate EPOCH_DAY = LocalDate.of(2000, 1, 1);
    private static final Instant EPOCH = EPOCH_DAY.atStartOfDay().toInstant(ZoneOffset.UTC);
    private static final int NANOS_PER_MICRO = 1_000;

    private BinaryFormat() {}

    /** Adds a value after its length. */
    public static void write(SqlType type, @Nullable Object value, MessageBuffer out) {
        if (value == null) {
            out.int32(-1);
            return;
        }
        int mark = out.beginValue();
        switch (type) {
            case BOOL -> out.int8((Boolean) value ? 1 : 0);
            case INT2 -> out.int16(((Long) value).intValue());
            case INT4, OID, REGCLASS, REGTYPE, REGPROC, REGNAMESPACE -> out.int32(((Long) value).intValue());
            case INT8 -> out.int64((Long) value);
            case NUMERIC -> BinaryNumeric.write((BigDecimal) value, out);
            case FLOAT4 -> out.int32(Float.floatToIntBits((Float) value));
            case FLOAT8 -> out.int64(Double.doubleToLongBits((Double) value));
            case CHAR -> out.int8(((String) value).isEmpty() ? 0 : ((String) value).charAt(0));
            case TEXT, VARCHAR, BPCHAR, NAME, JSON, UNKNOWN -> out.text((String) value);
            case DATE -> out.int32(Math.toIntExact(EPOCH_DAY.until((LocalDate) value, ChronoUnit.DAYS)));
            case TIME -> out.int64(((LocalTime) value).toNanoOfDay() / NANOS_PER_MICRO);
            case TIMESTAMP -> out.int64(micros(((LocalDateTime) value).toInstant(ZoneOffset.UTC)));
            case TIMESTAMPTZ -> out.int64(micros((Instant) value));
            case INTERVAL -> {
                Interval interval = (Interval) value;
                out.int64(interval.micros()).int32(interval.days()).int32(interval.months());
            }
            default -> writeArray(type.element(), (List<?>) value, out);
        }
        out.endValue(mark);
    }

    /** Reads a value that follows its length. */
    public static @Nullable Object read(SqlType type, Message message) {
        byte[] bytes = message.value();
        if (bytes == null) {
            return null;
        }
        try {
            Message in = new Message('\0', bytes);
            Object value = decode(type, in);
            in.end();
            return value;
        } catch (SqlException e) {
            throw e.state() == SqlState.PROTOCOL_VIOLATION ? malformed(type) : e;
        }
    }

    static SqlException malformed(SqlType type) {
        return SqlState.INVALID_BINARY_REPRESENTATION.error("incorrect binary data format for " + type.sqlName());
    }

    private static Object decode(SqlType type, Message in) {
        return switch (type) {
            case BOOL -> in.uint8() != 0;
            case INT2 -> (long) (short) in.uint16();
            case INT4 -> (long) in.int32();
            case OID, REGCLASS, REGTYPE, REGPROC, REGNAMESPACE -> Integer.toUnsignedLong(in.int32());
            case INT8 -> in.int64();
            case NUMERIC -> BinaryNumeric.read(in);
            case FLOAT4 -> Float.intBitsToFloat(in.int32());
            case FLOAT8 -> Double.longBitsToDouble(in.int64());
            case CHAR -> Character.toString(in.uint8()).replace("\0", "");
            case TEXT, VARCHAR, BPCHAR, NAME, JSON, UNKNOWN -> Message.text(in.rest());
            case DATE -> EPOCH_DAY.plusDays(finite(in.int32(), Integer.MAX_VALUE));
            case TIME -> time(in.int64());
            case TIMESTAMP -> LocalDateTime.ofInstant(instant(in.int64()), ZoneOffset.UTC);
            case TIMESTAMPTZ -> instant(in.int64());
            case INTERVAL -> {
                long micros = in.int64();
                int days = in.int32();
                yield new Interval(in.int32(), days, micros);
            }
            default -> readArray(type, in);
        };
    }

    private static void writeArray(SqlType element, List<?> values, MessageBuffer out) {
        out.int32(values.isEmpty() ? 0 : 1)
                .int32(values.stream().anyMatch(Objects::isNull) ? 1 : 0)
                .int32(element.oid());
        if (!values.isEmpty()) {
            out.int32(values.size()).int32(1);
        }
        values.forEach(value -> write(element, value, out));
    }

    private static List<@Nullable Object> readArray(SqlType type, Message in) {
        int dimensions = in.int32();
        in.int32(); // Whether any element is null, which the elements tell too.
        if (in.int32() != type.element().oid()) {
            throw malformed(type);
        }
        int count = dimensions == 0 ? 0 : in.int32();
        if (dimensions != 0 && (dimensions != 1 || in.int32() != 1)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("an array must have one dimension, which starts at 1");
        }
        List<@Nullable Object> values = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            values.add(read(type.element(), in));
        }
        return values;
    }

    private static LocalTime time(long micros) {
        if (micros < 0 || micros >= Interval.DAY) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error("time out of range");
        }
        return LocalTime.ofNanoOfDay(micros * NANOS_PER_MICRO);
    }

    private static Instant instant(long micros) {
        return EPOCH.plus(finite(micros, Long.MAX_VALUE), ChronoUnit.MICROS);
    }

    private static long micros(Instant instant) {
        long seconds = instant.getEpochSecond() - EPOCH.getEpochSecond();
        return Math.addExact(Math.multiplyExact(seconds, Interval.SECOND), instant.getNano() / NANOS_PER_MICRO);
    }

    /** The greatest and the least number stand for the two infinities. */
    private static long finite(long value, long greatest) {
        if (value == greatest || value == -greatest - 1) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("infinite dates and times are not supported");
        }
        return value;
    }
}
