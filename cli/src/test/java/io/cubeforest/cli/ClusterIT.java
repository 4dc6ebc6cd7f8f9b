package io.cubeforest.cli;

import static io.cubeforest.cli.SalesFeed.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.client.Answer;
import io.cubeforest.client.Credentials;
import io.cubeforest.client.CubeforestClient;
import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.shard.NodeDirectory;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Utils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.AfterTestExecutionCallback;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Three nodes of two real processes each, with TLS and a token, come and go while events and queries flow. */
class ClusterIT {
    private static final int PARTITIONS = 6;
    private static final int SHARDS = 3;
    private static final String TOKEN = "a-token-that-all-the-nodes-share";
    // The total is a roll-up of its own, so it shows whether both saw the same snapshots.
    private static final String SQL =
            "SELECT shop, count(*), sum(amount), max(amount) FROM sales GROUP BY ROLLUP(shop) ORDER BY shop";

    @TempDir
    private Path directory;

    private final List<Node> nodes = new CopyOnWriteArrayList<>();
    private final AtomicInteger sent = new AtomicInteger();
    private final AtomicInteger checked = new AtomicInteger();
    private final ScheduledExecutorService traffic = Executors.newScheduledThreadPool(2);
    private final List<Future<?>> flows = new ArrayList<>();
    private SalesFeed feed;
    private TestCertificate tls;

    @RegisterExtension
    final AfterTestExecutionCallback explainFailure = test -> test.getExecutionException()
            .ifPresent(failure -> nodes.forEach(node -> failure.addSuppressed(new AssertionError(node.describe()))));

    private final class Node {
        final Path store;
        final CubeforestProcess ingest;
        final CubeforestProcess serve;
        final String address;
        final CubeforestClient client;
        volatile boolean up = true;
        long lastSnapshot;
        private String lastLogs;

        Node(String name) throws Exception {
            store = directory.resolve(name);
            List<Object> flags = List.of(
                    "--token-file",
                    directory.resolve("token"),
                    "--tls-cert",
                    tls.certificate(),
                    "--tls-key",
                    tls.key(),
                    "--tls-ca",
                    tls.certificate());
            ingest = CubeforestProcess.start(
                    feed.withStore(name)
                            .ingest("--shards", SHARDS, "--kafka-config", directory.resolve("kafka.properties")),
                    flags);
            serve = CubeforestProcess.start(
                    KafkaFixture.shared()
                            .command(
                                    feed.topic(),
                                    "serve",
                                    "--store",
                                    store,
                                    "--group",
                                    feed.topic(),
                                    "--port",
                                    0,
                                    "--http-port",
                                    0,
                                    "--pg-port",
                                    0),
                    flags);
            try {
                ingest.awaitReady();
                address = serve.awaitReady().replaceFirst(".*gRPC on ([^,]+),.*", "$1");
            } catch (AssertionError e) {
                stop();
                throw e;
            }
            client = CubeforestClient.connect(
                    address, Credentials.NONE.withTls(tls.certificate()).withToken(TOKEN));
            nodes.add(this);
        }

        int replicas() {
            return new NodeDirectory(store).replicas().size();
        }

        List<ClusterState.ReplicaStatus> statuses() {
            return new NodeDirectory(store)
                    .groupStatus()
                    .map(NodeDirectory.GroupStatus::replicas)
                    .orElse(List.of());
        }

        String describe() {
            return "--- %s on %s has %s, and sees %s%n%s"
                    .formatted(store.getFileName(), address, new NodeDirectory(store).replicas(), statuses(), logs());
        }

        private String logs() {
            return lastLogs != null ? lastLogs : "ingest:%n%sserve:%n%s".formatted(ingest.err(), serve.err());
        }

        void signal(String name) throws Exception {
            assertThat(new ProcessBuilder(
                                    "kill",
                                    "-" + name,
                                    "" + ingest.handle().pid(),
                                    "" + serve.handle().pid())
                            .start()
                            .waitFor())
                    .isZero();
        }

        void stop() throws IOException {
            lastLogs = logs();
            ingest.close();
            serve.close();
        }
    }

    @AfterEach
    void stopAll() throws IOException {
        traffic.shutdownNow();
        for (Node node : nodes) {
            node.client.close();
            node.stop();
        }
    }

    @Test
    void everyAnswerIsTheSumOverItsOffsetsWhileNodesJoinDieAndFreeze() throws Exception {
        feed = SalesFeed.create(directory, PARTITIONS);
        tls = TestCertificate.create(directory);
        Files.writeString(directory.resolve("token"), TOKEN);
        Files.writeString(directory.resolve("kafka.properties"), "consumer.session.timeout.ms=6000\n");
        flows.add(traffic.scheduleWithFixedDelay(this::sendSome, 0, 100, TimeUnit.MILLISECONDS));
        flows.add(traffic.scheduleWithFixedDelay(() -> nodes.forEach(this::check), 0, 50, TimeUnit.MILLISECONDS));
        Node first = new Node("first");
        Node second = new Node("second");
        awaitSettled(() -> first.replicas() > 0 && second.replicas() > 0, first, second);

        Node third = new Node("third");
        awaitSettled(() -> nodes.stream().allMatch(node -> node.replicas() == 1), first, second, third);
        assertThat(third.ingest.err()).contains("going on from the copy on");
        eventually(() -> CommandResult.run("status", "--store", first.store)
                .succeeded()
                .out()
                .matches("(?s).*\\d +" + Pattern.quote(third.address) + " +reading +[\\d,]+\n.*"));
        try (CubeforestClient stranger =
                CubeforestClient.connect(third.address, Credentials.NONE.withTls(tls.certificate()))) {
            assertThatThrownBy(() -> stranger.query(SQL)).hasMessageContaining("UNAUTHENTICATED");
        }

        second.up = false;
        second.stop();
        Utils.delete(second.store.toFile());
        awaitSettled(() -> true, first, third);

        third.up = false;
        third.signal("STOP");
        awaitSettled(() -> first.replicas() == SHARDS, first);

        third.signal("CONT");
        third.up = true;
        // It may get back the very shard that it never stopped reading, so only the group's view shows that it is in.
        awaitSettled(
                () -> {
                    List<ClusterState.ReplicaStatus> statuses = first.statuses();
                    return statuses.size() == SHARDS
                            && statuses.stream()
                                    .allMatch(
                                            held -> held.owner() && held.state().equals("reading"))
                            && statuses.stream().anyMatch(held -> third.address.equals(held.node()));
                },
                first,
                third);

        flows.forEach(flow -> flow.cancel(false));
        traffic.shutdown();
        assertThat(traffic.awaitTermination(CubeforestProcess.PATIENCE.toSeconds(), TimeUnit.SECONDS))
                .isTrue();
        for (Future<?> flow : flows) {
            assertThatThrownBy(flow::get).isInstanceOf(CancellationException.class);
        }
        for (Node node : List.of(first, third)) {
            assertThat(rows(awaitAllSent(node)))
                    .isEqualTo(expected(Collections.nCopies(PARTITIONS, (long) sent.get())));
            assertThat(askAsPostgres(node)).isEqualTo(expected(Collections.nCopies(PARTITIONS, (long) sent.get())));
            assertThat(node.ingest.terminate()).isZero();
            assertThat(node.serve.terminate()).isZero();
            CommandResult.run("verify", "--store", node.store).succeeded();
        }
        assertThat(checked).hasValueGreaterThan(10);
    }

    /** Waits until each shard has one copy, and each of these nodes answers with all that has been sent. */
    private void awaitSettled(Callable<Boolean> also, Node... running) {
        eventually(() -> {
            for (Future<?> flow : flows) {
                if (flow.isDone()) {
                    flow.get();
                }
            }
            return Stream.of(running).mapToInt(Node::replicas).sum() == SHARDS && also.call();
        });
        Stream.of(running).forEach(this::awaitAllSent);
    }

    private Answer awaitAllSent(Node node) {
        CubeforestClient client = node.client;
        int wanted = sent.get();
        for (int partition = 0; partition < PARTITIONS; partition++) {
            client = client.after(feed.topic(), partition, wanted - 1);
        }
        CubeforestClient reader = client;
        AtomicReference<Optional<Answer>> answer = new AtomicReference<>();
        eventually(() -> answer.updateAndGet(unused -> ask(reader)).isPresent());
        assertThat(offsets(answer.get().orElseThrow())).hasSize(PARTITIONS).allMatch(offset -> offset >= wanted);
        return answer.get().orElseThrow();
    }

    /** The sale at offset n of a partition has the amount n + 1, so offsets decide an answer. */
    private void sendSome() {
        int before = sent.get();
        try {
            KafkaFixture.shared()
                    .send(IntStream.range(0, PARTITIONS)
                            .boxed()
                            .flatMap(partition -> feed.sales(partition, before + 1, before + 5).stream())
                            .toList());
        } catch (Exception e) {
            throw new AssertionError(e);
        }
        sent.addAndGet(5);
    }

    private void check(Node node) {
        try {
            (node.up ? ask(node.client.withTimeout(Duration.ofSeconds(10))) : Optional.<Answer>empty())
                    .ifPresent(answer -> {
                        assertThat(answer.snapshot().getId()).isGreaterThanOrEqualTo(node.lastSnapshot);
                        node.lastSnapshot = answer.snapshot().getId();
                        checked.incrementAndGet();
                    });
        } catch (StatusRuntimeException e) {
            if (node.up) {
                throw e;
            }
        }
    }

    /** Returns an answer that is right, or nothing after a clear error. */
    private static Optional<Answer> ask(CubeforestClient client) {
        try {
            Answer answer = client.query(SQL);
            assertThat(rows(answer)).isEqualTo(expected(offsets(answer)));
            return Optional.of(answer);
        } catch (StatusRuntimeException e) {
            if (e.getMessage().matches("(?s)UNAVAILABLE: .*(shard \\d|no shards).*|DEADLINE_EXCEEDED.*")) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** Asks for the same rows as two roll-ups under a union. */
    private static List<String> askAsPostgres(Node node) throws Exception {
        String address = node.serve.awaitReady().replaceFirst(".*PostgreSQL on ([\\d.:]+).*", "$1");
        String totals = "count(*), sum(amount), max(amount) FROM sales";
        List<String> rows = new ArrayList<>();
        try (Connection connection =
                        DriverManager.getConnection("jdbc:postgresql://" + address + "/", "anyone", TOKEN);
                ResultSet row = connection
                        .createStatement()
                        .executeQuery("SELECT shop, %s GROUP BY 1 UNION SELECT NULL, %s ORDER BY 1"
                                .formatted(totals, totals))) {
            while (row.next()) {
                rows.add(Arrays.asList(row.getString(1), row.getLong(2), row.getLong(3), row.getLong(4))
                        .toString());
            }
        }
        return rows;
    }

    private static List<Long> offsets(Answer answer) {
        return answer.snapshot().getOffsetsList().stream()
                .map(offset -> offset.getNextOffset())
                .toList();
    }

    private static List<String> rows(Answer answer) {
        return answer.rows().stream().map(Object::toString).toList();
    }

    private static List<String> expected(List<Long> offsets) {
        List<String> rows = new ArrayList<>();
        long count = 0;
        long sum = 0;
        for (int partition = 0; partition < PARTITIONS; partition++) {
            long n = offsets.get(partition);
            if (n > 0) {
                rows.add("[shop-%d, %d, %d, %d]".formatted(partition, n, n * (n + 1) / 2, n));
            }
            count += n;
            sum += n * (n + 1) / 2;
        }
        rows.add(
                count == 0
                        ? "[null, 0, null, null]"
                        : "[null, %d, %d, %d]".formatted(count, sum, Collections.max(offsets)));
        return rows;
    }
}
