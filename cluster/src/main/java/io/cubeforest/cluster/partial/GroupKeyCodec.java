package io.cubeforest.cluster.partial;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import io.cubeforest.rollup.Groups;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** A group's values as bytes, which are equal exactly when the values are. */
final class GroupKeyCodec {
    private static final int NULL = 0;
    private static final int TEXT = 1;
    private static final int INTEGER = 2;

    private final ByteString.Output bytes = ByteString.newOutput();
    private final CodedOutputStream out = CodedOutputStream.newInstance(bytes, 256);

    ByteString encode(Groups groups, int group, int levels) {
        try {
            bytes.reset();
            for (int level = 0; level < levels; level++) {
                Object value = groups.value(group, level);
                out.writeInt32NoTag(value == null ? NULL : value instanceof String ? TEXT : INTEGER);
                if (value instanceof String text) {
                    out.writeStringNoTag(text);
                } else if (value != null) {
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
                            default -> null;
                        });
            }
            return values;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static long hash(ByteString key) {
        CRC32C crc = new CRC32C();
        crc.update(key.asReadOnlyByteBuffer());
        return crc.getValue();
    }
}
