package io.cubeforest.cluster;

import static io.cubeforest.cluster.TestCluster.HOME;
import static io.cubeforest.service.TestStore.SALES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.cubeforest.client.Answers;
import io.cubeforest.client.CubeforestClient;
import io.cubeforest.cube.Level;
import io.cubeforest.rollup.Budget;
import io.cubeforest.service.RandomSales;
import io.cubeforest.service.RandomScans;
import io.cubeforest.service.RandomStatements;
import io.cubeforest.service.TestServer;
import io.cubeforest.service.TestStore;
import io.grpc.Status.Code;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A router's answers, from shards behind real connections. {@code -Dseeds=N} compares more random cubes. */
class RoutedAnswersTest {
    private static final String TOTAL = "SELECT count(*), sum(amount) FROM sales";

    @TempDir
    private Path directory;

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("seeds", 4));
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void answersAsOneStoreOfAllEventsDoes(long seed) throws IOException {
        RandomSales sales = new RandomSales(seed);
        int shards = sales.pick(List.of(2, 3, 5));
        try (TestStore whole = new TestStore(directory.resolve("whole"), sales.cubeFile);
                TestCluster cluster = new TestCluster(directory, shards, sales.cubeFile, TestServer.MEMORY_BYTES)) {
            List<TestCluster.Node> nodes = new ArrayList<>();
            for (int shard = 0; shard < shards; shard++) {
                nodes.add(cluster.start(HOME, shard, shards, sales.cubeFile, shard < 2 ? null : nodes.get(shard - 2)));
            }
            for (int batch = 0; batch < 6; batch++) {
                String[] events = Stream.generate(sales::event)
                        .limit(sales.pick(List.of(1, 20, 150)))
                        .toArray(String[]::new);
                whole.add(events);
                sales.pick(nodes).add(events);
            }
            cluster.awaitLevelWith(nodes);
            String columns = sales.cube.levels().stream().map(Level::name).collect(Collectors.joining(", "));
            RandomStatements statements = new RandomStatements(
                    sales,
                    whole.result(Budget.DEFAULT, "SELECT DISTINCT " + columns + " FROM sales")
                            .rows());
            for (int i = 0; i < 40; i++) {
                String sql = statements.next().sql();
                assertThat(cluster.ask(sql)).as("seed %d: %s", seed, sql).isEqualTo(whole.ask(sql));
            }
        }
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void scansAsOneStoreOfAllEventsDoes(long seed) throws IOException {
        RandomSales sales = new RandomSales(seed);
        RandomScans scans = new RandomScans(sales);
        // The last seed has more groups than fit in memory, and more events than a shard sends without a turn.
        boolean large = seed % 4 == 3;
        try (TestStore whole = new TestStore(directory.resolve("whole"), scans.cubeFile);
                TestCluster cluster =
                        new TestCluster(directory, 2, scans.cubeFile, large ? 3 << 20 : TestServer.MEMORY_BYTES)) {
            List<TestCluster.Node> nodes =
                    List.of(cluster.start(HOME, 0, 2, scans.cubeFile), cluster.start(HOME, 1, 2, scans.cubeFile));
            for (int batch = 0; batch < 4; batch++) {
                String[] events = Stream.generate(scans::event)
                        .limit(large ? 6000 : sales.pick(List.of(1, 20, 150)))
                        .toArray(String[]::new);
                whole.add(events);
                nodes.get(batch % 2).add(events);
            }
            cluster.awaitLevelWith(nodes);
            List<List<Object>> rows =
                    whole.result(Budget.DEFAULT, "SELECT * FROM sales").rows();
            assertThat(cluster.ask("SELECT * FROM sales").split("; ", -1))
                    .hasSameSizeAs(TestStore.text(rows).split("; ", -1));
            List<String> statements = new ArrayList<>(List.of(
                    "SELECT count(DISTINCT ticket), median(amount * units), avg(amount / rate) FROM sales WHERE line > 5",
                    "SELECT count(DISTINCT ticket) FROM sales"));
            Stream.generate(() -> scans.next(rows)).limit(large ? 0 : 40).forEach(statements::add);
            for (String sql : statements) {
                assertThat(cluster.ask(sql)).as("seed %d: %s", seed, sql).isEqualTo(whole.ask(sql));
            }
            assertThat(cluster.ask("EXPLAIN SELECT note FROM sales")).contains("shard 0: (scan)", "shard 1: (scan)");
        }
    }

    @Test
    void plansOverAllShardsAsOverOneStore() throws IOException {
        String cube = SALES + "keep_events: true\n";
        try (TestStore whole = new TestStore(directory.resolve("whole"), cube);
                TestCluster cluster = new TestCluster(directory, 2, cube, TestServer.MEMORY_BYTES)) {
            List<TestCluster.Node> nodes = List.of(cluster.start(HOME, 0, 2, cube), cluster.start(HOME, 1, 2, cube));
            for (int shard = 0; shard < 2; shard++) {
                int own = shard;
                String[] events = IntStream.range(0, 3000)
                        .mapToObj(i -> "2024-0%d-1%d|r%d|p%d|%d|%d.25|%d"
                                .formatted(1 + i % 5, i % 7, i % 3, i % 11, i % 50, 2 * i + own, i % 4))
                        .toArray(String[]::new);
                whole.add(events);
                nodes.get(shard).add(events);
            }
            cluster.awaitLevelWith(nodes);
            for (String sql : List.of(
                    "SELECT date_trunc('month', day), sum(sum(amount - discount)) OVER (ORDER BY min(day)) FROM sales WHERE upper(region) <> 'R1' GROUP BY 1",
                    "SELECT product, year, avg(amount) FROM sales JOIN (SELECT product FROM sales GROUP BY 1 ORDER BY sum(amount) DESC LIMIT 2) t USING (product) GROUP BY 1, 2 ORDER BY 1",
                    "SELECT region, (SELECT count(*) FROM sales WHERE region < s.region) FROM sales s GROUP BY 1 ORDER BY 1",
                    "SELECT floor(amount / 1000), stddev(amount) FROM sales WHERE lower(product) LIKE 'p1%' GROUP BY 1 ORDER BY 1",
                    "SELECT upper(region), amount FROM sales ORDER BY amount DESC LIMIT 3",
                    // These read again while a list of events is being read, and after one was cut short.
                    "SELECT amount, (SELECT max(amount) FROM sales WHERE product = s.product) FROM sales s WHERE amount < 9 ORDER BY 1",
                    "SELECT count(*) FROM (SELECT 1 FROM sales WHERE abs(amount) > 5 LIMIT 2) t UNION ALL SELECT count(*) FROM sales")) {
                assertThat(cluster.ask(sql)).as(sql).isNotEmpty().isEqualTo(whole.ask(sql));
            }
        }
    }

    @Test
    void mergesGroupsBeforeItRanksFiltersOrCountsThem() throws IOException {
        try (TestCluster cluster = twoShards(TestServer.MEMORY_BYTES)) {
            String huge = "6000000000000000000";
            cluster.awaitLevelWith(List.of(
                    cluster.start(HOME, 0, 2, SALES).add("2024-01-01|n|A|1|10|" + huge, "2024-01-01|n|C|2|7"),
                    cluster.start(HOME, 1, 2, SALES).add("2024-01-01|n|C|2|7|" + huge, "2024-01-01|n|B|3|9")));

            assertThat(cluster.ask("SELECT product, sum(amount) FROM sales GROUP BY 1 ORDER BY 2 DESC LIMIT 1"))
                    .isEqualTo("C 14.00");
            assertThat(cluster.ask("SELECT product FROM sales GROUP BY 1 HAVING sum(amount) > 10"))
                    .isEqualTo("C");
            assertThat(cluster.ask("SELECT count(DISTINCT customer), avg(amount), sum(discount) FROM sales"))
                    .isEqualTo("3 8.25000000 12000000000000000000");
            assertThat(cluster.ask("EXPLAIN ANALYZE " + TOTAL)).contains("shard 0: ", "shard 1: ");
            assertThat(cluster.client.query(TOTAL).snapshot().getOffsetsList())
                    .map(at -> at.getPartition() + ":" + at.getNextOffset())
                    .containsExactly("0:2", "1:2");
            assertRefused(cluster, TOTAL + " WHERE month = 'May'", Code.INVALID_ARGUMENT, "cannot compare 'month'");
        }
    }

    @Test
    void gathersMoreGroupsThanFitInMemoryInPasses() throws IOException {
        try (TestCluster cluster = twoShards(2 << 20)) {
            TestCluster.Node first = cluster.start(HOME, 0, 2, SALES).add(customers(0, 20_000));
            cluster.awaitLevelWith(
                    List.of(first, cluster.start(HOME, 1, 2, SALES, first).add(customers(19_998, 40_000))));

            assertThat(cluster.ask("SELECT customer, sum(amount) FROM sales GROUP BY 1 HAVING count(*) > 1"))
                    .isEqualTo("19998 2.00; 19999 2.00");
            assertThat(cluster.ask("SELECT count(DISTINCT customer), count(*) FROM sales"))
                    .isEqualTo("40000 40002");
        }
    }

    @Test
    void failsOverToAReplicaButNeverBackInTime() throws Exception {
        try (TestCluster cluster = twoShards(TestServer.MEMORY_BYTES)) {
            TestCluster.Node lost = cluster.start(HOME, 1, 2, SALES).add(customers(0, 3));
            TestCluster.Node replica = cluster.start("other", 1, 2, SALES).add(customers(0, 2));
            cluster.start("stranger", 1, 2, SALES.replace("Europe/Berlin", "UTC"))
                    .add(customers(0, 9));
            cluster.awaitLevelWith(List.of(cluster.start(HOME, 0, 2, SALES).add(customers(0, 1)), lost));
            assertThat(cluster.ask(TOTAL)).isEqualTo("4 4.00");

            try (Answers watch = cluster.client.watch(CubeforestClient.sql(TOTAL))) {
                assertThat(TestStore.text(watch.next().rows())).isEqualTo("4 4.00");
                lost.kill();
                assertRefused(cluster, TOTAL, Code.UNAVAILABLE, "shard 1");

                replica.add(customers(2, 5));
                assertThat(TestStore.text(watch.next().rows())).isEqualTo("6 6.00");
            }
        }
    }

    @Test
    void aReplicaWithALossOfItsOwnDoesNotStandIn() throws Exception {
        try (TestCluster cluster = twoShards(TestServer.MEMORY_BYTES)) {
            TestCluster.Node replica = cluster.start("other", 1, 2, SALES).add(customers(0, 3));
            cluster.awaitLevelWith(List.of(cluster.start(HOME, 0, 2, SALES).add(customers(0, 1)), replica));
            assertThat(cluster.ask(TOTAL)).isEqualTo("4 4.00");

            replica.acceptGap();
            await().atMost(TestServer.PATIENCE)
                    .untilAsserted(() -> assertRefused(cluster, TOTAL, Code.UNAVAILABLE, "shard 1"));
        }
    }

    @Test
    void addsUpOtherForestsButNotOtherCubes() throws IOException {
        try (TestCluster cluster = twoShards(TestServer.MEMORY_BYTES)) {
            TestCluster.Node first = cluster.start(HOME, 0, 2, SALES).add(customers(0, 1));
            cluster.start(HOME, 1, 2, SALES.replace("scale: 2", "scale: 3")).add(customers(0, 5));
            await().atMost(TestServer.PATIENCE)
                    .untilAsserted(
                            () -> assertRefused(cluster, TOTAL, Code.UNAVAILABLE, "shard 1 has yet to be rebuilt"));

            cluster.awaitLevelWith(List.of(
                    first,
                    cluster.start(HOME, 1, 2, SALES + "forest: {prune: [month]}\n")
                            .add(customers(0, 2))));
            assertThat(cluster.ask(TOTAL)).isEqualTo("3 3.00");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"year", "quarter", "month", "week", "day", "hour"})
    void hidesExpiredDaysThatOnlySomeShardsHaveDropped(String finest) throws IOException {
        String cube =
                "name: sales\nretention: 30d\ndimensions: [{name: time, type: time, levels: [%s]}]\nmeasures: [{name: amount}]\n"
                        .formatted(finest);
        String today = LocalDate.now(ZoneOffset.UTC) + "|1";
        try (TestCluster cluster = new TestCluster(directory, 2, cube, TestServer.MEMORY_BYTES)) {
            cluster.awaitLevelWith(List.of(
                    cluster.start(HOME, 0, 2, cube).add(today, "2020-01-01|8"),
                    cluster.start(HOME, 1, 2, cube).add(today)));

            assertThat(cluster.ask(TOTAL)).isEqualTo("2 2");
        }
    }

    private TestCluster twoShards(long memoryBytes) {
        return new TestCluster(directory, 2, SALES, memoryBytes);
    }

    private static String[] customers(int from, int to) {
        return IntStream.range(from, to)
                .mapToObj(i -> "2024-01-01|north|tea|" + i + "|1")
                .toArray(String[]::new);
    }

    private static void assertRefused(TestCluster cluster, String sql, Code code, String message) {
        assertThatThrownBy(() -> cluster.ask(sql))
                .hasMessageStartingWith(code.name())
                .hasMessageContaining(message);
    }
}
