package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.formats.registry.RegistryClient;
import io.cubeforest.formats.registry.RegistrySettings;
import io.cubeforest.store.Batch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PrepareIT {
    private static final Cube CUBE = CubeFile.parse("""
            name: sales
            dimensions:
              - {name: time, type: time, field: at, levels: [day]}
              - {name: place, levels: [city]}
            measures: [{name: amount, scale: 2}]
            """, "test");

    private final KafkaFixture kafka = KafkaFixture.shared();
    private final String raw = kafka.newTopic(2);
    private final String stores = kafka.newTopic(1, Map.of("cleanup.policy", "compact"));
    private final String clean = kafka.newTopic(1);
    private final String group = kafka.uniqueName("prepare");

    @TempDir
    private Path directory;

    private String[] prepare(String table) throws IOException {
        Files.writeString(directory.resolve("sales.yaml"), CubeFile.format(CUBE));
        Path config = Files.writeString(directory.resolve("prepare.yaml"), """
                cube: sales.yaml
                output: %s
                deduplicate: {id: id}
                tables: [{topic: %s, on: store, fields: [city]}]
                """.formatted(clean, table));
        // The shortest that a broker allows, so that the killed process is soon given up.
        Path settings = Files.writeString(
                directory.resolve("kafka.properties"), "session.timeout.ms=6000\nheartbeat.interval.ms=500");
        return kafka.command(
                raw,
                "prepare",
                "--config",
                config,
                "--group",
                group,
                "--kafka-config",
                settings,
                "--state-dir",
                directory.resolve("state"));
    }

    private ProducerRecord<byte[], byte[]> store(int id, String city) {
        return new ProducerRecord<>(
                stores,
                new byte[] {(byte) id},
                "{\"store\":%d,\"city\":\"%s\"}".formatted(id, city).getBytes(UTF_8));
    }

    /** Sends sales of 1.00, each once to either partition as a producer's retry may. */
    private void sell(int firstId, int count, int store) throws Exception {
        kafka.send(IntStream.range(0, 2 * count)
                .mapToObj(i -> new ProducerRecord<byte[], byte[]>(
                        raw,
                        i % 2,
                        null,
                        "{\"id\":%d,\"at\":0,\"store\":%d,\"amount\":1}"
                                .formatted(firstId + i / 2, store)
                                .getBytes(UTF_8)))
                .toList());
    }

    private Map<Object, Long> salesByCity() {
        Batch batch = new Batch(CUBE, 100_000);
        RecordDecoder decoder = new RecordDecoder(
                CUBE, SchemaSources.of(new RegistryClient(RegistrySettings.of(kafka.registryUrl())), List.of()));
        kafka.readAll(clean).forEach(record -> decoder.decode(record, batch));
        return IntStream.range(0, batch.size())
                .mapToObj(event -> batch.value(event, CUBE.level("city")))
                .collect(Collectors.groupingBy(city -> city, Collectors.counting()));
    }

    private void awaitSales(CubeforestProcess process, String city, long count) {
        await().atMost(CubeforestProcess.PATIENCE)
                .pollInterval(Duration.ofMillis(300))
                .failFast(() ->
                        assertThat(process.handle().isAlive()).as(process.err()).isTrue())
                .until(() -> salesByCity().getOrDefault(city, 0L) >= count);
    }

    @Test
    void eachEventComesOutOnceAcrossAKill() throws Exception {
        kafka.send(List.of(store(1, "Bonn")));
        sell(0, 100, 1);
        sell(100, 1, 9);
        try (CubeforestProcess first = CubeforestProcess.start((Object) prepare(stores))) {
            first.awaitReady();
            kafka.send(List.of(store(2, "Köln")));
            sell(200, 100, 2);
            awaitSales(first, "Köln", 100);
            sell(1000, 3000, 1);
            first.kill();
        }

        sell(0, 100, 1);
        kafka.send(List.of(store(9, "Ulm")));
        try (CubeforestProcess second = CubeforestProcess.start((Object) prepare(stores))) {
            CommandResult.run("dead-letters", "resend", "--bootstrap-server", kafka.bootstrapServers(), "--topic", raw)
                    .succeeded();
            // These follow everything else in both partitions, and have enough ids to reach both of the stage's tasks.
            kafka.send(List.of(store(3, "Last")));
            kafka.send(IntStream.range(0, 40)
                    .mapToObj(i -> new ProducerRecord<byte[], byte[]>(
                            raw,
                            i % 2,
                            null,
                            "{\"id\":\"last %d\",\"at\":0,\"store\":3}"
                                    .formatted(i)
                                    .getBytes(UTF_8)))
                    .toList());
            awaitSales(second, "Last", 40);
            assertThat(second.terminate()).as(second.err()).isZero();
        }

        assertThat(salesByCity()).isEqualTo(Map.of("Bonn", 3100L, "Köln", 100L, "Ulm", 1L, "Last", 40L));
        assertThat(kafka.readAll(raw + ".dead-letters")).hasSize(2);
    }

    @Test
    void refusesATableThatWouldExpireAndEventsThatHaveExpired() throws Exception {
        CommandResult expiring = CommandResult.run((Object) prepare(kafka.newTopic(1)));
        assertThat(expiring.exit()).isEqualTo(2);
        assertThat(expiring.err()).contains("cleanup.policy=compact");

        String[] keeping =
                prepare(kafka.newTopic(1, Map.of("cleanup.policy", "compact,delete", "retention.ms", "9000")));
        Path config = directory.resolve("prepare.yaml");
        Files.writeString(config, Files.readString(config).replace("[city]", "[city], unknown: keep"));
        assertThat(CommandResult.run((Object) keeping).err()).contains("its rows expire", "counted with nulls");

        TopicPartition partition = new TopicPartition(raw, 0);
        sell(0, 5, 1);
        kafka.admin()
                .alterConsumerGroupOffsets(group, Map.of(partition, new OffsetAndMetadata(1)))
                .all()
                .get();
        kafka.admin()
                .deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(4)))
                .all()
                .get();
        CommandResult expired = CommandResult.run((Object) prepare(stores));
        assertThat(expired.exit()).isEqualTo(1);
        assertThat(expired.err()).contains("offsets 1 to 3 of partition 0");
    }
}
