package io.cubeforest.formats.event;

import io.cubeforest.error.BadEventException;
import java.time.Duration;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import org.jspecify.annotations.Nullable;

/** What a whole number means under the logical types of Avro, Kafka Connect and Debezium. */
public enum TimeType {
    DATE(0, "date", "org.apache.kafka.connect.data.Date", "io.debezium.time.Date"),
    INSTANT_MILLIS(1000, "timestamp-millis", "org.apache.kafka.connect.data.Timestamp"),
    INSTANT_MICROS(1_000_000, "timestamp-micros"),
    INSTANT_NANOS(1_000_000_000, "timestamp-nanos"),
    WALL_CLOCK_MILLIS(1000, "local-timestamp-millis", "io.debezium.time.Timestamp"),
    WALL_CLOCK_MICROS(1_000_000, "local-timestamp-micros", "io.debezium.time.MicroTimestamp"),
    WALL_CLOCK_NANOS(1_000_000_000, "local-timestamp-nanos", "io.debezium.time.NanoTimestamp"),
    TIME_MILLIS(1000, "time-millis", "org.apache.kafka.connect.data.Time", "io.debezium.time.Time"),
    TIME_MICROS(1_000_000, "time-micros", "io.debezium.time.MicroTime"),
    TIME_NANOS(1_000_000_000, "io.debezium.time.NanoTime");

    private static final long POSTGRES_INFINITY = 9223372036825200000L;
    private static final long POSTGRES_MINUS_INFINITY = -9223372036832400000L;
    private static final long NANOS = 1_000_000_000;

    private final long unitsPerSecond;
    private final String names;

    TimeType(long unitsPerSecond, String... names) {
        this.unitsPerSecond = unitsPerSecond;
        this.names = " " + String.join(" ", names) + " ";
    }

    /** Returns the type with this Avro logical type or Connect schema name, or null. */
    public static @Nullable TimeType named(@Nullable String name) {
        if (name != null) {
            String word = " " + name + " ";
            for (TimeType type : values()) {
                if (type.names.contains(word)) {
                    return type;
                }
            }
        }
        return null;
    }

    /** Gives a sink the value. A time of day is text, so that it cannot pass for a moment in 1970. */
    public void give(FieldSink sink, int field, long value) {
        if (this == DATE) {
            sink.date(field, value);
            return;
        }
        if (value == POSTGRES_INFINITY || value == POSTGRES_MINUS_INFINITY) {
            throw new BadEventException("a timestamp is PostgreSQL's infinity, which falls on no day");
        }
        long second = Math.floorDiv(value, unitsPerSecond);
        int nano = (int) (Math.floorMod(value, unitsPerSecond) * (NANOS / unitsPerSecond));
        switch (this) {
            case INSTANT_MILLIS, INSTANT_MICROS, INSTANT_NANOS -> sink.instant(field, second, nano);
            case WALL_CLOCK_MILLIS, WALL_CLOCK_MICROS, WALL_CLOCK_NANOS -> sink.wallClock(field, second, nano);
            default -> sink.text(field, timeOfDay(second, nano));
        }
    }

    private static String timeOfDay(long second, int nano) {
        // MySQL's TIME also holds spans of time, which may be negative or longer than a day.
        return second < 0 || second >= 86_400
                ? Duration.ofSeconds(second, nano).toString()
                : DateTimeFormatter.ISO_LOCAL_TIME.format(
                        LocalTime.ofSecondOfDay(second).withNano(nano));
    }
}
