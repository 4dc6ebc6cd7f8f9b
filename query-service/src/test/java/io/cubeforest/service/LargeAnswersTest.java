package io.cubeforest.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Answers of many chunks, asked for as proxies do: over HTTP/1.0, or over HTTP/1.1 on a connection that closes. */
class LargeAnswersTest {
    private static final int CUSTOMERS = 20_000;
    private static final String WHOLE = "SELECT customer * 200000000000000 FROM sales GROUP BY customer";
    private static final String FAILS_LATE = "SELECT customer * 500000000000000 FROM sales GROUP BY customer";
    private static final String LAST_CHUNK = "\r\n0\r\n\r\n";

    private static TestStore store;

    private record Response(String head, String body) {}

    @BeforeAll
    static void open(@TempDir Path directory) {
        store = new TestStore(directory).addCustomers(CUSTOMERS, "tea");
    }

    @AfterAll
    static void close() {
        store.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"csv", "json"})
    void withoutChunksAnAnswerHasItsLengthAndAFailureItsStatus(String format) throws Exception {
        try (TestServer server = new TestServer(store.directory)) {
            Response whole = ask(server, "HTTP/1.0", format, WHOLE);
            assertThat(whole.head())
                    .contains(" 200 ", "Content-Length: " + whole.body().length() + "\r\n");
            assertThat(whole.body())
                    .isEqualTo(server.post("?format=" + format, "{\"sql\": \"" + WHOLE + "\"}")
                            .body());

            Response failed = ask(server, "HTTP/1.0", format, FAILS_LATE);
            assertThat(failed.head()).contains(" 400 ");
            assertThat(failed.body()).startsWith("{\"error\"").contains("does not fit");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"csv", "json"})
    void onlyAWholeAnswerHasItsLastChunkOrCountsAsASuccess(String format) throws IOException {
        try (TestServer server = new TestServer(store.directory)) {
            assertThat(ask(server, "HTTP/1.1", format, WHOLE).body()).endsWith(LAST_CHUNK);

            Response failed = ask(server, "HTTP/1.1", format, FAILS_LATE);
            assertThat(failed.head()).contains(" 200 ", "Transfer-Encoding: chunked");
            assertThat(failed.body()).doesNotEndWith(LAST_CHUNK);
            awaitCounted(server, "/v1/query", 200);
            awaitCounted(server, "/v1/query", 400);
        }
    }

    @Test
    void aWatchThatFailsLaterCountsAsAFailure(@TempDir Path directory) throws IOException {
        try (TestStore growing = new TestStore(directory).addCustomers(1, "tea");
                TestServer server = new TestServer(directory);
                Socket socket = send(server, "POST /v1/watch HTTP/1.0", "SELECT DISTINCT customer FROM sales")) {
            assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
                    .endsWith("200");
            growing.addCustomers(10_001, "tea");
            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .contains("event: error");
            awaitCounted(server, "/v1/watch", 400);
        }
    }

    private static void awaitCounted(TestServer server, String call, int status) {
        String line = "cubeforest_requests_seconds_count{call=\"%s\",protocol=\"http\",status=\"%d\"} 1"
                .formatted(call, status);
        await().atMost(TestServer.PATIENCE)
                .until(() -> server.get("/metrics").body().lines().anyMatch(line::equals));
    }

    private static Response ask(TestServer server, String protocol, String format, String sql) throws IOException {
        try (Socket socket = send(server, "POST /v1/query?format=" + format + " " + protocol, sql)) {
            String[] parts = new String(socket.getInputStream().readAllBytes(), UTF_8).split("(?<=\r\n)\r\n", 2);
            return new Response(parts[0], parts[1]);
        }
    }

    /** Writes the request by hand, since Java's client speaks no HTTP/1.0 and keeps its connections. */
    private static Socket send(TestServer server, String request, String sql) throws IOException {
        String body = "{\"sql\": \"" + sql + "\"}";
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.server.httpPort());
        socket.setSoTimeout((int) TestServer.PATIENCE.toMillis());
        socket.getOutputStream()
                .write((request + "\r\nHost: localhost\r\nConnection: close\r\nContent-Length: " + body.length()
                                + "\r\n\r\n" + body)
                        .getBytes(UTF_8));
        return socket;
    }
}
