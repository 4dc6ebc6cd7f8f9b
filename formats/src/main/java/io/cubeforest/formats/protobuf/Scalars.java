package io.cubeforest.formats.protobuf;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import io.cubeforest.formats.event.FieldSink;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Compiles the step that gives a sink a value of one of Protobuf's own types. */
final class Scalars {
    private static final BigDecimal TWO_TO_THE_64 = new BigDecimal(BigInteger.ONE.shiftLeft(Long.SIZE));

    private Scalars() {}

    /** Returns null for bytes, a message or a group. */
    static @Nullable ValueStep of(FieldDescriptor type, int field) {
        return switch (type.getType()) {
            case INT32, SFIXED32 -> (bytes, value, sink) -> sink.decimal(field, int32(value), 0);
            case UINT32, FIXED32 -> (bytes, value, sink) -> sink.decimal(field, value & 0xffffffffL, 0);
            case SINT32 -> (bytes, value, sink) -> sink.decimal(field, CodedInputStream.decodeZigZag32((int) value), 0);
            case INT64, SFIXED64 -> (bytes, value, sink) -> sink.decimal(field, value, 0);
            case SINT64 -> (bytes, value, sink) -> sink.decimal(field, CodedInputStream.decodeZigZag64(value), 0);
            case UINT64, FIXED64 -> (bytes, value, sink) -> unsigned(sink, field, value);
            case FLOAT -> (bytes, value, sink) -> sink.float32(field, Float.intBitsToFloat((int) value));
            case DOUBLE -> (bytes, value, sink) -> sink.float64(field, Double.longBitsToDouble(value));
            case BOOL -> (bytes, value, sink) -> sink.bool(field, value != 0);
            case STRING ->
                (bytes, value, sink) -> sink.text(field, bytes, WireInput.start(value), WireInput.length(value));
            case ENUM -> symbol(type.getEnumType(), field);
            case BYTES, MESSAGE, GROUP -> null;
        };
    }

    /** Returns the signed number in the low half of a value. */
    static int int32(long value) {
        return (int) value;
    }

    private static void unsigned(FieldSink sink, int field, long value) {
        if (value >= 0) {
            sink.decimal(field, value, 0);
        } else {
            sink.decimal(field, BigDecimal.valueOf(value).add(TWO_TO_THE_64));
        }
    }

    /** A number that the schema has no name for is spelled as that number. Of two names for one, the first counts. */
    private static ValueStep symbol(EnumDescriptor type, int field) {
        SortedMap<Integer, byte[]> names = new TreeMap<>();
        type.getValues()
                .forEach(symbol ->
                        names.putIfAbsent(symbol.getNumber(), symbol.getName().getBytes(UTF_8)));
        int[] numbers = names.keySet().stream().mapToInt(Integer::intValue).toArray();
        byte[][] symbols = names.values().toArray(byte[][]::new);
        return (bytes, value, sink) -> {
            int at = Arrays.binarySearch(numbers, (int) value);
            if (at >= 0) {
                sink.text(field, symbols[at], 0, symbols[at].length);
            } else {
                sink.text(field, Integer.toString((int) value));
            }
        };
    }

    /** Returns text whose parts are counted, and so must not be garbled. */
    static String strictText(byte[] bytes, long span) {
        try {
            return UTF_8.newDecoder()
                    .decode(ByteBuffer.wrap(bytes, WireInput.start(span), WireInput.length(span)))
                    .toString();
        } catch (CharacterCodingException e) {
            throw WireInput.malformed("a string is not valid UTF-8");
        }
    }
}
