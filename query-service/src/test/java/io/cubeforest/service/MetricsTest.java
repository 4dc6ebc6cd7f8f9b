package io.cubeforest.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MetricsTest {
    private static final String COUNT =
            "cubeforest_requests_seconds_count{call=\"%s\",protocol=\"%s\",status=\"%s\"} %d";
    private static final String QUERY = "cubeforest.v1.QueryService/Query";
    private static final String OFFSET = "cubeforest_snapshot_next_offset{partition=\"0\",topic=\"sales\"} ";

    @Test
    void countsRequestsAndFollowsTheSnapshot(@TempDir Path directory) throws Exception {
        try (TestServer server = new TestServer(directory)) {
            assertThat(server.get("/metrics").body()).contains("cubeforest_ready 0.0", "jvm_memory_used_bytes");
            try (TestStore store = new TestStore(directory).add("2024-01-01|north", "2024-01-02|south")) {
                awaitLines(server, "cubeforest_ready 1.0", OFFSET + "2.0");
                server.ask("SELECT count(*) FROM sales");
                server.ask("SELECT count(*) FROM sales");
                assertThatThrownBy(() -> server.ask("SELECT nothing FROM sales"))
                        .hasMessageStartingWith("INVALID_ARGUMENT");
                server.post("{}");
                server.get("/chosen-by-a-client");
                store.add("2024-01-03|north");
                awaitLines(
                        server,
                        COUNT.formatted(QUERY, "grpc", "OK", 2),
                        COUNT.formatted(QUERY, "grpc", "INVALID_ARGUMENT", 1),
                        COUNT.formatted("/v1/query", "http", "400", 1),
                        COUNT.formatted("other", "http", "404", 1),
                        "cubeforest_snapshot_events 3.0",
                        "cubeforest_snapshot_event_bytes 0.0",
                        OFFSET + "3.0");
            }
        }
    }

    private static void awaitLines(TestServer server, String... lines) {
        await().atMost(TestServer.PATIENCE)
                .untilAsserted(() -> assertThat(server.get("/metrics")
                                .body()
                                .lines()
                                .filter(line -> line.startsWith("cubeforest") && !line.contains("_bucket")))
                        .contains(lines));
    }
}
