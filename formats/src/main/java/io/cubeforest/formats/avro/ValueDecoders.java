package io.cubeforest.formats.avro;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Debezium;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.TimeType;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Compiles the step that gives a sink one value, by its Avro type and its logical type. */
final class ValueDecoders {
    private static final int UUID_BYTES = 16;

    private final Fields fields;
    private final ValueSkippers skips;

    ValueDecoders(Fields fields, ValueSkippers skips) {
        this.fields = fields;
        this.skips = skips;
    }

    /** Returns null if the type is not a single value. */
    @Nullable
    DecodeStep of(Schema schema, int field) {
        return switch (schema.getType()) {
            case NULL -> DecodeStep.NOTHING;
            case BOOLEAN -> (in, sink) -> sink.bool(field, in.readBoolean());
            case INT, LONG -> number(schema, field);
            case FLOAT -> (in, sink) -> sink.float32(field, Float.intBitsToFloat((int) in.readLittleEndian(4)));
            case DOUBLE -> (in, sink) -> sink.float64(field, Double.longBitsToDouble(in.readLittleEndian(8)));
            case STRING -> string(schema, field);
            case ENUM -> symbol(schema, field);
            case BYTES, FIXED -> bytes(schema, field);
            case RECORD -> struct(schema, field);
            case ARRAY, MAP, UNION -> null;
        };
    }

    /** Returns the error for a type that {@link #of} cannot read. */
    BadEventException notAValue(Schema schema, int field) {
        return fields.bad(
                field,
                switch (schema.getType()) {
                    case BYTES, FIXED -> "it is bytes that are not marked as a decimal or a UUID";
                    case ARRAY -> "it is an array, not a single value";
                    default -> "it has fields of its own; name one of them after a dot";
                });
    }

    private static DecodeStep number(Schema schema, int field) {
        TimeType named = TimeType.named(schema.getProp("connect.name"));
        TimeType time = named != null ? named : TimeType.named(schema.getProp("logicalType"));
        if (time != null) {
            return (in, sink) -> time.give(sink, field, in.readLong());
        }
        return schema.getType() == Schema.Type.INT
                ? (in, sink) -> sink.decimal(field, in.readInt(), 0)
                : (in, sink) -> sink.decimal(field, in.readLong(), 0);
    }

    private static DecodeStep string(Schema schema, int field) {
        if (Debezium.isWallClockText(schema.getProp("connect.name"))) {
            return (in, sink) -> sink.text(field, Debezium.wallClockText(in.readString()));
        }
        return (in, sink) -> {
            int length = in.readLength();
            sink.text(field, in.bytes(), in.skip(length), length);
        };
    }

    private static DecodeStep symbol(Schema schema, int field) {
        byte[][] symbols = schema.getEnumSymbols().stream()
                .map(symbol -> symbol.getBytes(UTF_8))
                .toArray(byte[][]::new);
        return (in, sink) -> {
            byte[] symbol = symbols[in.readIndex(symbols.length)];
            sink.text(field, symbol, 0, symbol.length);
        };
    }

    private @Nullable DecodeStep bytes(Schema schema, int field) {
        String logicalType = schema.getProp("logicalType");
        int size = schema.getType() == Schema.Type.FIXED ? schema.getFixedSize() : -1;
        if ("decimal".equals(logicalType)
                || "org.apache.kafka.connect.data.Decimal".equals(schema.getProp("connect.name"))) {
            int scale = scale(schema, field);
            return (in, sink) -> {
                int length = size < 0 ? in.readLength() : size;
                sink.twosComplement(field, in.bytes(), in.skip(length), length, scale);
            };
        }
        if ("big-decimal".equals(logicalType) && size < 0) {
            return (in, sink) -> {
                int outer = in.readLength();
                int end = in.position() + outer;
                int length = in.readLength();
                int start = in.skip(length);
                int scale = in.readInt();
                if (in.position() != end) {
                    throw AvroInput.malformed("a big-decimal's parts do not fill it");
                }
                sink.twosComplement(field, in.bytes(), start, length, scale);
            };
        }
        if ("uuid".equals(logicalType) && size == UUID_BYTES) {
            return (in, sink) -> {
                ByteBuffer uuid = ByteBuffer.wrap(in.bytes(), in.skip(UUID_BYTES), UUID_BYTES);
                sink.text(field, new UUID(uuid.getLong(), uuid.getLong()).toString());
            };
        }
        return null;
    }

    /** Connect leaves out the standard annotation when the scale is negative or above the precision. */
    private int scale(Schema schema, int field) {
        Object scale = schema.getObjectProp("scale");
        if (scale == null && schema.getObjectProp("connect.parameters") instanceof Map<?, ?> parameters) {
            scale = parameters.get("scale");
        }
        try {
            return scale == null ? 0 : Integer.parseInt(scale.toString());
        } catch (NumberFormatException e) {
            throw fields.bad(field, "its decimal type has the scale " + Fields.quote(String.valueOf(scale)));
        }
    }

    private @Nullable DecodeStep struct(Schema schema, int field) {
        String name = Objects.requireNonNullElse(schema.getProp("connect.name"), schema.getFullName());
        List<String> layout = schema.getFields().stream()
                .map(part -> part.name() + " " + part.schema().getType().getName())
                .toList();
        if (name.equals(Debezium.VARIABLE_SCALE_DECIMAL) && layout.equals(List.of("scale int", "value bytes"))) {
            return (in, sink) -> {
                int scale = in.readInt();
                int length = in.readLength();
                sink.twosComplement(field, in.bytes(), in.skip(length), length, scale);
            };
        }
        if (Debezium.isStructuredTime(name)) {
            return (in, sink) -> {
                Map<String, @Nullable Object> parts = new HashMap<>();
                for (Schema.Field part : schema.getFields()) {
                    parts.put(part.name(), plain(part.schema(), in, sink));
                }
                Debezium.structuredTime(sink, field, parts::get);
            };
        }
        return null;
    }

    /** Reads a whole number, text or a boolean. Passes over anything else, and returns null. */
    @Nullable
    Object plain(Schema schema, AvroInput in, FieldSink sink) {
        return switch (schema.getType()) {
            case UNION ->
                plain(schema.getTypes().get(in.readIndex(schema.getTypes().size())), in, sink);
            case INT, LONG -> in.readLong();
            case BOOLEAN -> in.readBoolean();
            case STRING -> in.readString();
            case ENUM ->
                schema.getEnumSymbols().get(in.readIndex(schema.getEnumSymbols().size()));
            default -> {
                skips.of(schema).read(in, sink);
                yield null;
            }
        };
    }
}
