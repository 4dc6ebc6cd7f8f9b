package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.client.Answer;
import io.cubeforest.client.CubeforestClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Tuning with real processes. */
@Timeout(600)
class TuneIT {
    private static final String CUBE = """
            name: sales
            keep_events: true
            dimensions:
              - {name: time, type: time, field: at, levels: [month, day]}
              - {name: place, levels: [shop]}
              - {name: goods, levels: [sku]}
            measures: [amount]
            forest: %s
            """;
    private static final String BY_SKU = "SELECT sum(amount) FROM sales WHERE shop = 's%d' GROUP BY sku ORDER BY sku";

    @TempDir
    Path directory;

    private static String sale(long n) {
        return "{\"at\": \"2024-03-%02d\", \"shop\": \"s%d\", \"sku\": \"k%d\", \"amount\": %d}"
                .formatted(1 + n % 27, n % 5, n % 7, n);
    }

    private static String[] sales(long start, long end) {
        return LongStream.range(start, end).mapToObj(TuneIT::sale).toArray(String[]::new);
    }

    private static String grpcAddress(CubeforestProcess serve) throws InterruptedException {
        return serve.awaitReady().replaceFirst(".*gRPC on ([^,]+),.*", "$1");
    }

    private static CubeforestProcess serve(SalesFeed feed, Object... flags) throws IOException {
        return CubeforestProcess.start("serve", "--store", feed.store(), "--port", 0, "--http-port", 0, flags);
    }

    /** Asks for a shop's totals, and compares them with a plain sum up to the answer's own offset. */
    private static void check(CubeforestClient client, int shop) {
        Answer answer = client.query(BY_SKU.formatted(shop));
        long events = answer.snapshot().getOffsets(0).getNextOffset();
        assertThat(answer.rows())
                .map(row -> ((Number) row.get(0)).longValue())
                .isEqualTo(LongStream.range(0, 7)
                        .map(sku -> LongStream.range(0, events)
                                .filter(n -> n % 5 == shop && n % 7 == sku)
                                .sum())
                        .boxed()
                        .toList());
    }

    private static String path(CubeforestClient client) {
        return client.query("EXPLAIN " + BY_SKU.formatted(0)).rows().toString();
    }

    private SalesFeed load(String forest, int events) throws IOException {
        SalesFeed feed = SalesFeed.of(directory, "unused");
        Files.writeString(feed.cubeFile(), CUBE.formatted(forest));
        Path file = Files.write(directory.resolve("sales.jsonl"), List.of(sales(0, events)));
        CommandResult.run("load", "--cube", feed.cubeFile(), "--store", feed.store(), file)
                .succeeded();
        return feed;
    }

    @Test
    void answersStayRightWhileAForestIsReplacedBesideIngest() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        Files.writeString(feed.cubeFile(), CUBE.formatted("{trees: [month/day]}"));
        long sent = 20_000;
        feed.sendValues(sales(0, sent));
        try (CubeforestProcess serve = serve(feed);
                CubeforestProcess ingest = CubeforestProcess.start(feed.ingest());
                CubeforestClient client = CubeforestClient.connect(grpcAddress(serve))) {
            feed.awaitAccepted(sent);
            check(client.after(feed.topic(), 0, sent - 1), 0);
            assertThat(path(client)).contains("(scan");
            CommandResult refused = CommandResult.run("tune", "--server", grpcAddress(serve), "--apply");
            assertThat(refused.exit()).isEqualTo(2);
            assertThat(refused.err()).contains("written by hand");

            try (CubeforestProcess tune =
                    CubeforestProcess.start("tune", "--store", feed.store(), "--apply", "--replace-forest")) {
                for (; tune.handle().isAlive(); sent += 7) {
                    feed.sendValues(sales(sent, sent + 7));
                    check(client.after(feed.topic(), 0, sent + 6), (int) (sent % 5));
                }
                assertThat(tune.awaitExit()).as(tune.err()).isZero();
                assertThat(tune.out()).contains("totals by sku where shop", "times as fast", "Switched to the tuned");
            }
            assertThat(ingest.terminate()).isZero();

            feed.sendValues(sales(sent, sent + 100));
            feed.catchUp().succeeded();
            check(client.after(feed.topic(), 0, sent + 99), 1);
            assertThat(path(client)).contains("shop/sku");
        }
    }

    @Test
    void aServerWithNoWriterBesideItTunesAnAutomaticForest() throws Exception {
        SalesFeed feed = load("{auto: true, size_budget: 0}", 20_000);
        // As if a busy day had been recorded.
        Files.writeString(feed.store().resolve("workload"), Instant.now() + "\ntotals\t1e5\t1e8\tby:sku\t0.2:shop\n");
        try (CubeforestProcess serve = serve(feed, "--allow-anonymous");
                CubeforestClient client = CubeforestClient.connect(grpcAddress(serve))) {
            assertThat(CommandResult.run("tune", "--server", grpcAddress(serve), "--apply")
                            .err())
                    .contains("lets anyone ask");
            assertThat(CommandResult.run("tune", "--server", grpcAddress(serve), "--format", "json")
                            .succeeded()
                            .out())
                    .contains("\"path\":\"shop/sku\"", "\"applied\":false");

            serve.awaitOutput("times as fast");

            assertThat(path(client)).contains("shop/sku");
            assertThat(ToolsIT.get(serve.awaitReady().replaceFirst(".*HTTP on ", "") + "/metrics", "none")
                            .body())
                    .contains("cubeforest_tunings_total{outcome=\"changed\"} 1.0");
        }
    }

    @Test
    void aClusterIsTunedThroughANodeWhichThenRestartsWithItsCubeFile() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 2);
        Files.writeString(feed.cubeFile(), CUBE.formatted("{auto: true, size_budget: 0}"));
        KafkaFixture kafka = KafkaFixture.shared();
        kafka.send(IntStream.range(0, 20_000)
                .mapToObj(n -> feed.record(n % 2, sale(n)))
                .toList());
        try (EmbeddedNode node = new EmbeddedNode(feed, feed.topic(), 2, kafka.clients())) {
            node.awaitAnswer(EmbeddedNode.TOTAL, "[[20000, 199990000]]");
            String before = node.ask(BY_SKU.formatted(1));

            assertThat(CommandResult.run("tune", "--server", node.address(), "--apply")
                            .succeeded()
                            .out())
                    .containsPattern("totals by sku where shop +1 ")
                    .contains("Switched to the tuned");

            assertThat(node.ask(BY_SKU.formatted(1))).isEqualTo(before);
        }
        kafka.send(List.of(feed.record(0, sale(1)), feed.record(1, sale(2))));
        try (EmbeddedNode node = new EmbeddedNode(feed, feed.topic(), 2, kafka.clients())) {
            node.awaitAnswer(EmbeddedNode.TOTAL, "[[20002, 199990003]]");
            assertThat(path(node.client)).contains("shop/sku").doesNotContain("(scan");
        }
    }

    @Test
    void withoutQuestionsTheForestStays() throws Exception {
        SalesFeed feed = load("{auto: true}", 100);

        assertThat(CommandResult.run("tune", "--store", feed.store(), "--apply")
                        .succeeded()
                        .out())
                .startsWith("There is nothing to tune for");
        assertThat(CommandResult.run("tune", "--store", feed.store(), "--max-size", "0.5")
                        .exit())
                .isEqualTo(2);
        assertThat(CommandResult.run("tune").err()).contains("either --store or --server");
    }
}
