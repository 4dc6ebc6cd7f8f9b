package io.cubeforest.cluster.partial;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import io.cubeforest.rollup.Groups;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** A group's values as bytes, which are equal exactly when the values are. */
final class GroupKeyCodec {
    private static final int NULL = 0;
    private static final int TEXT = 1;
    private static final int INTEGER = 2;
    private static final int DECIMAL = 3;

    private final ByteString.Output bytes = ByteString.newOutput();
    private final CodedOutputStream out = CodedOutputStream.newInstance(bytes, 256);

    ByteString encode(Groups groups, int group, int levels) {
        return encode(levels, level -> groups.value(group, level));
    }

    ByteString encode(int count, IntFunction<@Nullable Object> values) {
        try {
            bytes.reset();
            for (int i = 0; i < count; i++) {
                Object value = values.apply(i);
                if (value == null) {
                    out.writeInt32NoTag(NULL);
                } else if (value instanceof String text) {
                    out.writeInt32NoTag(TEXT);
                    out.writeStringNoTag(text);
                } else if (value instanceof BigDecimal number) {
                    out.writeInt32NoTag(DECIMAL);
                    out.writeInt32NoTag(number.scale());
                    out.writeByteArrayNoTag(number.unscaledValue().toByteArray());
                } else {
                    out.writeInt32NoTag(INTEGER);
                    out.writeSInt64NoTag((Long) value);
                }
            }
            out.flush();
            return bytes.toByteString();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static List<@Nullable Object> decode(ByteString key) {
        List<@Nullable Object> values = new ArrayList<>();
        try {
            for (CodedInputStream in = key.newCodedInput(); !in.isAtEnd(); ) {
                values.add(
                        switch (in.readInt32()) {
                            case TEXT -> in.readString();
                            case INTEGER -> in.readSInt64();
                            case DECIMAL -> decimal(in.readInt32(), in.readByteArray());
                            default -> null;
                        });
            }
            return values;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static BigDecimal decimal(int scale, byte[] digits) {
        return new BigDecimal(new BigInteger(digits), scale);
    }

    static long hash(ByteString key) {
        CRC32C crc = new CRC32C();
        crc.update(key.asReadOnlyByteBuffer());
        return crc.getValue();
    }
}
