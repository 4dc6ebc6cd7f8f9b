package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cli.dev.DevBroker;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.formats.registry.RegistryClient;
import io.cubeforest.formats.registry.RegistrySettings;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.RecordSender;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.ingest.kafka.TopicReader;
import io.cubeforest.ingest.prepare.Prepare;
import io.cubeforest.ingest.prepare.PrepareConfig;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A raw topic that changes under {@code prepare}. */
@Timeout(300)
class PrepareGapsIT {
    private final KafkaFixture kafka = KafkaFixture.shared();
    private final String raw = kafka.uniqueName("raw");
    private final String clean = kafka.uniqueName("clean");
    private final String group = kafka.uniqueName("prepare");
    private KafkaClients clients = kafka.clients();
    private TopicAdmin topics = clients.topics();

    @TempDir
    private Path directory;

    @AfterEach
    void close() {
        topics.close();
    }

    /** The stage, in this JVM. */
    private final class Running implements AutoCloseable {
        private final Prepare prepare;
        private final CompletableFuture<Void> end;

        Running(boolean acceptsGaps) throws IOException {
            Files.writeString(directory.resolve("cube.yaml"), SalesFeed.CUBE_YAML);
            Path config = Files.writeString(
                    directory.resolve("prepare.yaml"),
                    "{cube: cube.yaml, output: " + clean + ", deduplicate: {id: id}}");
            // A process that has failed stays in its group for this long.
            Path settings = Files.writeString(
                    directory.resolve("kafka.properties"), "session.timeout.ms=6000\nheartbeat.interval.ms=500");
            RegistryClient registry = new RegistryClient(RegistrySettings.of(kafka.registryUrl()));
            prepare = new Prepare(
                    PrepareConfig.read(config, raw),
                    KafkaClients.of(clients.bootstrapServers(), settings, Map.of()),
                    SchemaSources.of(registry, List.of()),
                    group);
            end = CompletableFuture.runAsync(
                    () -> prepare.run(directory.resolve("state"), acceptsGaps, () -> {}),
                    task -> new Thread(task).start());
        }

        void awaitIds(int... expected) {
            SalesFeed.eventually(() -> end.isDone() || ids().size() >= expected.length);
            assertThat(end).isNotDone();
            assertThat(ids())
                    .containsExactlyInAnyOrderElementsOf(
                            Arrays.stream(expected).boxed().toList());
        }

        String awaitFailure() {
            return end.handle((result, failure) -> String.valueOf(failure)).join();
        }

        @Override
        public void close() {
            prepare.stop();
            awaitFailure();
        }
    }

    private List<Integer> ids() {
        List<Integer> ids = new ArrayList<>();
        topics.find(clean)
                .ifPresent(topic -> TopicReader.forEach(
                        clients, topic, record -> ids.add(Integer.parseInt(new String(record.key(), UTF_8)))));
        return ids;
    }

    private void sell(int partition, int... ids) {
        sellAt(partition, System.currentTimeMillis(), ids);
    }

    private void sellAt(int partition, long timestamp, int... ids) {
        try (RecordSender sender = new RecordSender(clients)) {
            sender.send(
                    IntStream.of(ids)
                            .mapToObj(id -> new ProducerRecord<byte[], byte[]>(
                                    raw,
                                    partition,
                                    timestamp,
                                    null,
                                    SalesFeed.json("a", 1)
                                            .replace("{", "{\"id\": " + id + ", ")
                                            .getBytes(UTF_8)))
                            .toList(),
                    "sell");
        }
    }

    private void prepare(boolean acceptsGaps, int... expected) throws IOException {
        try (Running running = new Running(acceptsGaps)) {
            running.awaitIds(expected);
        }
    }

    private String refusal() throws IOException {
        try (Running running = new Running(false)) {
            return running.awaitFailure();
        }
    }

    @Test
    void noticesExpiredRecordsWhateverBecameOfTheGroupsOffsets() throws Exception {
        TopicPartition partition = new TopicPartition(raw, 0);
        topics.createIfAbsent(raw, 1, Map.of());
        sell(0, 0, 1);
        prepare(false, 0, 1);
        sell(0, 2, 3, 4, 5);
        kafka.admin()
                .deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(4)))
                .all()
                .get();
        assertThat(topics.moveIdleGroup(group, Map.of(partition, new OffsetAndMetadata(6))))
                .isTrue();
        assertThat(refusal()).contains("offsets 2 to 3 of partition 0", "--accept-gaps");

        // As a group is found that has only its ledger.
        kafka.admin().deleteConsumerGroups(List.of(group)).all().get();
        topics.delete(group + "-positions");
        assertThat(refusal()).contains("offsets 2 to 3 of partition 0");

        prepare(true, 0, 1, 4, 5);
    }

    @Test
    void takesUpNewPartitionsAndFutureTimestampsButStopsAtANewTopic() throws Exception {
        topics.createIfAbsent(raw, 1, Map.of("message.timestamp.after.max.ms", String.valueOf(Long.MAX_VALUE)));
        long ahead = System.currentTimeMillis() + Duration.ofDays(30).toMillis();
        sellAt(0, ahead, 1, 1);
        sell(0, 2, 3, 4);
        try (Running running = new Running(false)) {
            running.awaitIds(1, 2, 3, 4);
            topics.growTo(raw, 2);
            sellAt(1, ahead, 1);
            sell(1, 2, 3, 4, 5);
            running.awaitIds(1, 2, 3, 4, 5);

            topics.delete(raw);
            topics.createIfAbsent(raw, 1, Map.of());
            sell(0, 5, 6, 7, 8, 9, 10, 11);
            assertThat(running.awaitFailure()).contains("deleted");
        }
        assertThat(refusal()).contains("deleted and made again");
        assertThat(ids()).hasSize(5);

        prepare(true, IntStream.rangeClosed(1, 11).toArray());
    }

    @Test
    void readsATruncatedLogAgainFromWhereItDiverges() throws Exception {
        Path data = directory.resolve("broker");
        DevBroker broker = DevBroker.start(data, 0);
        try {
            topics.close();
            clients = KafkaClients.of(broker.bootstrapServers());
            topics = clients.topics();
            topics.createIfAbsent(raw, 1, Map.of());
            sell(0, 0, 1);
            Path log = data.resolve(raw + "-0").resolve("0".repeat(20) + ".log");
            byte[] synced = Files.readAllBytes(log);
            sell(0, 2, 3);
            try (Running running = new Running(false)) {
                running.awaitIds(0, 1, 2, 3);
                broker.close();
                IngestGapsIT.loseUnsyncedEnd(log, synced);
                broker = DevBroker.start(data, broker.port());
                sell(0, 4, 5, 6);
                assertThat(running.awaitFailure()).contains("truncated", "offsets 2 to 3");
            }

            prepare(true, 0, 1, 2, 3, 4, 5, 6);
        } finally {
            broker.close();
        }
    }
}
