package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.store.Batch;
import io.cubeforest.store.StoreStatus;
import io.cubeforest.store.StoreWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A cube's retention under the real clock. No event lies near its edge, so midnight may pass. */
@Timeout(600)
class RetentionIT {
    @TempDir
    Path directory;

    @Test
    void ingestDropsLateEventsAndHidesExpiredDaysWithoutRewritingTheStore() throws Exception {
        SalesFeed feed = retaining(100, SalesFeed.create(directory, 1));
        feed.sendValues(daysAgo(1, 1), daysAgo(20, 2), daysAgo(50, 4), daysAgo(200, 8));
        assertThat(feed.catchUp().succeeded().err()).contains("1 of the counted were past the retention");
        assertThat(feed.totals()).isEqualTo("3,7");
        List<Path> segments = segments(feed);

        try (CubeforestProcess ingest =
                CubeforestProcess.start(retaining(30, feed).ingest("--http-port", 0))) {
            String metrics = ingest.awaitReady().replaceFirst(".*HTTP on ", "") + "/metrics";
            assertThat(feed.totals()).isEqualTo("2,3");
            feed.sendValues(daysAgo(0, 16), daysAgo(60, 32));
            SalesFeed.eventually(
                    () -> ToolsIT.get(metrics, "none").body().contains("cubeforest_ingest_expired_total 1.0"));
            assertThat(ingest.terminate()).isZero();
        }
        assertThat(feed.totals()).isEqualTo("3,19");
        assertThat(segments(feed)).containsAll(segments);
        JsonNode status = ToolsIT.status(feed);
        assertThat(status.get("events")).hasToString("3");
        assertThat(status.get("accepted")).hasToString("6");
        assertThat(status.get("expired_on_arrival")).hasToString("2");
        assertThat(LocalDate.parse(status.get("retained_since").asText())).isBetween(day(31), day(30));
        assertThat(CommandResult.run("status", "--store", feed.store()).out())
                .containsPattern("Retention +since 2.*; 2 of the counted came too late");
        CommandResult.run("verify", "--store", feed.store()).succeeded();

        RebuildIT.rebuild(feed).succeeded();
        assertThat(feed.totals()).isEqualTo("3,19");
        RebuildIT.rebuild(retaining(100, feed)).succeeded();
        assertThat(feed.totals()).isEqualTo("5,55");
    }

    @Test
    void anIdleIngestExpiresDaysAndFreesTheirSpace() throws Exception {
        SalesFeed feed = retaining(30, SalesFeed.create(directory, 1));
        feed.sendValues(daysAgo(1, 1));
        feed.catchUp().succeeded();
        // Takes the store back to a day on which the events below were recent.
        Cube cube = CubeFile.read(feed.cubeFile());
        try (StoreWriter writer = StoreWriter.open(feed.store())) {
            writer.keepRetained(Clock.offset(Clock.systemUTC(), Duration.ofDays(-50)));
            Batch batch = new Batch(cube, 1);
            batch.setWallClock(cube.dimensions().get(0), day(50).toEpochDay() * 86_400)
                    .setText(cube.level("shop"), "a")
                    .setUnscaled(cube.measure("amount"), 2)
                    .add();
            writer.append(batch);
            writer.commit(writer.progress());
        }
        assertThat(feed.totals()).isEqualTo("2,3");

        try (CubeforestProcess ingest = CubeforestProcess.start(feed.ingest())) {
            ingest.awaitOutput("dropped the days before");
            assertThat(feed.totals()).isEqualTo("1,1");
            SalesFeed.eventually(() -> segments(feed).size() == 1);
            feed.sendValues(daysAgo(0, 4));
            feed.awaitAccepted(2);
            assertThat(ingest.terminate()).isZero();
        }
        assertThat(feed.totals()).isEqualTo("2,5");
        assertThat(StoreStatus.of(feed.store()).previous()).isEmpty();
    }

    @Test
    void loadSaysHowManyEventsWereTooOld() throws Exception {
        SalesFeed feed = retaining(30, SalesFeed.of(directory, "unused"));
        Path file = Files.write(directory.resolve("sales.jsonl"), List.of(daysAgo(3, 1), daysAgo(90, 2)));

        assertThat(CommandResult.run("load", "--cube", feed.cubeFile(), "--store", feed.store(), file)
                        .succeeded()
                        .out())
                .contains("loaded 2 events", "dropped 1 of them as past the cube's retention of 30d");
        assertThat(feed.totals()).isEqualTo("1,1");
    }

    @Test
    void aClusterAddsUpWhatItsShardsHaveDropped() throws Exception {
        SalesFeed feed = retaining(30, SalesFeed.create(directory, 2));
        KafkaFixture kafka = KafkaFixture.shared();
        kafka.send(List.of(
                feed.record(0, daysAgo(1, 1)),
                feed.record(0, daysAgo(90, 2)),
                feed.record(1, daysAgo(2, 4)),
                feed.record(1, daysAgo(90, 8))));
        try (EmbeddedNode node = new EmbeddedNode(feed, feed.topic(), 2, kafka.clients())) {
            node.awaitAnswer("SELECT count(*), sum(amount) FROM sales", "[[2, 5]]");
            assertThat(ShardsIT.get(node, "/v1/status"))
                    .contains("\"events\":2,", "\"expired_on_arrival\":2,", "\"retained_since\":\"2");
        }
    }

    private static SalesFeed retaining(int days, SalesFeed feed) throws IOException {
        Files.writeString(feed.cubeFile(), "retention: " + days + "d\n" + SalesFeed.CUBE_YAML);
        return feed;
    }

    private static List<Path> segments(SalesFeed feed) throws IOException {
        try (Stream<Path> files = Files.list(feed.store())) {
            return files.filter(file -> file.toString().endsWith(".segment")).toList();
        }
    }

    private static LocalDate day(int daysAgo) {
        return LocalDate.now(ZoneOffset.UTC).minusDays(daysAgo);
    }

    private static String daysAgo(int days, int amount) {
        return SalesFeed.json("a", amount).replaceFirst("2024-03-..", day(days).toString());
    }
}
