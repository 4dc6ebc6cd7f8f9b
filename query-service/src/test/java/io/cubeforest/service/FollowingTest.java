package io.cubeforest.service;

import static io.cubeforest.client.CubeforestClient.sql;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.cubeforest.client.Answer;
import io.cubeforest.client.Answers;
import io.cubeforest.schemas.v1.QueryRequest;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A server whose store changes under it. */
@Timeout(180)
class FollowingTest {
    private static final String SALE = "2024-01-01|north|tea|1|1";
    private static final String COUNT = "SELECT count(*) FROM sales";

    @TempDir
    Path directory;

    @Test
    void waitsForAStoreThatIsNotThereYet() throws Exception {
        try (TestServer server = new TestServer(directory.resolve("later"));
                Answers counts = server.client.after("sales", 0, 0).watch(sql(COUNT))) {
            assertThat(server.get("/healthz").statusCode()).isEqualTo(200);
            assertThat(server.get("/readyz").statusCode()).isEqualTo(503);
            assertThat(health(server)).isEqualTo(ServingStatus.NOT_SERVING);
            assertThatThrownBy(() -> server.ask(COUNT)).hasMessageStartingWith("UNAVAILABLE: there is no store");
            try (TestStore store = new TestStore(directory.resolve("later"))) {
                store.add(SALE);
                assertThat(TestStore.text(counts.next().rows())).isEqualTo("1");
                await().atMost(TestServer.PATIENCE).until(() -> health(server) == ServingStatus.SERVING);
                assertThat(server.get("/readyz").statusCode()).isEqualTo(200);
            }
        }
    }

    @Test
    void healthFollowsReadinessWhenTheStoreGoesAndComesBack() throws Exception {
        Path store = directory.resolve("store");
        new TestStore(store).add(SALE).close();
        try (TestServer server = new TestServer(store)) {
            assertThat(health(server)).isEqualTo(ServingStatus.SERVING);

            Files.move(store, directory.resolve("away"));
            await().atMost(TestServer.PATIENCE).until(() -> health(server) == ServingStatus.NOT_SERVING);
            assertThat(server.get("/readyz").statusCode()).isEqualTo(503);

            Files.move(directory.resolve("away"), store);
            await().atMost(TestServer.PATIENCE).until(() -> health(server) == ServingStatus.SERVING);
            assertThat(server.get("/readyz").statusCode()).isEqualTo(200);
        }
    }

    @Test
    void aQueryWaitsForItsOwnWriteUntilItsDeadline() throws Exception {
        try (TestStore store = new TestStore(directory).add(SALE);
                TestServer server = new TestServer(directory)) {
            CompletableFuture<Answer> third = CompletableFuture.supplyAsync(
                    () -> server.client.after("sales", 0, 2).query(COUNT));
            assertThatThrownBy(() -> server.client
                            .after("sales", 0, 1)
                            .withTimeout(Duration.ofMillis(200))
                            .query(COUNT))
                    .hasMessageStartingWith("DEADLINE_EXCEEDED");
            store.add(SALE);
            HttpResponse<String> late = server.post("""
                    {"sql": "DESCRIBE", "timeout_ms": 1000, "min_offsets": [{"topic": "sales", "partition": 1, "next_offset": 7}]}""");
            assertThat(late.statusCode()).isEqualTo(504);
            assertThat(late.body()).contains("partition 1 of 'sales' to reach offset 7; the store is at 0");
            assertThat(third).isNotDone();
            store.add(SALE);
            assertThat(TestStore.text(third.get().rows())).isEqualTo("3");
            assertThat(third.get().snapshot().getOffsets(0).getNextOffset()).isEqualTo(3);
        }
    }

    @Test
    void aWatchSendsOnlyChangesAndEndsWithTheServer() {
        try (TestStore store = new TestStore(directory).add(SALE);
                TestServer server = new TestServer(directory);
                Answers north = server.client.watch(sql(COUNT + " WHERE region = ?", "north"));
                Answers all = server.client.watch(sql(COUNT))) {
            assertThat(TestStore.text(north.next().rows())).isEqualTo("1");
            assertThat(TestStore.text(all.next().rows())).isEqualTo("1");
            store.add("2024-01-01|south|tea|1|1");
            assertThat(TestStore.text(all.next().rows())).isEqualTo("2");
            store.add(SALE);
            assertThat(TestStore.text(north.next().rows())).isEqualTo("2");
            server.server.close();
            assertThatThrownBy(north::next).hasMessage("UNAVAILABLE: the server is stopping");
        }
    }

    @Test
    void aSlowWatcherSkipsToTheNewestResult() {
        int commits = 30;
        QueryRequest wide = sql("SELECT ?, count(*) FROM sales GROUP BY customer", "x".repeat(500_000));
        try (TestStore store = new TestStore(directory).addCustomers(5, "tea");
                TestServer server = new TestServer(directory);
                Answers slow = server.client.watch(wide);
                Answers quick = server.client.watch(sql(COUNT))) {
            quick.next();
            for (int i = 1; i < commits; i++) {
                store.addCustomers(1, "tea");
                quick.next();
            }
            int received = 1;
            while (!slow.next().rows().get(0).get(1).equals((long) commits)) {
                received++;
            }
            assertThat(received).isLessThan(commits / 2);
        }
    }

    @Test
    void watchesAreLimitedInNumberAndSize() {
        try (TestStore store = new TestStore(directory).addCustomers(10_001, "tea");
                TestServer server = new TestServer(store.directory)) {
            assertThatThrownBy(() -> server.client
                            .watch(sql("SELECT DISTINCT customer FROM sales"))
                            .next())
                    .hasMessageContaining("limited to 10,000 rows");
            assertThatThrownBy(() ->
                            server.client.watch(sql("SELECT oops FROM sales")).next())
                    .hasMessageStartingWith("INVALID_ARGUMENT");
            Answers first = server.client.watch(sql(COUNT));
            first.next();
            server.client.watch(sql(COUNT)).next();
            assertThatThrownBy(() -> server.client.watch(sql(COUNT)).next()).hasMessageContaining("2 watches open");
            first.close();
            await().atMost(TestServer.PATIENCE)
                    .ignoreExceptions()
                    .until(() -> server.client.watch(sql(COUNT)).hasNext());
        }
    }

    private static ServingStatus health(TestServer server) {
        return HealthGrpc.newBlockingStub(server.channel)
                .check(HealthCheckRequest.getDefaultInstance())
                .getStatus();
    }
}
