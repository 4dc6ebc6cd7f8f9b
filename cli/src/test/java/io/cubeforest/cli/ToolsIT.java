package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Status, verify, backup and ingest's HTTP port. */
@Timeout(300)
class ToolsIT {
    private static final String TOKEN = "a-token-for-this-test-only";
    private static final HttpClient HTTP = HttpClient.newHttpClient();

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
    void servesProbesAndMetricsThatSayWhenIngestWaits() throws Exception {
        SalesFeed feed = SalesFeed.of(directory, kafka.uniqueName("late"));
        try (CubeforestProcess ingest = CubeforestProcess.builder()
                .environment("CUBEFOREST_TOKEN", TOKEN)
                .start(feed.ingest("--http-port", 0))) {
            String url = ingest.awaitReady().replaceFirst(".*HTTP on ", "");
            assertThat(get(url + "/healthz", "none").statusCode()).isEqualTo(200);
            assertThat(get(url + "/readyz", "none").statusCode()).isEqualTo(503);
            assertThat(get(url + "/metrics", "none").statusCode()).isEqualTo(401);
            SalesFeed.eventually(
                    () -> status(feed).at("/ingest/detail").asText().contains("does not exist yet"));

            assertThat(feed.catchUp().err()).contains("another writer");
            assertThat(feed.catchUp("--http-port", URI.create(url).getPort()).err())
                    .contains("cannot listen for HTTP");
            assertThat(status(feed).at("/ingest/state").asText()).isEqualTo("waiting");

            try (TopicAdmin topics = kafka.clients().topics()) {
                topics.createIfAbsent(feed.topic(), 1, Map.of());
            }
            feed.sendValues(SalesFeed.json("a", 1), "{", SalesFeed.json("a", 2));
            List<String> lines = List.of(
                    "cubeforest_ingest_records_total{outcome=\"counted\"} 2.0",
                    "cubeforest_ingest_records_total{outcome=\"rejected\"} 1.0",
                    "cubeforest_ingest_lag{partition=\"0\",topic=\"" + feed.topic() + "\"} 0.0",
                    "cubeforest_ingest_waiting 0.0");
            SalesFeed.eventually(
                    () -> get(url + "/metrics", TOKEN).body().lines().toList().containsAll(lines));
            assertThat(get(url + "/readyz", "none").statusCode()).isEqualTo(200);
            assertThat(ingest.terminate()).isZero();
            assertThat(ingest.err()).contains("rejected partition 0, offset 1", "the JSON is cut off");
        }
    }

    @Test
    void warnsOfAFieldThatNoRecordHasHadAcrossRestarts() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        String misspelled = SalesFeed.json("a", 1).replace("amount", "amuont");
        feed.sendValues("[" + misspelled + "," + misspelled + "]");
        feed.catchUp("--batch-size", 1).succeeded();
        assertThat(status(feed).at("/events").asLong()).isEqualTo(2);
        assertThat(CommandResult.run("status", "--store", feed.store()).out())
                .containsPattern("Warning +no record has had the field 'amount'.*did you mean 'amuont'");

        try (CubeforestProcess ingest = CubeforestProcess.start(feed.ingest("--http-port", 0))) {
            String metrics = ingest.awaitReady().replaceFirst(".*HTTP on ", "") + "/metrics";
            assertThat(get(metrics, "none").body()).contains("cubeforest_ingest_field_warning{field=\"amount\"} 1.0");
            feed.sendValues(SalesFeed.json("a", 1));
            SalesFeed.eventually(() -> status(feed).get("warnings").isEmpty());
            assertThat(get(metrics, "none").body()).doesNotContain("field=\"amount\"");
            assertThat(ingest.terminate()).isZero();
        }
    }

    @Test
    void showsTheLagOfRecordsThatIngestHoldsWithoutAskingKafka() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 2);
        feed.send(1, 1, 7);
        try (CubeforestProcess ingest = CubeforestProcess.start(feed.ingest("--batch-wait", "1h"))) {
            ingest.awaitReady();
            SalesFeed.eventually(() -> status(feed).findValuesAsText("lag").equals(List.of("7", "0", "7")));
            assertThat(ingest.terminate()).isZero();
        }
        assertThat(status(feed).findValuesAsText("lag")).containsExactly("0", "0", "0");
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
    void namesADamagedFileOfEitherGenerationWhichARebuildMends() throws Exception {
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

        for (Path file : files) {
            if (file.toString().endsWith(".segment")) {
                flipAByte(file);
            }
        }
        assertThat(CommandResult.run("verify", "--store", feed.store()).exit()).isEqualTo(1);
        RebuildIT.rebuild(feed).succeeded();
        CommandResult.run("rebuild", "--store", feed.store(), "--discard").succeeded();
        CommandResult.run("verify", "--store", feed.store()).succeeded();
        assertThat(feed.totals()).isEqualTo("100,5050");
    }

    static HttpResponse<String> get(String url, String token) throws IOException, InterruptedException {
        HttpRequest request = HttpRequest.newBuilder(URI.create(url))
                .header("Authorization", "Bearer " + token)
                .build();
        return HTTP.send(request, HttpResponse.BodyHandlers.ofString());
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
