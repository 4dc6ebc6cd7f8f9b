package io.cubeforest.cli;

import static io.cubeforest.cli.EmbeddedNode.TOTAL;
import static io.cubeforest.cli.SalesFeed.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.progress.Gap;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Nodes in one JVM on the real broker: what they agree on, where they get a shard from, and how they are rebuilt. */
class ShardsIT {
    private final KafkaFixture kafka = KafkaFixture.shared();

    @TempDir
    private Path directory;

    @Test
    void movesShardsUnderTheNewerGroupProtocol() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 2);
        feed.send(0, 1, 3);
        feed.send(1, 1, 4);
        Path config = Files.writeString(directory.resolve("kafka.properties"), "consumer.group.protocol=consumer\n");
        KafkaClients clients = KafkaClients.of(kafka.bootstrapServers(), config, Map.of());
        try (EmbeddedNode first = new EmbeddedNode(feed, feed.topic(), 2, clients)) {
            first.awaitAnswer(TOTAL, "[[7, 16]]");
            feed.expireBefore(3);
            try (EmbeddedNode second = new EmbeddedNode(feed.withStore("second"), feed.topic(), 2, clients)) {
                first.awaitReplicas(1);
                feed.send(0, 4, 4);
                second.awaitAnswer(TOTAL, "[[8, 20]]");

                assertThat(kafka.admin()
                                .describeConsumerGroups(List.of(feed.topic()))
                                .all()
                                .get()
                                .get(feed.topic())
                                .type())
                        .hasToString("Consumer");
                assertThat(get(second, "/v1/status")).contains("\"shard\":0", "\"shard\":1", "reading");
                assertThat(get(second, "/v1/forest")).contains("month");
            }
        }
    }

    @Test
    void refusesANodeThatDiffers() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 2);
        feed.catchUp("--shards", 2).succeeded();
        SalesFeed other = feed.withStore("other");

        assertRefused(other.catchUp("--shards", 3), "has 2 shards, not 3");
        assertRefused(feed.catchUp(), "belongs to a cluster");
        assertRefused(CommandResult.run("serve", "--store", feed.store()), "give --group");
        assertRefused(CommandResult.run("query", "--store", feed.store(), TOTAL), "only part of a cluster's cube");
        assertRefused(
                CommandResult.run("load", "--cube", feed.cubeFile(), "--store", feed.store(), "sales.csv"), "publish");
        assertThat(CommandResult.run("compact", "--store", feed.store())
                        .succeeded()
                        .out())
                .contains("Shard 0:", "Shard 1:");
        Files.writeString(feed.cubeFile(), SalesFeed.CUBE_YAML.replace("{name: units}", "{name: units, scale: 1}"));
        assertRefused(other.catchUp("--shards", 2), "differs from that of the group", "scale: 1");
        Files.writeString(feed.cubeFile(), SalesFeed.CUBE_YAML + "forest: {prune: [month]}\n");
        assertRefused(other.catchUp("--shards", 2), "differs from that of the group", "prune");
        Files.writeString(feed.cubeFile(), SalesFeed.CUBE_YAML + "retention: 400d\n");
        assertRefused(other.catchUp("--shards", 2), "+ retention: 400d");
        Files.writeString(feed.cubeFile(), SalesFeed.CUBE_YAML + "forest: {max_search_cost: 9}\n");
        assertRefused(other.catchUp("--shards", 2), "cubeforest plan");
    }

    @Test
    void neverServesWhatRetentionHasLeftOfAShardUnlessToldTo() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 2);
        feed.send(0, 1, 3);
        feed.send(1, 1, 2);
        feed.catchUp("--shards", 2).succeeded();
        Path backups = directory.resolve("backups");
        CommandResult.run("backup", "--store", feed.store(), "--to", backups).succeeded();
        Utils.delete(feed.store().toFile());
        feed.send(0, 4, 4);
        feed.expireBefore(2);

        try (EmbeddedNode node = node(feed, feed.topic(), 2)) {
            node.awaitAnswer(TOTAL, "UNAVAILABLE: no complete copy of shard 0 can", "no source is complete");
            assertThat(CommandResult.run("status", "--store", feed.store(), "--format", "json")
                            .succeeded()
                            .out())
                    .contains("\"shard_count\":2");
        }
        assertThat(feed.catchUp("--shards", 2).err())
                .contains("offsets 0 to 1 of partition 0 are no longer in the topic");
        assertThat(CommandResult.run(
                                kafka.command(
                                        feed.topic(),
                                        "ingest",
                                        "--cube",
                                        feed.cubeFile(),
                                        "--store",
                                        directory.resolve("replica")),
                                "--group",
                                "replica-" + feed.topic(),
                                "--shards",
                                1,
                                "--until-caught-up")
                        .err())
                .contains("no source is complete");

        feed.catchUp("--shards", 2, "--restore-from", backups).succeeded();
        assertThat(feed.firstShard().totals()).isEqualTo("4,10");

        SalesFeed lossy = feed.withStore("lossy");
        lossy.catchUp("--shards", 2, "--accept-gaps").succeeded();
        assertThat(lossy.firstShard().totals()).isEqualTo("2,7");
        assertThat(lossy.firstShard().progress().gaps())
                .singleElement()
                .extracting(Gap::start, Gap::endExclusive)
                .containsExactly(0L, 2L);
    }

    @Test
    void replacesADamagedCopyAndSetsItAside() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        feed.send(0, 1, 3);
        feed.catchUp("--shards", 1).succeeded();
        Path damaged = feed.firstShard().store();
        Files.writeString(damaged.resolve("manifest"), "torn");

        feed.catchUp("--shards", 1).succeeded();

        assertThat(feed.firstShard().totals()).isEqualTo("3,6");
        assertThat(damaged.resolveSibling(damaged.getFileName() + ".set-aside")).isDirectory();
    }

    @Test
    void takesNewPartitionsAndFailsOverToAnotherGroup() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        feed.send(0, 1, 3);
        try (EmbeddedNode node = node(feed, feed.topic(), 2)) {
            node.awaitAnswer(TOTAL, "[[3, 6]]");
            kafka.admin()
                    .createPartitions(Map.of(feed.topic(), NewPartitions.increaseTo(3)))
                    .all()
                    .get();
            feed.send(1, 1, 1);
            feed.send(2, 1, 2);
            node.awaitAnswer(TOTAL, "[[6, 10]]");

            feed.expireBefore(3);
            try (EmbeddedNode replica = node(feed.withStore("replica"), "replica-" + feed.topic(), 2)) {
                replica.awaitReplicas(2);
                node.stopIngest();
                feed.send(1, 2, 2);
                node.awaitAnswer(TOTAL, "[[7, 12]]");
            }
        }
    }

    @Test
    void rebuildsNodeByNodeAndCountsResentLettersOnce() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 2);
        SalesFeed other = feed.withStore("other");
        for (int partition = 0; partition < 2; partition++) {
            feed.send(partition, 1, 2);
            kafka.send(List.of(feed.record(partition, SalesFeed.json("a", 1).replace("1}", "0.5}"))));
            feed.send(partition, 3, 3);
        }
        try (EmbeddedNode first = node(feed, feed.topic(), 2);
                EmbeddedNode second = node(other, feed.topic(), 2)) {
            eventually(() -> first.directory.replicas().size() == 1
                    && second.directory.replicas().size() == 1);
            first.awaitAnswer(TOTAL, "[[6, 12]]");
            assertRefused(rebuild(feed, "--keep-since", "2024-03-02"), "retention");

            Files.writeString(
                    feed.cubeFile(), SalesFeed.CUBE_YAML.replace("{name: amount,", "{name: amount, scale: 1,"));
            Set<String> answers = ConcurrentHashMap.newKeySet();
            CompletableFuture<Void> switched = new CompletableFuture<>();
            CompletableFuture<Void> asking = CompletableFuture.runAsync(
                    () -> {
                        while (!switched.isDone()) {
                            answers.add(second.ask(TOTAL));
                            LockSupport.parkNanos(2_000_000);
                        }
                    },
                    task -> new Thread(task).start());
            try {
                rebuild(feed).succeeded();
                eventually(() -> get(second, "/v1/status").contains("\"done\":0.5"));
                assertThat(first.ask(TOTAL)).isEqualTo("[[6, 12]]");
                rebuild(other).succeeded();
                second.awaitAnswer(TOTAL, "[[8, 13.0]]");
            } finally {
                switched.complete(null);
            }
            asking.join();
            assertThat(answers).contains("[[6, 12]]").isSubsetOf("[[6, 12]]", "[[8, 13.0]]");

            feed.deadLetters("resend").succeeded();
            feed.send(0, 10, 10);
            feed.send(1, 10, 10);
            first.awaitAnswer(TOTAL, "[[10, 33.0]]");

            // The other shard's previous generation has the old cube too, but lacks its last sale.
            rollBack(feed).succeeded();
            eventually(() -> get(second, "/v1/status").contains("\"done\":0.5"));
            assertThat(second.ask(TOTAL)).isEqualTo("[[10, 33.0]]");
            feed.send(0, 20, 20);
            feed.send(1, 20, 20);
            second.awaitAnswer(TOTAL, "[[11, 53.0]]");
            rollBack(other).succeeded();
            second.awaitAnswer(TOTAL, "[[10, 72]]");
        }
    }

    @Test
    void shardsThatKeepTheirEventsPlanTheirOwnForests() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 2);
        String unplanned = SalesFeed.CUBE_YAML + "keep_events: true\n";
        String byPair =
                "SELECT count(*), sum(amount) FROM sales WHERE month >= '2024-01' GROUP BY month, shop ORDER BY month, shop";
        Files.writeString(feed.cubeFile(), unplanned);
        feed.send(0, 1, 400);
        feed.send(1, 1, 2);
        SalesFeed single = feed.withStore("single");
        single.catchUp().succeeded();
        String expected = CommandResult.run("query", "--store", single.store(), "--format", "csv", byPair)
                .succeeded()
                .out()
                .lines()
                .skip(1)
                .map(line -> List.of(line.split(",", -1)))
                .toList()
                .toString();

        try (EmbeddedNode node = node(feed, feed.topic(), 2)) {
            node.awaitAnswer(byPair, expected);
            assertThat(node.ask("EXPLAIN " + byPair)).contains("shard 1: (scan").doesNotContain("shard 0: (scan");
            assertThat(get(node, "/v1/forest")).contains("shop");
            assertThat(get(node, "/metrics"))
                    .contains("cubeforest_snapshot_events 402.0")
                    .containsPattern("event_bytes [1-9]");

            Files.writeString(feed.cubeFile(), unplanned.replace("[month, day]", "[year, month, day]"));
            rebuild(feed, "--from-store").succeeded();
            node.awaitAnswer("SELECT year, count(*) FROM sales GROUP BY year", "[[2024, 402]]");
            eventually(() -> !get(node, "/v1/status").contains("yet to be rebuilt"));
            rollBack(feed).succeeded();
            node.awaitAnswer("SELECT year FROM sales GROUP BY year", "INVALID_ARGUMENT");
            eventually(() -> !get(node, "/v1/status").contains("yet to be rebuilt"));
        }
        Files.writeString(feed.cubeFile(), unplanned);
        feed.catchUp("--shards", 2).succeeded();
    }

    private EmbeddedNode node(SalesFeed feed, String group, int shards) {
        return new EmbeddedNode(feed, group, shards, kafka.clients());
    }

    private CommandResult rebuild(SalesFeed feed, Object... flags) {
        return CommandResult.run(
                kafka.command(feed.topic(), "rebuild", "--cube", feed.cubeFile(), "--store", feed.store()), flags);
    }

    private CommandResult rollBack(SalesFeed feed) {
        return CommandResult.run(
                kafka.command(feed.topic(), "rebuild", "--store", feed.store()), "--rollback", "--accept-loss");
    }

    static String get(EmbeddedNode node, String path) throws Exception {
        HttpRequest request = HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + node.httpPort + path))
                .build();
        return HttpClient.newHttpClient()
                .send(request, HttpResponse.BodyHandlers.ofString())
                .body();
    }

    private static void assertRefused(CommandResult result, String... parts) {
        assertThat(result.err()).contains(parts);
        assertThat(result.exit()).isEqualTo(2);
    }
}
