package io.cubeforest.service.grpc;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.WireFormat;
import io.cubeforest.query.Column;
import io.cubeforest.schemas.v1.Offset;
import io.cubeforest.schemas.v1.QueryResponse;
import io.cubeforest.schemas.v1.Row;
import io.cubeforest.schemas.v1.Snapshot;
import io.cubeforest.schemas.v1.Type;
import io.cubeforest.schemas.v1.Value;
import io.cubeforest.service.engine.SnapshotVersion;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the bytes of one {@link QueryResponse} in one pass, which takes a fraction of the time of building the message. */
final class ResponseEncoder {
    private static final int VARINT_BYTES_MAX = 10;

    private byte[] bytes = new byte[256];
    private int size;

    void addVersion(SnapshotVersion version) {
        int snapshot = begin(QueryResponse.SNAPSHOT_FIELD_NUMBER);
        number(Snapshot.ID_FIELD_NUMBER, version.snapshot());
        number(Snapshot.COMMITTED_AT_MILLIS_FIELD_NUMBER, version.committedAt().toEpochMilli());
        number(Snapshot.AGE_MILLIS_FIELD_NUMBER, version.ageMillis());
        for (var reached : version.offsets()) {
            int offset = begin(Snapshot.OFFSETS_FIELD_NUMBER);
            text(Offset.TOPIC_FIELD_NUMBER, reached.topic());
            number(Offset.PARTITION_FIELD_NUMBER, reached.partition());
            number(Offset.NEXT_OFFSET_FIELD_NUMBER, reached.nextOffset());
            end(offset);
        }
        end(snapshot);
    }

    void addColumns(List<Column> columns) {
        for (Column column : columns) {
            int start = begin(QueryResponse.COLUMNS_FIELD_NUMBER);
            text(io.cubeforest.schemas.v1.Column.NAME_FIELD_NUMBER, column.name());
            number(
                    io.cubeforest.schemas.v1.Column.TYPE_FIELD_NUMBER,
                    switch (column.type()) {
                        case TEXT -> Type.TYPE_TEXT_VALUE;
                        case INTEGER -> Type.TYPE_INTEGER_VALUE;
                        case DECIMAL -> Type.TYPE_DECIMAL_VALUE;
                    });
            number(io.cubeforest.schemas.v1.Column.SCALE_FIELD_NUMBER, column.scale());
            end(start);
        }
    }

    void addRow(List<@Nullable Object> values) {
        int row = begin(QueryResponse.ROWS_FIELD_NUMBER);
        for (int i = 0; i < values.size(); i++) {
            Object value = values.get(i);
            int start = begin(Row.VALUES_FIELD_NUMBER);
            if (value instanceof String text) {
                text(Value.TEXT_FIELD_NUMBER, text);
            } else if (value instanceof Long whole) {
                tag(Value.INTEGER_FIELD_NUMBER, WireFormat.WIRETYPE_VARINT);
                varint(CodedOutputStream.encodeZigZag64(whole));
            } else if (value instanceof BigDecimal decimal) {
                text(Value.DECIMAL_FIELD_NUMBER, decimal.toPlainString());
            }
            end(start);
        }
        end(row);
    }

    int size() {
        return size;
    }

    /** Returns an array that starts with the message. */
    byte[] bytes() {
        return bytes;
    }

    /** Begins a nested message with room for a length of one byte, and returns where its fields start. */
    private int begin(int field) {
        tag(field, WireFormat.WIRETYPE_LENGTH_DELIMITED);
        return ++size;
    }

    private void end(int start) {
        int length = size - start;
        int more = CodedOutputStream.computeUInt32SizeNoTag(length) - 1;
        if (more > 0) {
            reserve(more);
            System.arraycopy(bytes, start, bytes, start + more, length);
        }
        size = start - 1;
        varint(length);
        size += length;
    }

    /** Leaves out a zero, as Protobuf does for a field that is in no oneof. */
    private void number(int field, long value) {
        if (value != 0) {
            tag(field, WireFormat.WIRETYPE_VARINT);
            varint(value);
        }
    }

    private void text(int field, String value) {
        byte[] utf8 = value.getBytes(UTF_8);
        tag(field, WireFormat.WIRETYPE_LENGTH_DELIMITED);
        varint(utf8.length);
        reserve(utf8.length);
        System.arraycopy(utf8, 0, bytes, size, utf8.length);
        size += utf8.length;
    }

    /** Also makes room for the number or length that follows. */
    private void tag(int field, int wireType) {
        reserve(2 * VARINT_BYTES_MAX);
        varint(field << 3 | wireType);
    }

    private void varint(long value) {
        long rest = value;
        for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
            bytes[size++] = (byte) (rest | 0x80);
        }
        bytes[size++] = (byte) rest;
    }

    private void reserve(int more) {
        if (more > bytes.length - size) {
            bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, Math.addExact(size, more)));
        }
    }
}
