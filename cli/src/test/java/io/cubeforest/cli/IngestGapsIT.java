package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.cubeforest.cli.dev.DevBroker;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.Position;
import io.cubeforest.store.StoreWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.Uuid;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A topic that stops agreeing with the store. */
@Timeout(300)
class IngestGapsIT {
    private final KafkaFixture kafka = KafkaFixture.shared();

    @TempDir
    Path directory;

    @ParameterizedTest
    @ValueSource(ints = {3, 30})
    void stopsAtATopicThatWasMadeAgainShorterOrLonger(int length) throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        feed.send(0, 1, 10);
        feed.catchUp().succeeded();
        delete(feed);
        makeAgain(feed, length);

        CommandResult refused = feed.catchUp();
        assertThat(refused.exit()).isEqualTo(1);
        assertThat(refused.err()).contains("deleted and made again", "--accept-gaps");
        assertThat(feed.totals()).isEqualTo("10,55");

        feed.catchUp("--accept-gaps").succeeded();
        assertThat(feed.totals()).isEqualTo((10 + length) + "," + (55 + length * (length + 1) / 2));
    }

    @Test
    void countsNothingFromATopicThatIsMadeAgainWhileItReads() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        try (RunningIngest ingest = new RunningIngest(feed)) {
            feed.send(0, 1, 10);
            feed.awaitAccepted(10);
            delete(feed);
            makeAgain(feed, 30);

            assertThat(ingest.awaitFailure()).contains("deleted");
        }
        assertThat(feed.totals()).isEqualTo("10,55");
    }

    @Test
    void aStoreFromBrokersWithoutTopicIdsGoesOnAfterTheirUpgrade() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        feed.send(0, 1, 10);
        feed.catchUp().succeeded();
        forgetTopicId(feed);
        CommandResult.run((Object) kafka.command(feed.topic(), "rebuild", "--store", feed.store()))
                .succeeded();
        assertThat(feed.totals()).isEqualTo("10,55");

        forgetTopicId(feed);
        feed.send(0, 11, 15);
        feed.catchUp().succeeded();
        assertThat(feed.totals()).isEqualTo("15,120");

        delete(feed);
        makeAgain(feed, 30);
        assertThat(feed.catchUp().err()).contains("deleted and made again");
    }

    private static void forgetTopicId(SalesFeed feed) {
        try (StoreWriter store = StoreWriter.open(feed.store())) {
            Position at = store.progress().positions().get(0);
            store.commit(store.progress()
                    .withPositions(List.of(new Position(
                            at.topic(), Uuid.ZERO_UUID.toString(), 0, at.nextOffset(), at.leaderEpoch()))));
        }
    }

    @Test
    void stopsAtADeletedTopic() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        try (RunningIngest ingest = new RunningIngest(feed)) {
            delete(feed);

            assertThat(ingest.awaitFailure()).contains("it was deleted");
        }
    }

    @Test
    void namesOffsetsThatExpiredUnreadAndRemembersThemOnceAccepted() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        feed.send(0, 1, 50);
        feed.catchUp().succeeded();
        feed.send(0, 51, 80);
        feed.expireBefore(70);

        CommandResult refused = feed.catchUp();
        assertThat(refused.exit()).isEqualTo(1);
        assertThat(refused.err()).contains("partition 0: offsets 50 to 69 were removed");
        assertThat(feed.totals()).isEqualTo("50,1275");

        feed.catchUp("--accept-gaps").succeeded();
        feed.catchUp().succeeded();
        assertThat(feed.totals()).isEqualTo("60,2030");
        assertThat(feed.progress().gaps())
                .extracting(Gap::start, Gap::endExclusive)
                .containsExactly(tuple(50L, 70L));

        SalesFeed newcomer = feed.withStore("newcomer");
        newcomer.catchUp().succeeded();
        assertThat(newcomer.totals()).isEqualTo("10,755");
    }

    @Test
    void outlivesABrokersRestartButStopsAtATruncatedLogThatHasGrownAgain() throws Exception {
        SalesFeed feed = SalesFeed.of(directory, "sales");
        Path data = directory.resolve("broker");
        DevBroker broker = DevBroker.start(data, 0);
        KafkaClients clients = KafkaClients.of(broker.bootstrapServers());
        try {
            try (RunningIngest ingest = new RunningIngest(clients, feed.topic(), feed::store)) {
                send(clients, feed.sales(0, 1, 5));
                feed.awaitAccepted(5);
                broker.close();
                // Ingest gives way even while Kafka is away.
                CommandResult.run("rebuild", "--store", feed.store(), "--from-store")
                        .succeeded();
                CommandResult.run("rebuild", "--store", feed.store(), "--from-store")
                        .succeeded();
                broker = DevBroker.start(data, broker.port());
                send(clients, feed.sales(0, 6, 10));
                feed.awaitAccepted(10);
                assertThat(feed.totals()).isEqualTo("10,55");

                Path log = data.resolve("sales-0").resolve("0".repeat(20) + ".log");
                byte[] synced = Files.readAllBytes(log);
                send(clients, feed.sales(0, 11, 15));
                feed.awaitAccepted(15);
                broker.close();
                loseUnsyncedEnd(log, synced);
                broker = DevBroker.start(data, broker.port());
                send(clients, feed.sales(0, 101, 110));

                assertThat(ingest.awaitFailure()).contains("truncated", "offsets 10 to 14");
            }
            Object[] ingest = {
                "ingest", "--cube", feed.cubeFile(), "--store", feed.store(), "--topic", "sales", "--until-caught-up"
            };
            assertThat(CommandResult.run(ingest, "--bootstrap-server", broker.bootstrapServers())
                            .err())
                    .contains("truncated", "offsets 10 to 14");
            assertThat(feed.totals()).isEqualTo("15,120");

            CommandResult.run(ingest, "--bootstrap-server", broker.bootstrapServers(), "--accept-gaps")
                    .succeeded();
            assertThat(feed.totals()).isEqualTo("25,1175");
        } finally {
            broker.close();
        }
    }

    static void loseUnsyncedEnd(Path log, byte[] synced) throws IOException {
        Files.write(log, synced);
        try (Stream<Path> files = Files.list(log.getParent())) {
            for (Path file : files.toList()) {
                if (file.toString().matches(".*(index|snapshot)")) {
                    Files.delete(file);
                }
            }
        }
    }

    private static void send(KafkaClients clients, List<ProducerRecord<byte[], byte[]>> records) throws Exception {
        try (Producer<byte[], byte[]> producer = clients.producer(Map.of())) {
            KafkaFixture.send(producer, records);
        }
    }

    private void delete(SalesFeed feed) throws Exception {
        kafka.admin().deleteTopics(List.of(feed.topic())).all().get();
        SalesFeed.eventually(() -> !kafka.admin().listTopics().names().get().contains(feed.topic()));
    }

    private void makeAgain(SalesFeed feed, int length) throws Exception {
        try (TopicAdmin topics = kafka.clients().topics()) {
            topics.createIfAbsent(feed.topic(), 1, Map.of());
        }
        send(kafka.clients(), feed.sales(0, 1, length));
    }
}
