package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Status, verify and backup. */
@Timeout(300)
class ToolsIT {
    private final KafkaFixture kafka = KafkaFixture.shared();

    @TempDir
    Path directory;

    @Test
    void showsLagFromKafkaOrFromIngestAndWhyIngestStopped() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 2);
        try (Producer<byte[], byte[]> producer = kafka.clients().producer(Map.of("transactional.id", feed.topic()))) {
            producer.initTransactions();
            producer.beginTransaction();
            KafkaFixture.send(producer, feed.sales(1, 1, 3));
            producer.commitTransaction();
            producer.beginTransaction();
            KafkaFixture.send(producer, feed.sales(1, 4, 5));
            producer.abortTransaction();
        }
        SalesFeed.eventually(() -> feed.catchUp().exit() == 0 && feed.storedOffset(1) == 7);
        assertThat(status(feed).at("/partitions/1").toString()).contains("\"offset\":7", "\"lag\":0");
        assertThat(status(feed).at("/ingest/state").asText()).isEqualTo("stopped");

        feed.send(0, 1, 10);
        JsonNode asked = status(feed, (Object) kafka.command(feed.topic()));
        assertThat(asked.get("events").asLong()).isEqualTo(3);
        assertThat(asked.get("lag_source").asText()).isEqualTo("kafka");
        assertThat(asked.findValuesAsText("lag")).containsExactly("10", "10", "0");

        feed.expireBefore(4);
        assertThat(feed.catchUp().exit()).isEqualTo(1);
        assertThat(CommandResult.run("status", "--store", feed.store()).out())
                .contains("failed", "offsets 0 to 3 were removed")
                .doesNotContain("Accepted gap");
        feed.catchUp("--accept-gaps").succeeded();
        assertThat(status(feed).at("/gaps/0/end_exclusive").asLong()).isEqualTo(4);
    }

    @Test
    void backsUpBesideIngestWhichResumesFromTheCopy() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        SalesFeed copy = feed.withStore("copy");
        try (RunningIngest ingest = new RunningIngest(feed)) {
            feed.send(0, 1, 10);
            feed.awaitAccepted(10);
            feed.send(0, 11, 15);
            CommandResult.run("backup", "--store", feed.store(), "--to", copy.store())
                    .succeeded();
            feed.send(0, 16, 20);
        }
        assertThat(copy.progress().accepted()).isBetween(10L, 15L);
        assertThat(CommandResult.run("backup", "--store", feed.store(), "--to", copy.store())
                        .exit())
                .isEqualTo(2);

        copy.catchUp().succeeded();
        assertThat(copy.totals()).isEqualTo("20,210");
    }

    @Test
    void namesADamagedFileOfTheLiveOrThePreviousGeneration() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        feed.send(0, 1, 100);
        feed.catchUp().succeeded();
        CommandResult.run("rebuild", "--store", feed.store(), "--from-store").succeeded();
        assertThat(CommandResult.run("verify", "--store", feed.store())
                        .succeeded()
                        .out())
                .contains("100 events", "previous generation");

        List<Path> files;
        try (Stream<Path> all = Files.list(feed.store())) {
            files = all.filter(file -> file.toFile().length() > 0 && !file.endsWith("heartbeat"))
                    .toList();
        }
        assertThat(files).hasSizeGreaterThanOrEqualTo(4);
        for (Path file : files) {
            flipAByte(file);
            CommandResult damaged = CommandResult.run("verify", "--store", feed.store());
            assertThat(damaged.err()).contains(file.toString());
            assertThat(damaged.exit()).isEqualTo(1);
            flipAByte(file);
        }
    }

    private static void flipAByte(Path file) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        bytes[bytes.length / 2] ^= 1;
        Files.write(file, bytes);
    }

    static JsonNode status(SalesFeed feed, Object... flags) throws IOException {
        return new ObjectMapper()
                .readTree(CommandResult.run("status", "--store", feed.store(), "--format", "json", flags)
                        .succeeded()
                        .out());
    }
}
