package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.cli.dev.Ports;
import io.cubeforest.ingest.consumer.Ingest;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.consumer.ReadRange;
import io.cubeforest.ingest.kafka.KafkaClients;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Real ingest processes that are killed, or whose disk fails. */
@Timeout(600)
class IngestCrashIT {
    private static final int BATCH = 100;
    private static final int PARTITIONS = 3;
    private static final int KILLS = 4;
    private static final int SALES_PER_ROUND = 1000;

    @TempDir
    Path directory;

    /** Ingest that hangs once its third batch is durable and before it can tell the group. */
    static final class HangingIngest {
        private HangingIngest() {}

        public static void main(String[] args) {
            IngestListener hang = new IngestListener() {
                @Override
                public void committed(Commit commit) {
                    if (commit.progress().accepted() == 3 * BATCH) {
                        System.out.println("ready to be killed");
                        new Semaphore(0).acquireUninterruptibly();
                    }
                }
            };
            new Ingest(
                            KafkaClients.of(args[0]),
                            ReadRange.of(args[1]),
                            RunningIngest.sink(args[1], () -> Path.of(args[2])),
                            RunningIngest.settings(args[1], BATCH, Duration.ofHours(1)),
                            hang)
                    .run();
        }
    }

    @Test
    void countsEveryEventOnceAndShowsOnlyWholeBatchesThroughKills() throws Exception {
        long seed = Long.getLong("seed", System.nanoTime());
        Random random = new Random(seed);
        SalesFeed feed = SalesFeed.create(directory, PARTITIONS);
        List<Object> ingest = feed.ingest("--batch-size", BATCH, "--batch-wait", "1h");
        int port = Ports.free();
        AtomicBoolean done = new AtomicBoolean();
        Set<Long> seen = ConcurrentHashMap.newKeySet();
        sendRound(feed, 0);
        try (CubeforestProcess serve = CubeforestProcess.start(
                "serve", "--store", feed.store(), "--port", port, "--http-port", Ports.free())) {
            try (CubeforestProcess hanging = CubeforestProcess.builder()
                    .mainClass(HangingIngest.class)
                    .start(KafkaFixture.shared().bootstrapServers(), feed.topic(), feed.store())) {
                hanging.awaitReady();
                hanging.kill();
            }
            assertThat(feed.progress().accepted()).isEqualTo(3 * BATCH);
            assertThat(feed.groupOffsets()).isLessThan(3 * BATCH);

            serve.awaitReady();
            SalesFeed.eventually(() -> ask(port, "SELECT count(*) FROM sales").exit() == 0);
            FutureTask<Boolean> reader = new FutureTask<>(() -> {
                for (long last = 0; !done.get(); Thread.sleep(5)) {
                    long count = checkedCount(port, seed);
                    assertThat(count).as("seed %d", seed).isGreaterThanOrEqualTo(last);
                    seen.add(count);
                    last = count;
                }
                return true;
            });
            new Thread(reader, "reader").start();
            try {
                for (int round = 1; round <= KILLS; round++) {
                    sendRound(feed, round);
                    long before = feed.progress().accepted();
                    try (CubeforestProcess victim = CubeforestProcess.start(ingest)) {
                        victim.awaitReady();
                        feed.awaitAccepted(before + BATCH);
                        Thread.sleep(random.nextInt(150));
                        victim.kill();
                    }
                    assertThat(feed.groupOffsets())
                            .isLessThanOrEqualTo(feed.progress().accepted());
                }
                CommandResult.run(ingest, "--until-caught-up").succeeded();
                long total = (KILLS + 1L) * SALES_PER_ROUND * PARTITIONS;
                SalesFeed.eventually(() -> reader.isDone() || seen.stream().anyMatch(count -> count >= total));
                assertThat(checkedCount(port, seed)).as("seed %d", seed).isEqualTo(total);
            } finally {
                done.set(true);
                reader.get();
            }
            assertThat(seen).hasSizeGreaterThan(1);
        }
    }

    @Test
    void staysAtTheLastCommitWhileTheDiskRefusesWritesAndThenCatchesUp() throws Exception {
        SalesFeed feed = SalesFeed.create(directory, 1);
        feed.send(0, 1, 10);
        feed.catchUp().succeeded();
        Random random = new Random(1);
        KafkaFixture.shared()
                .send(IntStream.range(0, 10_000)
                        .mapToObj(i -> feed.record(0, SalesFeed.json(Long.toHexString(random.nextLong()), 1)))
                        .toList());

        // A limit on the size of files fails writes as a full disk does, and needs no privileges.
        try (CubeforestProcess limited = CubeforestProcess.builder()
                .through("sh", "-c", "ulimit -S -f 32 && exec \"$@\"", "sh")
                .environment("LC_ALL", "C")
                .start(feed.ingest("--batch-size", 10_000, "--batch-wait", "1h"))) {
            limited.awaitOutput("File too large");
            assertThat(feed.totals()).isEqualTo("10,55");
            assertThat(feed.groupOffsets()).isEqualTo(10);

            if (liftFileLimit(limited)) {
                feed.awaitAccepted(10_010);
            }
            assertThat(limited.terminate()).isZero();
        }
        feed.catchUp().succeeded();
        assertThat(feed.totals()).isEqualTo("10010,10055");
    }

    /** Only Linux can lift a running process's limit. Elsewhere it takes a new process to catch up. */
    private static boolean liftFileLimit(CubeforestProcess process) throws Exception {
        if (Arrays.stream(System.getenv("PATH").split(File.pathSeparator, -1))
                .noneMatch(bin -> Files.isExecutable(Path.of(bin, "prlimit")))) {
            return false;
        }
        String pid = String.valueOf(process.handle().pid());
        assertThat(new ProcessBuilder("prlimit", "--pid", pid, "--fsize=unlimited:")
                        .start()
                        .waitFor())
                .isZero();
        return true;
    }

    private static void sendRound(SalesFeed feed, int round) throws Exception {
        for (int partition = 0; partition < PARTITIONS; partition++) {
            feed.send(partition, round * SALES_PER_ROUND + 1, (round + 1) * SALES_PER_ROUND);
        }
    }

    /** Each shop's amounts are 1, 2, 3 and so on, so a lost or repeated sale shows in its sum. */
    private static long checkedCount(int port, long seed) throws Exception {
        String sql = "SELECT shop, count(*), sum(amount), max(amount) FROM sales GROUP BY shop";
        long total = 0;
        for (JsonNode shop :
                new ObjectMapper().readTree(ask(port, sql).succeeded().out()).get("rows")) {
            long count = shop.get(1).asLong();
            assertThat(List.of(shop.get(2).asLong(), shop.get(3).asLong()))
                    .as("%s with seed %d", shop, seed)
                    .containsExactly(count * (count + 1) / 2, count);
            total += count;
        }
        assertThat(total % BATCH).as("part of a batch, with seed %d", seed).isZero();
        return total;
    }

    private static CommandResult ask(int port, String sql) {
        return CommandResult.run("query", "--server", "127.0.0.1:" + port, "--format", "json", sql);
    }
}
