package io.cubeforest.ingest.json;

import io.cubeforest.ingest.event.Debezium;
import io.cubeforest.ingest.event.FieldSink;
import io.cubeforest.ingest.event.Fields;
import io.cubeforest.ingest.event.Numbers;
import io.cubeforest.ingest.event.TimeType;
import java.math.BigDecimal;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** Gives a sink one JSON value, as its type says. */
final class JsonValues {
    private final Fields fields;

    JsonValues(Fields fields) {
        this.fields = fields;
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
        if (Debezium.isStructuredTime(type)) {
            Debezium.structuredTime(sink, field, object::get);
        } else if (Debezium.VARIABLE_SCALE_DECIMAL.equals(type)
                && object.get("scale") instanceof Long scale
                && scale == scale.intValue()
                && object.get("value") instanceof String unscaled) {
            base64Decimal(sink, field, unscaled, scale.intValue());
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
        Numbers.twosComplement(sink, field, unscaled, 0, unscaled.length, scale);
    }
}
