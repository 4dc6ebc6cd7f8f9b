package io.cubeforest.ingest.sample;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.files.propose.Proposal;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.store.Batch;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.junit.jupiter.api.Test;

class RecordSampleTest {
    private final List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();

    private void add(String key, String value) {
        records.add(new ConsumerRecord<>(
                "orders",
                0,
                records.size(),
                1_772_359_200_000L,
                TimestampType.CREATE_TIME,
                0,
                0,
                key == null ? null : key.getBytes(UTF_8),
                value == null ? null : value.getBytes(UTF_8),
                new RecordHeaders(),
                Optional.empty()));
    }

    private Proposal propose() {
        return Proposal.of(new RecordSample("orders", SchemaSources.NONE, records, 1));
    }

    @Test
    void findsTheLinesTheKindOfRecordTheKeyAndTheTime() {
        for (int i = 0; i < 10; i++) {
            add("{\"shop\": \"north\"}", "{\"type\": \"viewed\", \"page\": \"home\"}");
            add(
                    "{\"shop\": \"south\"}",
                    "{\"type\": \"paid\", \"total\": 9, \"items\": [{\"qty\": 2, \"price\": 2.5}, {\"qty\": 1, \"price\": 4}]}");
        }
        Proposal proposal = propose();
        Cube cube = proposal.cube();
        assertThat(cube.source().each()).contains("items");
        assertThat(cube.source().once()).containsExactly("total");
        assertThat(cube.level("shop").field().name()).isEqualTo("$key.shop");
        assertThat(cube.level("day").field().name()).isEqualTo("$timestamp");
        assertThat(proposal.badRows()).isZero();
    }

    @Test
    void anOrderThatIsSentAgainWithEachStatusCountsOnce() {
        for (int i = 0; i < 10; i++) {
            for (String status : List.of("placed", "paid", "shipped")) {
                add("k" + i, "{\"order_id\": %d, \"status\": \"%s\", \"amount\": %d}".formatted(i, status, 10 + i));
            }
        }
        assertThat(propose().cube().source().where()).contains("\"status\" = 'paid'");
    }

    @Test
    void aTotalThatIsRepeatedInSeveralRecordsIsNotAddedUp() {
        for (int i = 0; i < 20; i++) {
            add("k", "{\"order_id\": %d, \"line_total\": %d, \"order_total\": %d}".formatted(i / 2, i, i / 2 * 4 + 1));
        }
        Cube cube = propose().cube();
        assertThat(cube.measure("line_total").isAdditive()).isTrue();
        assertThat(cube.measure("order_total").isAdditive()).isFalse();
    }

    @Test
    void followsChangeEnvelopesAndTombstones() {
        add("1", "{\"op\": \"c\", \"before\": null, \"after\": {\"amount\": 10}}");
        add(null, "{\"op\": \"t\", \"before\": null, \"after\": null}");
        assertThat(propose().yaml()).contains("changes: true", "key: [");
        assertThat(propose().badRows()).isZero();
        records.clear();
        add("1", "{\"op\": \"u\", \"before\": null, \"after\": {\"amount\": 10}}");
        assertThat(propose().cube().measures()).hasSize(1);
        records.clear();
        add("1", "{\"amount\": 10}");
        add("1", null);
        assertThat(propose().cube().source().key()).containsExactly("$key");
        assertThat(propose().cube().source().changes()).isFalse();
    }

    @Test
    void aCubeThatJoinsAFilesRowsRejectsPlainRecords() {
        Cube cube = CubeFile.parse(
                "{name: sales, source: {group: id, once: total}, dimensions: [{name: order, levels: [id]}], measures: [total]}",
                "cube");
        add("1", "{\"id\": 1, \"total\": 10}");
        assertThatThrownBy(() -> new RecordDecoder(cube, SchemaSources.NONE).decode(records.get(0), new Batch(cube, 1)))
                .hasMessageContaining("send the file with 'publish'");
    }
}
