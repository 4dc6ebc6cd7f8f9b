package io.cubeforest.files.parquet;

import static io.cubeforest.files.parquet.AvroMapping.type;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.UUID;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TimeUnit;

/** Maps Parquet's single values to Avro's, by their logical type or, in older files, their converted type. */
final class ValueMappings {
    private static final long JULIAN_DAY_OF_1970 = 2_440_588;
    private static final long MICROS_A_DAY = 86_400_000_000L;

    private static final AvroMapping.ValueWriter INT =
            (group, field, index, out) -> out.writeInt(group.getInteger(field, index));
    private static final AvroMapping.ValueWriter LONG =
            (group, field, index, out) -> out.writeLong(group.getLong(field, index));
    private static final AvroMapping.ValueWriter BYTES = (group, field, index, out) ->
            out.writeBytes(group.getBinary(field, index).getBytesUnsafe());

    private final SchemaElement element;
    private final LogicalType logical;

    private ValueMappings(SchemaElement element) {
        this.element = element;
        this.logical = Objects.requireNonNullElseGet(element.getLogicalType(), LogicalType::new);
    }

    static AvroMapping of(SchemaElement element) {
        ValueMappings value = new ValueMappings(element);
        return switch (element.getType()) {
            case BOOLEAN ->
                new AvroMapping(
                        type("boolean"),
                        (group, field, index, out) -> out.writeBoolean(group.getBoolean(field, index)));
            case FLOAT ->
                new AvroMapping(
                        type("float"), (group, field, index, out) -> out.writeFloat(group.getFloat(field, index)));
            case DOUBLE ->
                new AvroMapping(
                        type("double"), (group, field, index, out) -> out.writeDouble(group.getDouble(field, index)));
            case INT32 -> value.ofInt();
            case INT64 -> value.ofLong();
            case INT96 ->
                new AvroMapping(time("long", "timestamp-micros"), (group, field, index, out) -> {
                    NanoTime time = NanoTime.fromBinary(group.getInt96(field, index));
                    out.writeLong((time.getJulianDay() - JULIAN_DAY_OF_1970) * MICROS_A_DAY
                            + Math.floorDiv(time.getTimeOfDayNanos(), 1000));
                });
            case BYTE_ARRAY, FIXED_LEN_BYTE_ARRAY -> value.ofBytes();
        };
    }

    private AvroMapping ofInt() {
        if (isDecimal()) {
            return new AvroMapping(
                    decimal(),
                    (group, field, index, out) -> out.writeBytes(
                            BigInteger.valueOf(group.getInteger(field, index)).toByteArray()));
        }
        if (logical.isSetDATE() || is(ConvertedType.DATE)) {
            return new AvroMapping(time("int", "date"), INT);
        }
        if (logical.isSetTIME() || is(ConvertedType.TIME_MILLIS)) {
            return new AvroMapping(time("int", "time-millis"), INT);
        }
        return isUnsigned()
                ? new AvroMapping(
                        type("long"),
                        (group, field, index, out) ->
                                out.writeLong(Integer.toUnsignedLong(group.getInteger(field, index))))
                : new AvroMapping(type("int"), INT);
    }

    private AvroMapping ofLong() {
        if (isDecimal() || isUnsigned()) {
            boolean unsigned = isUnsigned();
            return new AvroMapping(decimal(), (group, field, index, out) -> {
                long value = group.getLong(field, index);
                out.writeBytes(ByteBuffer.allocate(1 + Long.BYTES)
                        .put((byte) (unsigned ? 0 : value >> 63))
                        .putLong(value)
                        .array());
            });
        }
        if (logical.isSetTIMESTAMP()) {
            TimeUnit unit = logical.getTIMESTAMP().getUnit();
            String kind = logical.getTIMESTAMP().isIsAdjustedToUTC() ? "timestamp-" : "local-timestamp-";
            return new AvroMapping(
                    time("long", kind + (unit.isSetMILLIS() ? "millis" : unit.isSetMICROS() ? "micros" : "nanos")),
                    LONG);
        }
        if (is(ConvertedType.TIMESTAMP_MILLIS) || is(ConvertedType.TIMESTAMP_MICROS)) {
            return new AvroMapping(
                    time("long", is(ConvertedType.TIMESTAMP_MILLIS) ? "timestamp-millis" : "timestamp-micros"), LONG);
        }
        if (logical.isSetTIME() || is(ConvertedType.TIME_MICROS)) {
            int perMicro = logical.isSetTIME() && logical.getTIME().getUnit().isSetNANOS() ? 1000 : 1;
            return new AvroMapping(
                    time("long", "time-micros"),
                    (group, field, index, out) -> out.writeLong(group.getLong(field, index) / perMicro));
        }
        return new AvroMapping(type("long"), LONG);
    }

    private AvroMapping ofBytes() {
        if (isDecimal()) {
            return new AvroMapping(decimal(), BYTES);
        }
        if (logical.isSetUUID()) {
            return new AvroMapping(type("string"), (group, field, index, out) -> {
                ByteBuffer uuid = ByteBuffer.wrap(group.getBinary(field, index).getBytesUnsafe());
                out.writeString(new UUID(uuid.getLong(), uuid.getLong()).toString());
            });
        }
        // Impala and older Hive do not mark their text, so bytes that are marked as nothing else may be some.
        boolean text = logical.isSetSTRING()
                || logical.isSetENUM()
                || logical.isSetJSON()
                || (!element.isSetLogicalType() && element.getType() == org.apache.parquet.format.Type.BYTE_ARRAY);
        return new AvroMapping(type(text ? "string" : "bytes"), BYTES);
    }

    private boolean is(ConvertedType converted) {
        return element.getConverted_type() == converted;
    }

    private boolean isDecimal() {
        return logical.isSetDECIMAL() || is(ConvertedType.DECIMAL);
    }

    private boolean isUnsigned() {
        return logical.isSetINTEGER()
                ? !logical.getINTEGER().isIsSigned()
                : is(ConvertedType.UINT_32) || is(ConvertedType.UINT_64);
    }

    private ObjectNode decimal() {
        return type("bytes")
                .put("logicalType", "decimal")
                .put("scale", logical.isSetDECIMAL() ? logical.getDECIMAL().getScale() : element.getScale());
    }

    private static ObjectNode time(String base, String logicalType) {
        return type(base).put("logicalType", logicalType);
    }
}
