package io.cubeforest.cli;

import static io.cubeforest.cli.EmbeddedNode.TOTAL;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Updates, deletes and erasure in a cluster of two nodes. */
class ShardedChangesIT {
    private static final String KEYED = SalesFeed.CUBE_YAML + "keep_events: true\nsource: {key: [id]}";

    private final KafkaFixture kafka = KafkaFixture.shared();

    /** The last amount of each order. */
    private final Map<Integer, Integer> model = new HashMap<>();

    @TempDir
    private Path directory;

    private ProducerRecord<byte[], byte[]> version(SalesFeed feed, int id, Integer amount) {
        model.compute(id, (unused, old) -> amount);
        byte[] value = amount == null
                ? null
                : SalesFeed.json(id % 4 == 0 ? "secret-" + id : "a", amount)
                        .replace("{", "{\"id\": " + id + ", ")
                        .getBytes(UTF_8);
        return new ProducerRecord<>(feed.topic(), String.valueOf(id).getBytes(UTF_8), value);
    }

    private String total() {
        return "[[%d, %d]]"
                .formatted(
                        model.size(), model.values().stream().mapToInt(n -> n).sum());
    }

    @Test
    void followsKeysErasesThroughOneNodeAndRefusesNewPartitions() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 4);
        Files.writeString(feed.cubeFile(), KEYED);
        Random random = new Random(7);
        kafka.send(random.ints(500, 0, 80)
                .mapToObj(id -> version(feed, id, random.nextInt(6) == 0 ? null : random.nextInt(1000)))
                .toList());
        try (EmbeddedNode one = new EmbeddedNode(feed, feed.topic(), 2, kafka.clients());
                EmbeddedNode two = new EmbeddedNode(feed.withStore("two"), feed.topic(), 2, kafka.clients())) {
            SalesFeed.eventually(() -> one.directory.replicas().size() == 1
                    && two.directory.replicas().size() == 1
                    && one.directory.clusterState().addresses().size() == 2);
            two.awaitAnswer(TOTAL, total());

            int before = model.size();
            model.keySet().removeIf(id -> id % 4 == 0);
            List<Object> erase = List.of("erase", "--store", feed.store(), "--where", "shop LIKE 'secret%'");
            assertThat(CommandResult.run(erase).succeeded().out())
                    .contains("%d of %d events match".formatted(before - model.size(), before), "Nothing has changed");
            assertThat(CommandResult.run(erase, "--yes").succeeded().out())
                    .contains("Erased %d events from the cluster".formatted(before - model.size()))
                    .doesNotContain("every node");
            assertThat(two.ask(TOTAL)).isEqualTo(total());
            SalesFeed.eventually(
                    () -> EraseCommandTest.filesWith(directory, "secret-").isEmpty());
            assertThat(ShardsIT.get(two, "/v1/status")).containsOnlyOnce("\"columns\":[\"shop\"]");

            // A replica of all partitions, made from the topic, has the same events.
            SalesFeed later = feed.withStore("later");
            CommandResult.run(
                            kafka.command(feed.topic(), "ingest", "--cube", feed.cubeFile(), "--store", later.store()),
                            List.of("--group", "later", "--shards", 1, "--until-caught-up"))
                    .succeeded();
            assertThat("[[" + later.firstShard().totals().replace(",", ", ") + "]]")
                    .isEqualTo(total());

            kafka.admin()
                    .createPartitions(Map.of(feed.topic(), NewPartitions.increaseTo(5)))
                    .all()
                    .get();
            SalesFeed.eventually(() -> one.directory.groupStatus().orElseThrow().replicas().stream()
                    .allMatch(replica -> replica.detail().contains("from 4 partitions to 5")));
        }
    }
}
