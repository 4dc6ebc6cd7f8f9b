package io.cubeforest.service;

import static io.cubeforest.client.CubeforestClient.sql;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.cubeforest.client.Answers;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.service.engine.Limits;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Large results, and the one turn that the server has for them here. */
@Timeout(180)
class HeavyQueriesTest {
    private static final int CUSTOMERS = 60_000;
    private static final String ALL = "SELECT customer, sum(amount) FROM sales GROUP BY customer";
    private static final String TOP = ALL + " ORDER BY 2 DESC LIMIT 1";

    /** Far more than the network's buffers hold, so a client that stops reading keeps its turn. */
    private static final QueryRequest HUGE = sql("SELECT ? FROM sales GROUP BY customer", "x".repeat(2000));

    private static TestStore store;

    @BeforeAll
    static void open(@TempDir Path directory) {
        store = new TestStore(directory).addCustomers(CUSTOMERS, "tea");
    }

    @AfterAll
    static void close() {
        store.close();
    }

    @Test
    void aLargeResultComesInPiecesAndAPartNeverPassesForTheWhole() throws Exception {
        try (TestServer server = new TestServer(store.directory);
                Answers pages = server.client.stream(sql(ALL))) {
            List<Integer> sizes = new ArrayList<>();
            pages.forEachRemaining(page -> sizes.add(page.rows().size()));
            assertThat(sizes).hasSizeGreaterThan(3);
            assertThat(sizes.stream().mapToInt(Integer::intValue).sum()).isEqualTo(CUSTOMERS);
            String body = server.post("{\"sql\": \"" + ALL + "\"}").body();
            assertThat(new ObjectMapper().readTree(body).get("rows").size()).isEqualTo(CUSTOMERS);

            String overflowsLate = "SELECT customer * 200000000000000 FROM sales GROUP BY customer";
            assertThatThrownBy(() -> server.ask(overflowsLate)).hasMessageContaining("does not fit");
            assertThatThrownBy(() -> server.post("{\"sql\": \"" + overflowsLate + "\"}"))
                    .isInstanceOf(IOException.class);
        }
    }

    @Test
    void pointQueriesPassAHeavyOneAndCancellingItFreesItsTurn() throws Exception {
        try (TestServer server = new TestServer(store.directory)) {
            Answers stalled = server.client.stream(HUGE);
            stalled.next();
            CompletableFuture<String> behind = CompletableFuture.supplyAsync(() -> server.ask(TOP));
            assertThat(server.post("{\"sql\": \"" + TOP + "\", \"timeout_ms\": 300}")
                            .statusCode())
                    .isEqualTo(504);
            for (int customer = 1; customer <= 3; customer++) {
                assertThat(server.ask("SELECT sum(amount) FROM sales WHERE customer = ?", customer))
                        .isEqualTo(customer + ".00");
            }
            assertThat(behind).isNotDone();
            stalled.close();
            assertThat(behind.get()).isEqualTo("59999 59999.00");
        }
    }

    @Test
    void aRequestThatWouldWaitPastTheLimitIsRefusedAtOnce() {
        try (TestServer server = new TestServer(
                        store.directory, new Limits(TestServer.PATIENCE, TestServer.MEMORY_BYTES, 1, 0, 0));
                Answers stalled = server.client.stream(HUGE)) {
            stalled.next();
            assertThatThrownBy(() -> server.ask(TOP)).hasMessageStartingWith("UNAVAILABLE: the server is busy");
            assertThatThrownBy(() -> server.client.after("sales", 0, CUSTOMERS).query(TOP))
                    .hasMessageContaining("busy");
        }
    }

    @Test
    void theServersDeadlineEndsAClientThatStoppedReading() {
        try (TestServer server = new TestServer(
                        store.directory, new Limits(Duration.ofMillis(500), TestServer.MEMORY_BYTES, 1, 8, 0));
                Answers stalled = server.client.stream(HUGE)) {
            // A later request's deadline has passed only once the first one's has.
            assertThatThrownBy(() -> server.client.after("sales", 0, CUSTOMERS).query(TOP))
                    .hasMessageContaining("deadline of 500 ms");
            assertThatThrownBy(() -> stalled.forEachRemaining(page -> {})).hasMessageStartingWith("DEADLINE_EXCEEDED");
        }
    }
}
