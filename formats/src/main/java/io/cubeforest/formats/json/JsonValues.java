package io.cubeforest.formats.json;

import io.cubeforest.cube.Field;
import io.cubeforest.formats.event.Debezium;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.TimeType;
import io.cubeforest.formats.value.TimeParser;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Gives a sink one JSON value, as its type says. */
final class JsonValues {
    /** The keys under which MongoDB's extended JSON and Avro's JSON encoding put a value to say its type. */
    private static final Set<String> TAGS = Set.of(
            "$date",
            "$oid",
            "$numberInt",
            "$numberLong",
            "$numberDouble",
            "$numberDecimal",
            "string",
            "int",
            "long",
            "float",
            "double",
            "boolean");

    private final Fields fields;

    JsonValues(Fields fields) {
        this.fields = fields;
    }

    /** Tells whether a value is a single one, even if it is spelled as an object or a list. */
    static boolean isSingle(Object value, JsonType type) {
        if (value instanceof JsonObject object) {
            return Debezium.isStructuredTime(type.name())
                    || Debezium.VARIABLE_SCALE_DECIMAL.equals(type.name())
                    || tagged(object) != null
                    || epochSecond(object) != null;
        }
        return !(value instanceof List<?> list) || isTime(list);
    }

    /** Returns the value that an object stands for, if its only key says a type. */
    static @Nullable Object tagged(JsonObject object) {
        if (object.size() == 1 && TAGS.contains(object.key(0))) {
            return object.value(0);
        }
        // MongoDB's UUID has one form in extended JSON, and an older one that Debezium writes.
        if (object.size() == 1 && object.get("$binary") instanceof JsonObject binary) {
            return uuid(binary.get("base64"), binary.get("subType"));
        }
        return object.size() == 2 ? uuid(object.get("$binary"), object.get("$type")) : null;
    }

    private static @Nullable String uuid(@Nullable Object base64, @Nullable Object subtype) {
        if (!"04".equals(subtype) || !(base64 instanceof String text) || !text.matches("[A-Za-z0-9+/]{22}==")) {
            return null;
        }
        ByteBuffer bytes = ByteBuffer.wrap(Base64.getDecoder().decode(text));
        return new UUID(bytes.getLong(), bytes.getLong()).toString();
    }

    /** Protobuf, Firestore and Java's Instant are written as seconds and nanoseconds. */
    private static @Nullable Long epochSecond(JsonObject object) {
        Long second = null;
        for (int i = 0; i < object.size(); i++) {
            String key = Field.fold(object.key(i));
            if ((key.equals("seconds") || key.equals("epochsecond")) && object.value(i) instanceof Long number) {
                second = number;
            } else if (!key.startsWith("nano")) {
                return null;
            }
        }
        return second != null && TimeParser.isUsual(second) ? second : null;
    }

    private int nano(int field, JsonObject time) {
        for (int i = 0; i < time.size(); i++) {
            Object value = time.value(i);
            if (value != null && Field.fold(time.key(i)).startsWith("nano")) {
                if (value instanceof Long nano
                        && ChronoField.NANO_OF_SECOND.range().isValidValue(nano)) {
                    return nano.intValue();
                }
                throw fields.bad(field, "its nanoseconds are not a number from 0 to 999999999");
            }
        }
        return 0;
    }

    /** Jackson writes a local date or time as a list of its parts, from the year down. */
    private static boolean isTime(List<?> parts) {
        return parts.size() >= 3
                && parts.size() != 4
                && parts.size() <= 7
                && parts.stream().allMatch(part -> part instanceof Long number && number == number.intValue())
                && part(parts, 0) >= 1000;
    }

    private static int part(List<?> parts, int index) {
        return index < parts.size() && parts.get(index) instanceof Long number ? number.intValue() : 0;
    }

    private void time(FieldSink sink, int field, List<?> parts) {
        try {
            LocalDate day = LocalDate.of(part(parts, 0), part(parts, 1), part(parts, 2));
            if (parts.size() == 3) {
                sink.date(field, day.toEpochDay());
            } else {
                LocalDateTime time = day.atTime(part(parts, 3), part(parts, 4), part(parts, 5), part(parts, 6));
                sink.wallClock(field, time.toEpochSecond(ZoneOffset.UTC), time.get(ChronoField.NANO_OF_SECOND));
            }
        } catch (DateTimeException e) {
            throw fields.bad(field, parts + " is not a possible date or time");
        }
    }

    void give(FieldSink sink, int field, Object value, JsonType type) {
        String name = type.name();
        TimeType time = TimeType.named(name);
        if (value instanceof String text) {
            text(sink, field, text, type);
        } else if (value instanceof Long number) {
            if (time == null) {
                sink.integer(field, number);
            } else {
                time.give(sink, field, number);
            }
        } else if (value instanceof BigDecimal number) {
            if (time != null) {
                throw fields.bad(field, "a value of type " + name + " must be a whole number of 64 bits");
            }
            sink.decimal(field, number);
        } else if (value instanceof Boolean truth) {
            sink.bool(field, truth);
        } else if (value instanceof JsonObject object) {
            struct(sink, field, object, name);
        } else if (value instanceof List<?> parts && isTime(parts)) {
            time(sink, field, parts);
        } else {
            throw fields.bad(field, "it is an array, not a single value");
        }
    }

    private void text(FieldSink sink, int field, String text, JsonType type) {
        if ("org.apache.kafka.connect.data.Decimal".equals(type.name())) {
            Integer scale = type.scale();
            if (scale == null) {
                throw fields.bad(field, "its decimal type has no scale");
            }
            base64Decimal(sink, field, text, scale);
        } else if (type.isBytes()) {
            throw fields.bad(field, "it is bytes that are not marked as a decimal");
        } else {
            sink.text(field, Debezium.isWallClockText(type.name()) ? Debezium.wallClockText(text) : text);
        }
    }

    private void struct(FieldSink sink, int field, JsonObject object, @Nullable String type) {
        Long second = epochSecond(object);
        Object tagged = tagged(object);
        if (Debezium.isStructuredTime(type)) {
            Debezium.structuredTime(sink, field, object::get);
        } else if (Debezium.VARIABLE_SCALE_DECIMAL.equals(type)
                && object.get("scale") instanceof Long scale
                && scale == scale.intValue()
                && object.get("value") instanceof String unscaled) {
            base64Decimal(sink, field, unscaled, scale.intValue());
        } else if (tagged != null) {
            give(sink, field, tagged, JsonType.NONE);
        } else if (second != null) {
            sink.instant(field, second, nano(field, object));
        } else {
            throw fields.bad(field, "it has fields of its own; name one of them after a dot");
        }
    }

    private void base64Decimal(FieldSink sink, int field, String text, int scale) {
        byte[] unscaled;
        try {
            unscaled = Base64.getDecoder().decode(text);
        } catch (IllegalArgumentException e) {
            throw fields.bad(field, Fields.quote(text) + " is not a decimal in base 64, as its type says");
        }
        sink.twosComplement(field, unscaled, 0, unscaled.length, scale);
    }
}
