package io.cubeforest.service.grpc;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.InvalidProtocolBufferException;
import io.cubeforest.query.Column;
import io.cubeforest.schemas.v1.QueryResponse;
import io.cubeforest.schemas.v1.Row;
import io.cubeforest.schemas.v1.Type;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.SnapshotVersion;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ResponseEncoderTest {
    /** The lengths cross each point at which a value's or a row's own length takes another byte, or the array grows. */
    @Test
    void writesRowsAsProtobufDoes() {
        IntStream lengths = IntStream.concat(IntStream.range(0, 600), IntStream.range(16_300, 16_400));
        IntStream.concat(lengths, IntStream.of(1 << 21)).forEach(length -> {
            ResponseEncoder encoder = new ResponseEncoder();
            QueryResponse.Builder expected = QueryResponse.newBuilder();
            for (long whole : new long[] {0, -1, Long.MIN_VALUE, Long.MAX_VALUE}) {
                String text = "x".repeat(length) + (whole == -1 ? "süd 🌲 \ud800" : "");
                encoder.addRow(Arrays.asList(text, whole, null, new BigDecimal("-1E+3")));
                Row.Builder row = expected.addRowsBuilder();
                row.addValuesBuilder().setText(text.replace('\ud800', '?'));
                row.addValuesBuilder().setInteger(whole);
                row.addValuesBuilder();
                row.addValuesBuilder().setDecimal("-1000");
            }
            assertThat(Arrays.equals(bytes(encoder), expected.build().toByteArray()))
                    .as("with %d letters", length)
                    .isTrue();
        });
    }

    @Test
    void writesTheSnapshotAndTheColumns() throws InvalidProtocolBufferException {
        List<Offset> offsets = IntStream.range(0, 50)
                .mapToObj(partition -> new Offset("sales", partition, (long) partition << 40))
                .toList();
        ResponseEncoder encoder = new ResponseEncoder();
        encoder.addVersion(new SnapshotVersion(7, Instant.ofEpochMilli(-5), offsets));
        encoder.addColumns(List.of(
                new Column("région", Column.Type.TEXT, 0),
                new Column("count(*)", Column.Type.INTEGER, 0),
                new Column("sum(amount)", Column.Type.DECIMAL, 2)));

        QueryResponse actual = QueryResponse.parseFrom(bytes(encoder));
        QueryResponse.Builder expected = QueryResponse.newBuilder();
        expected.addColumnsBuilder().setName("région").setType(Type.TYPE_TEXT);
        expected.addColumnsBuilder().setName("count(*)").setType(Type.TYPE_INTEGER);
        expected.addColumnsBuilder()
                .setName("sum(amount)")
                .setType(Type.TYPE_DECIMAL)
                .setScale(2);
        var snapshot = expected.getSnapshotBuilder()
                .setId(7)
                .setCommittedAtMillis(-5)
                .setAgeMillis(actual.getSnapshot().getAgeMillis());
        offsets.forEach(offset -> snapshot.addOffsetsBuilder()
                .setTopic("sales")
                .setPartition(offset.partition())
                .setNextOffset(offset.nextOffset()));
        assertThat(actual).isEqualTo(expected.build());
        assertThat(actual.getSnapshot().getAgeMillis()).isPositive();
    }

    private static byte[] bytes(ResponseEncoder encoder) {
        return Arrays.copyOf(encoder.bytes(), encoder.size());
    }
}
