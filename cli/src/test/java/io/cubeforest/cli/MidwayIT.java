package io.cubeforest.cli;

import static io.cubeforest.cli.EmbeddedNode.TOTAL;
import static io.cubeforest.cli.SalesFeed.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.cluster.shard.Replica;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.ingest.consumer.ReadRange;
import io.cubeforest.ingest.rebuild.Replay;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What turns up after a rebuild or a node has got going. */
@Timeout(300)
class MidwayIT {
    private final KafkaFixture kafka = KafkaFixture.shared();

    @TempDir
    private Path directory;

    @Test
    void aRebuildReadsAPartitionThatIsAddedWhileItRuns() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        feed.send(0, 1, 3);
        feed.catchUp().succeeded();
        CompletableFuture<Boolean> reading = new CompletableFuture<>();
        CompletableFuture<Boolean> added = new CompletableFuture<>();
        Replay replay = new Replay(
                kafka.clients(),
                ReadRange.of(feed.topic()),
                feed.store(),
                cube -> new RecordDecoder(cube, SchemaSources.NONE),
                Replay.Options.DEFAULT,
                new Replay.Listener() {
                    @Override
                    public void advanced(long offsetsRead, long offsetsInAll) {
                        reading.complete(true);
                        added.join();
                    }
                });
        CompletableFuture<Void> rebuilt =
                CompletableFuture.runAsync(() -> replay.rebuild(SalesFeed.CUBE), task -> new Thread(task).start());
        try {
            CompletableFuture.anyOf(reading, rebuilt).get();
            kafka.admin()
                    .createPartitions(Map.of(feed.topic(), NewPartitions.increaseTo(2)))
                    .all()
                    .get();
            feed.send(1, 4, 4);
            feed.catchUp().succeeded();
        } finally {
            added.complete(true);
        }

        rebuilt.get();
        assertThat(feed.totals()).isEqualTo("4,10");
    }

    @Test
    void aNodeReplacesACopyInWhichItMeetsDamage() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        List<ProducerRecord<byte[], byte[]>> sales = IntStream.range(0, 2000)
                .mapToObj(shop -> feed.record(0, SalesFeed.json("shop" + shop, 1)))
                .toList();
        kafka.send(sales);
        feed.catchUp("--shards", 1, "--batch-wait", "1m").succeeded();
        Replica damaged = Replica.in(feed.store()).get(0);
        try (Stream<Path> files = Files.list(damaged.directory())) {
            Path segment = files.filter(file -> file.toString().endsWith(".segment"))
                    .findFirst()
                    .orElseThrow();
            byte[] bytes = Files.readAllBytes(segment);
            bytes[5000] ^= 1; // Among the shops' names, in a page that opening does not read.
            Files.write(segment, bytes);
        }

        try (EmbeddedNode node = new EmbeddedNode(feed, feed.topic(), 1, kafka.clients())) {
            node.awaitAnswer(TOTAL, "[[2000, 2000]]");
            assertThat(node.ask("SELECT max(shop) FROM sales")).contains("is damaged");
            kafka.send(sales);

            node.awaitAnswer("SELECT count(*), max(shop) FROM sales", "[[4000, shop999]]");
            eventually(() -> !Files.exists(damaged.directory()));
        }
    }

    @Test
    void aNodeAcceptsNoGapInAShardThatComesToItLater() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 2);
        SalesFeed tolerant = feed.withStore("tolerant");
        feed.send(0, 1, 3);
        feed.send(1, 1, 3);
        NodeDirectory heir = new NodeDirectory(tolerant.store());
        try (CubeforestProcess ingest = CubeforestProcess.start(tolerant.ingest("--shards", 2, "--accept-gaps"))) {
            eventually(() -> heir.replicas().size() == 2);
            try (EmbeddedNode other = new EmbeddedNode(feed, feed.topic(), 2, kafka.clients())) {
                other.awaitReplicas(1);
                eventually(() -> heir.replicas().size() == 1);
                RecordsToDelete expired = RecordsToDelete.beforeOffset(2);
                kafka.admin()
                        .deleteRecords(Map.of(
                                new TopicPartition(feed.topic(), 0),
                                expired,
                                new TopicPartition(feed.topic(), 1),
                                expired))
                        .all()
                        .get();
            }

            eventually(() -> heir.replicas().size() == 2
                    || heir.groupStatus().orElseThrow().replicas().stream()
                            .map(ClusterState.ReplicaStatus::state)
                            .anyMatch("stuck"::equals));
            assertThat(heir.replicas()).hasSize(1);
        }
    }
}
