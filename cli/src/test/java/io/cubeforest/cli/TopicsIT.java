package io.cubeforest.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cluster.metadata.TopicSet;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.GroupListing;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Several topics of orders in one store, a cluster and the demo. */
class TopicsIT {
    private static final String BY_TOPIC = "SELECT feed, count(*), sum(amount) FROM sales GROUP BY feed ORDER BY feed";
    private static final String CUBE = """
            name: sales
            source: {each: items, where: "%s"}
            dimensions:
              - {name: time, type: time, field: $timestamp, levels: [day]}
              - {name: place, levels: [{name: feed, field: $topic}]}
            measures: [{name: amount, scale: %d}]
            """;

    private final KafkaFixture kafka = KafkaFixture.shared();
    private final List<String> topics =
            Stream.of(kafka.newTopic(3), kafka.newTopic(3)).sorted().toList();
    private final String a = topics.get(0);
    private final String b = topics.get(1);
    private final long yesterday = System.currentTimeMillis() - 86_400_000;

    @TempDir
    private Path directory;

    private Path cube(String where, int scale) throws IOException {
        return Files.writeString(directory.resolve("cube.yaml"), CUBE.formatted(where, scale));
    }

    /** Sends orders to partitions 0 and 1 in turn. Each has lines of 1, of the amount, and of 0. */
    private void send(String topic, int orders, String amount) throws Exception {
        byte[] order = "{\"items\":[{\"amount\":1},{\"amount\":%s},{\"amount\":0}]}"
                .formatted(amount)
                .getBytes(UTF_8);
        kafka.send(IntStream.range(0, orders)
                .mapToObj(i -> new ProducerRecord<byte[], byte[]>(topic, i % 2, yesterday, null, order))
                .toList());
    }

    private CommandResult onBoth(Object... words) {
        return CommandResult.run((Object) both(words));
    }

    private String[] both(Object... words) {
        return Stream.concat(Arrays.stream(kafka.command(b, words)), Stream.of("--topic", a))
                .toArray(String[]::new);
    }

    private static List<String> ask(Path store, String sql) {
        return CommandResult.run("query", "--store", store, "--format", "csv", sql)
                .succeeded()
                .out()
                .lines()
                .skip(1)
                .toList();
    }

    @Test
    void aStoreGainsATopicAndKeepsBothThroughDeadLettersAndARebuild() throws Exception {
        Path store = directory.resolve("store");
        Object[] ingest = {
            "ingest", "--cube", cube("amount > 0", 0), "--store", store, "--until-caught-up", "--max-rejects", 9
        };
        send(a, 4, "10");
        send(b, 6, "20");
        CommandResult.run((Object) kafka.command(a, ingest)).succeeded();
        assertThat(CommandResult.run((Object) kafka.command(b, ingest)).err()).contains("give both");
        send(a, 1, "0.5");
        send(b, 1, "2.5");

        assertThat(onBoth(ingest).succeeded().err()).contains("12 counted, 2 set aside, 0 tombstones, 6 left out");
        assertThat(ask(store, BY_TOPIC)).containsExactly(a + ",8,44", b + ",12,126");
        assertThat(onBoth("dead-letters", "list").succeeded().out())
                .contains(a + "', partition 0, offset 2", b + "', partition 0, offset 3");
        assertThat(CommandResult.run("status", "--store", store, "--bootstrap-server", kafka.bootstrapServers())
                        .succeeded()
                        .out())
                .contains(
                        a + "/0 at offset 3, lag 0", b + "/0 at offset 4, lag 0", b + "/2 at offset 0", "10 left out");

        // The rebuild counts the two originals, and so neither of their copies.
        onBoth("dead-letters", "resend").succeeded();
        CommandResult.run(
                        "rebuild",
                        "--cube",
                        cube("amount > 1", 1),
                        "--store",
                        store,
                        "--bootstrap-server",
                        kafka.bootstrapServers())
                .succeeded();
        onBoth(ingest).succeeded();

        assertThat(ask(store, BY_TOPIC)).containsExactly(a + ",4,40.0", b + ",7,122.5");
        assertThat(CommandResult.run((Object) kafka.command(a, "rebuild", "--store", store))
                        .err())
                .contains("would lose", "the topic '" + b + "'");
    }

    @Test
    void aDeadLetterThatIsSentAgainKeepsItsTimestamp() throws Exception {
        Path store = directory.resolve("store");
        Object[] ingest = {
            "ingest", "--cube", cube("true", 0), "--store", store, "--until-caught-up", "--max-rejects", 9
        };
        send(a, 1, "1");
        send(b, 1, "\"ERROR\"");
        onBoth(ingest).succeeded();

        onBoth("dead-letters", "resend").succeeded();
        Files.writeString(
                directory.resolve("cube.yaml"), CUBE.formatted("true", 0).replace("{each", "{nulls: [ERROR], each"));
        onBoth(ingest).succeeded();

        assertThat(ask(store, "SELECT count(*), count(DISTINCT day) FROM sales"))
                .containsExactly("6,1");
    }

    @Test
    void aClusterCountsEachTopicOnceWhileItsShardsMove() throws Exception {
        String group = kafka.uniqueName("group");
        String set = new TopicSet(topics).name();
        Path cube = cube("amount > 0", 0);
        send(a, 4, "10");
        send(b, 6, "20");

        try (EmbeddedNode first = new EmbeddedNode(set, cube, directory.resolve("first"), group, 2, kafka.clients())) {
            first.awaitAnswer(BY_TOPIC, "[[" + a + ", 8, 44], [" + b + ", 12, 126]]");
            try (EmbeddedNode second =
                    new EmbeddedNode(set, cube, directory.resolve("second"), group, 2, kafka.clients())) {
                send(a, 2, "10");
                second.awaitReplicas(1);
                first.awaitReplicas(1);
                send(b, 2, "20");

                assertThat(CommandResult.run(
                                        "query",
                                        "--server",
                                        second.address(),
                                        "--format",
                                        "csv",
                                        "--after",
                                        a + ":0:2",
                                        "--after",
                                        a + ":1:2",
                                        "--after",
                                        b + ":0:3",
                                        "--after",
                                        b + ":1:3",
                                        BY_TOPIC)
                                .succeeded()
                                .out()
                                .lines()
                                .skip(1))
                        .containsExactly(a + ",12,66", b + ",16,168");
            }
        }
    }

    @Test
    void theDemoWritesNothingToTheCluster() throws Exception {
        send(a, 4, "10");
        send(b, 1, "\"lots\"");
        send(b, 6, "20");
        Set<String> before = kafka.admin().listTopics().names().get();

        CommandResult demo = onBoth(
                        "demo", "--cube", cube("amount > 0", 0), "--duration", "0s", "--port", 0, "--http-port", 0)
                .succeeded();

        assertThat(demo.out())
                .contains(
                        "With all 20 events, 10 left out by 'where', and without 1 bad record",
                        "126",
                        "in the console");
        assertThat(kafka.admin().listTopics().names().get())
                .filteredOn(name -> !before.contains(name))
                .noneMatch(name -> name.startsWith(a + ".") || name.startsWith(b + "."));
        for (GroupListing group : kafka.admin().listGroups().all().get()) {
            assertThat(kafka.admin()
                            .listConsumerGroupOffsets(group.groupId())
                            .partitionsToOffsetAndMetadata()
                            .get()
                            .keySet())
                    .noneMatch(partition -> topics.contains(partition.topic()));
        }
    }
}
