package io.cubeforest.cli;

import static io.cubeforest.cli.EmbeddedNode.TOTAL;
import static io.cubeforest.cli.SalesFeed.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cluster.shard.Replica;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A topic with another history than a store's is never taken for the store's own. */
@Timeout(300)
class HistoryIT {
    private final KafkaFixture kafka = KafkaFixture.shared();

    @TempDir
    private Path directory;

    @Test
    void aMirrorOfTheTopicIsNotAddedByARestartOrARollback() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        SalesFeed mirror = new SalesFeed(kafka.newTopic(1), feed.cubeFile(), feed.store());
        feed.send(0, 1, 3);
        mirror.send(0, 1, 3);
        feed.catchUp().succeeded();
        RebuildIT.rebuild(mirror, "--accept-loss").succeeded();

        CommandResult restart = feed.catchUp();
        assertThat(feed.totals()).isEqualTo("3,6");
        assertThat(restart.err()).contains(mirror.topic(), "--accept-gaps");
        CommandResult rollback = RebuildIT.rebuild(mirror, "--rollback", "--accept-loss");
        assertThat(feed.totals()).isEqualTo("3,6");
        assertThat(rollback.err()).contains(feed.topic());

        SalesFeed sequel = new SalesFeed(kafka.newTopic(1), feed.cubeFile(), feed.store());
        sequel.send(0, 4, 4);
        sequel.catchUp("--accept-gaps").succeeded();
        sequel.catchUp().succeeded();
        assertThat(feed.totals()).isEqualTo("4,10");
    }

    @Test
    void aRefusedRollbackKeepsAGenerationOfLoadedFiles() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        Path file = Files.writeString(directory.resolve("old.csv"), "at,shop,units,amount\n2023-01-05,a,1,100\n");
        CommandResult.run("load", "--cube", feed.cubeFile(), "--store", feed.store(), file)
                .succeeded();
        feed.send(0, 1, 3);
        RebuildIT.rebuild(feed, "--accept-loss").succeeded();
        feed.expireBefore(2);

        assertThat(RebuildIT.rebuild(feed, "--rollback").err()).contains("The store is unchanged");

        CommandResult.run("rebuild", "--store", feed.store(), "--rollback", "--accept-loss")
                .succeeded();
        assertThat(feed.totals()).isEqualTo("1,100");
    }

    @Test
    void aShardIsNotReplayedFromACompactedTopicEvenWhenItsLastCopyIsGone() throws Exception {
        SalesFeed feed = SalesFeed.of(directory, kafka.newTopic(1, Map.of("cleanup.policy", "compact")));
        kafka.send(List.of(new ProducerRecord<>(
                feed.topic(), "k".getBytes(UTF_8), SalesFeed.json("a", 1).getBytes(UTF_8))));
        feed.catchUp("--shards", 1).succeeded();
        Utils.delete(Replica.in(feed.store()).get(0).directory().toFile());

        // The first start also replaces the node's report, which was the last to name the copy.
        for (int start = 0; start < 2; start++) {
            assertThat(feed.catchUp("--shards", 1).err()).contains("no source is complete", "compacted");
        }
    }

    @Test
    void aStaleCopyGoesOnOnlyWhileCompactionHasLeftWhatAnotherCounted() throws Exception {
        SalesFeed feed = SalesFeed.of(
                directory,
                kafka.newTopic(
                        1, Map.of("cleanup.policy", "compact", "min.cleanable.dirty.ratio", "0", "segment.ms", "1")));
        sell(feed, "a", 1);
        feed.catchUp("--shards", 1).succeeded();
        Path backups = directory.resolve("backups");
        CommandResult.run("backup", "--store", feed.store(), "--to", backups).succeeded();
        sell(feed, "b", 2);
        SalesFeed further = feed.withStore("further");
        further.catchUp("--shards", 1, "--restore-from", backups).succeeded();
        sell(feed, "b", 3);
        further.catchUp("--shards", 1).succeeded();
        assertThat(further.firstShard().totals()).isEqualTo("3,6");
        eventually(() -> {
            sell(feed, "roll-" + UUID.randomUUID(), 0);
            return kafka.readAll(feed.topic()).stream().noneMatch(record -> record.offset() == 1);
        });

        String why = "compacted, and of offsets 1 to ";
        assertThat(feed.catchUp("--shards", 1).err()).contains("no source is complete", why);
        assertThat(feed.withStore("restored")
                        .catchUp("--shards", 1, "--restore-from", backups)
                        .err())
                .contains("no source is complete", why);
        further.catchUp("--shards", 1).succeeded();
        assertThat(further.firstShard().totals()).endsWith(",6");

        feed.catchUp("--shards", 1, "--accept-gaps").succeeded();
        assertThat(feed.firstShard().totals()).endsWith(",4");
        assertThat(CommandResult.run("status", "--store", feed.store()).out()).contains("Accepted gap", why);
    }

    @Test
    void groupsFromBeforeAndAfterATopicWasMadeAgainKeepApart() throws Exception {
        SalesFeed feed = SalesFeed.of(directory, kafka.uniqueName("sales"));
        try (EmbeddedNode old = new EmbeddedNode(feed, feed.topic(), 1, kafka.clients())) {
            old.awaitAnswer(TOTAL, "no topic");
            create(feed, 5);
            old.awaitAnswer(TOTAL, "[[5, 15]]");
            old.stopIngest();
            kafka.admin().deleteTopics(List.of(feed.topic())).all().get();
            eventually(() -> !kafka.admin().listTopics().names().get().contains(feed.topic()));
            create(feed, 2);

            try (EmbeddedNode fresh =
                    new EmbeddedNode(feed.withStore("fresh"), "new-" + feed.topic(), 1, kafka.clients())) {
                fresh.awaitReplicas(1);
                fresh.awaitAnswer(TOTAL, "[[");
                assertThat(fresh.ask(TOTAL)).isEqualTo("[[2, 3]]");

                feed.catchUp("--shards", 1, "--accept-gaps").succeeded();
                old.awaitAnswer(TOTAL, "[[7, 18]]");
                assertThat(fresh.ask(TOTAL)).isEqualTo("[[2, 3]]");

                Utils.delete(Replica.in(feed.store()).get(0).directory().toFile());
                assertThat(feed.catchUp("--shards", 1).err()).contains("no source is complete", "made again");
            }
        }
    }

    @Test
    void aGroupWithAnotherShardCountStandsInAsAWhole() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 3);
        for (int partition = 0; partition < 3; partition++) {
            feed.send(partition, 1, 2);
        }
        try (EmbeddedNode node = new EmbeddedNode(feed, feed.topic(), 2, kafka.clients());
                EmbeddedNode replica =
                        new EmbeddedNode(feed.withStore("replica"), "replica-" + feed.topic(), 3, kafka.clients())) {
            node.awaitReplicas(2);
            replica.awaitReplicas(3);
            node.stopIngest();
            feed.send(2, 3, 3);
            Utils.delete(Replica.in(feed.store()).get(1).directory().toFile());

            node.awaitAnswer(TOTAL, "[[7, 12]]");
        }
    }

    private void create(SalesFeed feed, int sales) throws Exception {
        try (TopicAdmin topics = kafka.clients().topics();
                var producer = kafka.clients().producer(Map.of())) {
            topics.createIfAbsent(feed.topic(), 1, Map.of());
            KafkaFixture.send(producer, feed.sales(0, 1, sales));
        }
    }

    private void sell(SalesFeed feed, String key, int amount) throws Exception {
        kafka.send(List.of(new ProducerRecord<>(
                feed.topic(), key.getBytes(UTF_8), SalesFeed.json("a", amount).getBytes(UTF_8))));
    }
}
