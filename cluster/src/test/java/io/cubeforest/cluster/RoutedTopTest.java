package io.cubeforest.cluster;

import static io.cubeforest.cluster.TestCluster.HOME;
import static io.cubeforest.service.TestStore.SALES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cubeforest.cluster.node.NodeService;
import io.cubeforest.schemas.node.v1.ReadRequest;
import io.cubeforest.service.TestServer;
import io.cubeforest.service.TestStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a router leaves on the shards. {@code -Dseeds=N} compares more random top tens. */
class RoutedTopTest {
    private static final String TOP = "SELECT customer, sum(amount) FROM sales GROUP BY 1 ORDER BY 2 DESC LIMIT 3";

    @TempDir
    private Path directory;

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("seeds", 3));
    }

    /** The seeds mix even and keyed spreads, ties, negative and null sums, scans, and too little memory for one pass. */
    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void ranksAsOneStoreOfAllEventsDoes(long seed) throws IOException {
        Random random = new Random(seed);
        String cube = SALES + (seed % 3 == 1 ? "keep_events: true\n" : "");
        int spread = pick(random, 2, 1000, 1_000_000_000);
        int negative = pick(random, 0, spread / 2, 2 * spread);
        try (TestStore whole = new TestStore(directory.resolve("whole"), SALES);
                TestCluster cluster =
                        new TestCluster(directory, 3, cube, seed % 3 == 2 ? 200 << 10 : TestServer.MEMORY_BYTES)) {
            List<TestCluster.Node> nodes = new ArrayList<>();
            for (int shard = 0; shard < 3; shard++) {
                int own = shard;
                String[] events = IntStream.range(0, shard == 2 ? pick(random, 1, 100, 2000) : 2500)
                        .map(i -> seed % 2 == 0 ? random.nextInt(1500) : 3 * random.nextInt(500) + own)
                        .mapToObj(customer -> "2024-0%d-01|%s|p%d|%d|%d|%s"
                                .formatted(
                                        1 + random.nextInt(3),
                                        pick(random, "north", "süd", "~"),
                                        customer % 7,
                                        customer,
                                        random.nextInt(spread) - negative,
                                        random.nextInt(3) == 0 ? random.nextLong() : "~"))
                        .toArray(String[]::new);
                whole.add(events);
                nodes.add(cluster.start(HOME, shard, 3, cube, shard > seed % 4 ? nodes.get(shard - 1) : null)
                        .add(events));
            }
            cluster.awaitLevelWith(nodes);

            for (int i = 0; i < 25; i++) {
                String total = pick(random, "sum(amount)", "sum(discount)", "count(*)");
                String keys = pick(random, "customer", "region, customer", "customer, month");
                String sql = "SELECT %s FROM sales GROUP BY %s %s ORDER BY %s DESC %s LIMIT %d OFFSET %d"
                        .formatted(
                                pick(
                                        random,
                                        "DISTINCT " + total,
                                        "customer, " + total,
                                        "customer, max(discount), avg(amount)"),
                                pick(random, keys, keys, "ROLLUP (" + keys + ")"),
                                pick(random, "", "", "HAVING count(*) = 1", "HAVING min(discount) > 0"),
                                total,
                                pick(random, "", "NULLS FIRST", "NULLS LAST"),
                                pick(random, 0, 1, 3, 10, 40),
                                pick(random, 0, 0, 25));
                assertThat(cluster.ask(sql)).as("seed %d: %s", seed, sql).isEqualTo(whole.ask(sql));
            }
        }
    }

    @Test
    void findsAWinnerThatLeadsOnNoShardAndLeavesMostGroupsThere() throws IOException {
        try (TestCluster cluster = new TestCluster(directory, 2, SALES, TestServer.MEMORY_BYTES)) {
            List<TestCluster.Node> nodes = twoShards(cluster);

            assertThat(cluster.ask(TOP)).isEqualTo("-1 2200.00; 1999 1999.00; 11999 1999.00");
            assertThat(nodes).allSatisfy(node -> assertThat(node.groupsSent).hasValueLessThan(400));
        }
    }

    @Test
    void needsOneRoundTripWhereTheNodesHaveTheSameLeaders() throws IOException {
        try (TestCluster cluster = new TestCluster(directory, 3, SALES, TestServer.MEMORY_BYTES)) {
            List<TestCluster.Node> nodes = new ArrayList<>();
            for (int customers : new int[] {3000, 4000, 4200}) {
                nodes.add(cluster.start(HOME, nodes.size(), 3, SALES, nodes.size() == 2 ? nodes.get(1) : null)
                        .add(IntStream.rangeClosed(1, customers)
                                .mapToObj(i -> "2024-01-01|north|tea|" + i + "|" + 6000 / i)
                                .toArray(String[]::new)));
            }
            cluster.awaitLevelWith(nodes);
            assertThat(cluster.ask(TOP)).isEqualTo("1 18000.00; 2 9000.00; 3 6000.00");
            assertThat(nodes.subList(0, 2))
                    .allSatisfy(node -> assertThat(node.messagesSent).hasValue(1));

            // This leader's part on the other node is not among that one's best.
            cluster.awaitLevelWith(List.of(nodes.get(1).add("2024-01-01|north|tea|3000|7000")));
            assertThat(cluster.ask(TOP)).isEqualTo("1 18000.00; 2 9000.00; 3000 7006.00");
        }
    }

    @Test
    void takesAllGroupsFromANodeOfAnEarlierRelease() throws IOException {
        try (TestCluster cluster = new TestCluster(directory, 2, SALES, TestServer.MEMORY_BYTES)) {
            List<TestCluster.Node> nodes = twoShards(cluster);
            for (TestCluster.Node node : nodes) {
                node.batchesReads = false;
                // The router hears of this commit no sooner than of the release.
                cluster.awaitLevelWith(List.of(node.add("2024-01-01|north|tea|0|0")));
                node.beforeRequest = request -> !request.hasRollUp()
                        ? request.toBuilder().clearOpenCopies().build()
                        : ReadRequest.newBuilder()
                                .setRollUp(request.getRollUp().toBuilder()
                                        .clearExtremes()
                                        .clearRanking()
                                        .clearBuckets())
                                .build();
                assertThat(cluster.ask(TOP)).isEqualTo("-1 2200.00; 1999 1999.00; 11999 1999.00");
                assertThat(cluster.ask("SELECT min(discount), max(discount) FROM sales"))
                        .isEqualTo("5 7");
            }
        }
    }

    @Test
    void asksOnlyForTheExtremesThatAreShown() throws IOException {
        try (TestCluster cluster = new TestCluster(directory, 2, SALES, TestServer.MEMORY_BYTES)) {
            TestCluster.Node node = twoShards(cluster).get(0);

            assertThat(cluster.ask("SELECT sum(discount) FROM sales")).isEqualTo("12");
            assertThat(node.lastPartial.getNumbersList()).endsWith(5L, 0L, 0L);
            assertThat(cluster.ask("SELECT max(discount) FROM sales")).isEqualTo("7");
            assertThat(node.lastPartial.getNumbersList()).endsWith(5L, 0L, 5L);
            assertThat(cluster.ask("SELECT abs(min(discount)) FROM sales")).isEqualTo("5");
            assertThat(node.lastPartial.getNumbersList()).endsWith(5L, 5L, 0L);
        }
    }

    @Test
    void startsAgainIfAShardCannotBeOpenedByTheFirstRead() throws IOException {
        try (TestCluster cluster = new TestCluster(directory, 2, SALES, TestServer.MEMORY_BYTES)) {
            TestCluster.Node node = twoShards(cluster).get(0);
            for (String sql : List.of("SELECT count(*) FROM sales", "SELECT 4002 UNION SELECT count(*) FROM sales")) {
                node.beforeRequest = request -> {
                    node.beforeRequest = later -> later;
                    return request.toBuilder().setOpenCopies(0, "gone").build();
                };

                assertThat(cluster.ask(sql)).isEqualTo("4002");
            }
        }
    }

    @Test
    void usesACallAgainOnANewSnapshotAndEndsItOnceIdle() throws IOException {
        try (TestCluster cluster = new TestCluster(directory, 2, SALES, TestServer.MEMORY_BYTES)) {
            List<TestCluster.Node> nodes = twoShards(cluster);
            TestCluster.Node node = nodes.get(0);
            for (int i = 0; i < 20; i++) {
                assertThat(cluster.ask(TOP)).startsWith("-1 2200.00");
            }
            cluster.awaitLevelWith(List.of(node.add("2024-01-01|north|tea|7|5000")));

            assertThat(cluster.ask(TOP)).startsWith("7 5000.00");
            assertThat(node.readsStarted).hasValueLessThan(20);
            await().atMost(TestServer.PATIENCE).until(() -> node.readsEnded.get() == node.readsStarted.get());
        }
    }

    @Test
    void asksTheShardsOfOneNodeInOneMessageUpToALimit() throws IOException {
        int shards = NodeService.COPIES_PER_READ_MAX + 2;
        try (TestCluster cluster = new TestCluster(directory, shards, SALES, TestServer.MEMORY_BYTES)) {
            List<TestCluster.Node> nodes = new ArrayList<>();
            for (int shard = 0; shard < shards; shard++) {
                nodes.add(cluster.start(HOME, shard, shards, SALES, shard == 0 ? null : nodes.get(0))
                        .add("2024-01-01|north|tea|" + shard % 2 + "|" + shard));
            }
            cluster.awaitLevelWith(nodes);
            assertThat(cluster.ask(TOP)).isEqualTo("1 81.00; 0 72.00");
            assertThat(nodes.get(0).messagesSent).hasValue(2);
        }
    }

    private static List<TestCluster.Node> twoShards(TestCluster cluster) throws IOException {
        List<TestCluster.Node> nodes = new ArrayList<>();
        for (int shard = 0; shard < 2; shard++) {
            int first = shard * 10_000;
            nodes.add(cluster.start(HOME, shard, 2, SALES)
                    .add("2024-01-01|north|tea|-1|1100|" + (5 + 2 * shard))
                    .add(IntStream.range(0, 2000)
                            .mapToObj(i -> "2024-01-01|north|tea|" + (first + i) + "|" + (i < 1900 ? i / 100 : i))
                            .toArray(String[]::new)));
        }
        cluster.awaitLevelWith(nodes);
        return nodes;
    }

    @SafeVarargs
    private static <T> T pick(Random random, T... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
