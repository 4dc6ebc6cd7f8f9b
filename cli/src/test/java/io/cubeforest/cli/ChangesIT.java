package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Updates and deletes through the commands, on a real broker. */
class ChangesIT {
    private static final String BY_SHOP = "SELECT shop, count(*), sum(amount) FROM sales GROUP BY shop ORDER BY shop";
    private static final String CUBE = """
            name: sales
            keep_events: true
            source: {%s}
            dimensions: [{name: place, levels: [shop]}]
            measures: [{name: amount, aggregates: [sum, min, max]}]
            """;

    private final KafkaFixture kafka = KafkaFixture.shared();
    private final long start = System.currentTimeMillis();
    private long sent;

    @TempDir
    private Path directory;

    private Path cube(String source) throws IOException {
        return Files.writeString(directory.resolve("cube.yaml"), CUBE.formatted(source));
    }

    private Path store() {
        return directory.resolve("store");
    }

    private static String row(int id, String shop, Object amount) {
        return "{'id':%d,'shop':'%s','amount':%s}".formatted(id, shop, amount);
    }

    private static String change(String op, String before, String after) {
        return "{'op':'%s','before':%s,'after':%s}".formatted(op, before, after);
    }

    private void send(String topic, int partition, Object key, String value) throws Exception {
        kafka.send(List.of(new ProducerRecord<>(
                topic,
                partition,
                start + sent++,
                key == null ? null : key.toString().getBytes(UTF_8),
                value == null ? null : value.replace('\'', '"').getBytes(UTF_8))));
    }

    private CommandResult on(String topic, Object... words) {
        return CommandResult.run((Object) kafka.command(topic, words));
    }

    private CommandResult ingest(String topic, Object... more) {
        return CommandResult.run(
                kafka.command(
                        topic,
                        "ingest",
                        "--cube",
                        directory.resolve("cube.yaml"),
                        "--store",
                        store(),
                        "--until-caught-up"),
                more);
    }

    private List<String> shops() {
        return CommandResult.run("query", "--store", store(), "--format", "csv", BY_SHOP)
                .succeeded()
                .out()
                .lines()
                .skip(1)
                .toList();
    }

    private String status() {
        return CommandResult.run("status", "--store", store()).succeeded().out();
    }

    private Path file(String name, String... lines) throws IOException {
        return Files.writeString(
                directory.resolve(name), String.join("\n", lines).replace('\'', '"') + "\n");
    }

    private CommandResult load(Path file) {
        return CommandResult.run("load", "--cube", directory.resolve("cube.yaml"), "--store", store(), file);
    }

    @Test
    void overlappingExportsAndATopicShareTheirKeys() throws Exception {
        cube("key: id, where: amount > 0");
        Path first = file("first.csv", "id,shop,amount", "1,north,10", "2,north,20", "3,south,30");
        Path second = file("second.csv", "id,shop,amount", "2.0,west,21", "3,south,0", "4,south,40", "5,east,1");
        load(first).succeeded();
        assertThat(load(second).succeeded().err() + load(second).succeeded().out())
                .contains("replaced or deleted");
        assertThat(shops()).containsExactly("east,1,1", "north,1,10", "south,1,40", "west,1,21");

        String topic = kafka.newTopic(2);
        send(topic, 0, 1, row(1, "west", 11));
        send(topic, 1, 5, null);
        ingest(topic).succeeded();
        assertThat(shops()).containsExactly("south,1,40", "west,2,32");
        assertThat(status()).contains("7 events replaced or deleted").doesNotContain("Warning");

        send(topic, 1, 1, row(1, "west", 12));
        ingest(topic).succeeded();
        assertThat(status()).contains("1 versions came from another partition", "more than one partition");
        assertThat(load(file("no-key.csv", "shop,amount", "north,1")).err()).contains("no field 'id'");
        cube("key: shop, where: amount > 0");
        assertThat(ingest(topic).err()).contains("rebuild");
    }

    @Test
    void aFileOfChangesGivesTheSameLoadedOrPublished() throws Exception {
        String[] changes = {
            change("r", null, row(1, "north", 10)),
            change("r", null, row(2, "south", 20)),
            change("c", null, row(3, "south", 30)),
            change("u", row(1, "north", 10), row(4, "west", 11)),
            change("d", row(2, "south", 20), null)
        };
        Path file = file("changes.jsonl", changes);
        for (String source : List.of("changes: true", "changes: true, key: id")) {
            Path cube = cube(source);
            String topic = kafka.newTopic(3);
            on(topic, "publish", "--cube", cube, file).succeeded();
            ingest(topic).succeeded();
            assertThat(shops()).containsExactly("south,1,30", "west,1,11");
            Files.move(store(), directory.resolve(topic));

            load(file).succeeded();
            assertThat(shops()).containsExactly("south,1,30", "west,1,11");
            CommandResult again = load(file("again.jsonl", change("r", null, row(3, "south", 30))));
            assertThat(again.err().contains("counted already")).isEqualTo(!source.contains("key"));
            assertThat(shops()).containsExactly("south,1,30", "west,1,11");
            load(file("emptied.jsonl", changes[2], change("t", null, null), changes[0]))
                    .succeeded();
            assertThat(shops()).containsExactly("north,1,10");
            Files.move(store(), directory.resolve(topic + "-loaded"));
        }
    }

    @Test
    void aResentDeadLetterGivesWayToLaterVersionsAndDeletes() throws Exception {
        cube("key: $key");
        String topic = kafka.newTopic(1);
        send(topic, 0, 0, row(0, "east", 1));
        for (int id = 1; id <= 3; id++) {
            send(topic, 0, id, row(id, "north", "'ERROR'"));
        }
        send(topic, 0, 1, row(1, "south", 10));
        send(topic, 0, 2, null);
        assertThat(ingest(topic).succeeded().err()).contains("3 set aside");

        cube("key: $key, nulls: ERROR");
        on(topic, "dead-letters", "resend").succeeded();
        ingest(topic).succeeded();
        assertThat(shops()).containsExactly("east,1,1", "north,1,", "south,1,10");
        assertThat(status()).contains("2 resent versions were out of date");
    }

    @Test
    void aCompactedTopicRebuildsWithoutLoss() throws Exception {
        cube("key: $key");
        String topic = kafka.newTopic(1, Map.of("segment.ms", "1", "retention.ms", "-1"));
        for (int version = 1; version <= 12; version++) {
            send(topic, 0, version % 3, row(version % 3, "north", version));
        }
        send(topic, 0, 0, null);
        send(topic, 0, 9, row(9, "south", 1));
        ingest(topic).succeeded();
        kafka.admin()
                .incrementalAlterConfigs(Map.of(
                        new ConfigResource(ConfigResource.Type.TOPIC, topic),
                        Stream.of(
                                        new ConfigEntry("cleanup.policy", "compact"),
                                        new ConfigEntry("min.cleanable.dirty.ratio", "0"))
                                .map(entry -> new AlterConfigOp(entry, AlterConfigOp.OpType.SET))
                                .toList()))
                .all()
                .get();
        await().atMost(CubeforestProcess.PATIENCE)
                .until(() -> kafka.readAll(topic).size() < 10);

        assertThat(on(topic, "rebuild", "--store", store()).succeeded().err()).doesNotContain("compacted");
        assertThat(shops()).containsExactly("north,2,21", "south,1,1");
    }

    @Test
    void aTruncateRemovesOnlyTheEarlierRowsOfItsOwnTopic() throws Exception {
        cube("changes: true, key: [$topic, id]");
        String orders = kafka.newTopic(2);
        String refunds = kafka.newTopic(1);
        send(orders, 0, 1, change("c", null, row(1, "north", 10)));
        send(orders, 1, 2, change("c", null, row(2, "north", 20)));
        ingest(orders).succeeded();
        send(refunds, 0, 1, change("c", null, row(1, "south", -5)));
        send(orders, 1, 3, change("c", null, row(3, "north", 30)));
        send(orders, 0, null, change("t", null, null));
        send(orders, 1, 4, change("c", null, row(4, "west", 40)));
        send(orders, 0, 1, change("c", null, row(1, "west", 1)));
        ingest(orders, "--topic", refunds).succeeded();
        assertThat(shops()).containsExactly("south,1,-5", "west,2,41");
        on(orders, "rebuild", "--store", store(), "--topic", refunds).succeeded();
        assertThat(shops()).containsExactly("south,1,-5", "west,2,41");
    }

    @Test
    void withoutAKeyASecondSnapshotStopsIngestUntilARebuildGivesItOne() throws Exception {
        cube("changes: true");
        String topic = kafka.newTopic(1);
        for (int snapshot = 0; snapshot < 2; snapshot++) {
            send(topic, 0, 1, change("r", null, row(1, "north", 10)));
            send(topic, 0, 2, change("r", null, row(2, "north", 20 + snapshot)));
        }
        for (int start = 0; start < 2; start++) {
            CommandResult stopped = ingest(topic);
            assertThat(stopped.exit()).isNotZero();
            assertThat(stopped.err()).contains("partition 0, offset 2", "double", "source.key");
            assertThat(shops()).containsExactly("north,2,30");
        }
        on(topic, "rebuild", "--store", store(), "--cube", cube("changes: true, key: id"))
                .succeeded();
        ingest(topic).succeeded();
        assertThat(shops()).containsExactly("north,2,31");
    }

    @Test
    void aClusterForgetsDeletedExtremesAndEmptiedGroups() throws Exception {
        Path cube = cube("changes: true, key: $key");
        String topic = kafka.newTopic(2);
        String group = kafka.uniqueName("group");
        String figures = "SELECT count(*), min(amount), max(amount), count(DISTINCT shop) FROM sales";
        String top = "SELECT shop, sum(amount) FROM sales GROUP BY shop ORDER BY 2 DESC LIMIT 2";
        List<String> shops = List.of("east", "north", "north", "south", "south", "west", "west");
        for (int id = 0; id < shops.size(); id++) {
            send(topic, id % 2, id, change("c", null, row(id, shops.get(id), 10 * id)));
        }
        try (EmbeddedNode first =
                new EmbeddedNode(topic, cube, directory.resolve("first"), group, 2, kafka.clients())) {
            first.awaitAnswer(figures, "[[7, 0, 60, 4]]");
            send(topic, 0, 0, null);
            try (EmbeddedNode second =
                    new EmbeddedNode(topic, cube, directory.resolve("second"), group, 2, kafka.clients())) {
                second.awaitReplicas(1);
                first.awaitReplicas(1);
                send(topic, 0, 6, change("d", "{'id':6}", null));
                send(topic, 1, 5, change("u", null, row(5, "north", 15)));
                for (EmbeddedNode node : List.of(first, second)) {
                    node.awaitAnswer(figures, "[[5, 10, 40, 2]]");
                    node.awaitAnswer(top, "[[south, 70], [north, 45]]");
                }
            }
        }
    }
}
