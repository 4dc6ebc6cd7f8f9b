package io.cubeforest.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.security.Security;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LoopbackGuardTest {
    private static final String BODY = "{\"sql\": \"SELECT count(*) FROM sales\"}";
    private static final String QUERY = "POST /v1/query";

    @Test
    void aServerWithoutATokenAnswersOnlyItsOwnNamesAndPages(@TempDir Path directory) throws IOException {
        try (TestStore store = new TestStore(directory);
                TestServer server = new TestServer(directory)) {
            for (String host : new String[] {"127.0.0.1:1", "LocalHost", "[::1]:7080", "app.localhost:80"}) {
                assertThat(status(server, QUERY, "Host: " + host)).as(host).isEqualTo(200);
            }
            for (String host :
                    new String[] {"other.invalid", "127.0.0.1.other.invalid", "localhost.other.invalid:7080"}) {
                assertThat(status(server, QUERY, "Host: " + host)).as(host).isEqualTo(403);
                assertThat(status(server, "GET /metrics", "Host: " + host))
                        .as(host)
                        .isEqualTo(403);
            }
            assertThat(status(server, "GET /healthz", "Host: other.invalid")).isEqualTo(200);

            String host = "Host: localhost:7080";
            assertThat(status(server, QUERY, host, "Origin: http://localhost:7080"))
                    .isEqualTo(200);
            assertThat(status(server, QUERY, host, "Sec-Fetch-Site: same-origin"))
                    .isEqualTo(200);
            assertThat(status(server, QUERY, host, "Origin: http://localhost:3000"))
                    .isEqualTo(403);
            assertThat(status(server, QUERY, host, "Origin: null")).isEqualTo(403);
            assertThat(status(server, "GET /metrics", host, "Sec-Fetch-Site: cross-site"))
                    .isEqualTo(403);
            assertThat(status(server, "GET /", host, "Sec-Fetch-Site: cross-site"))
                    .as("a link to the console")
                    .isNotEqualTo(403);
        }
    }

    @Test
    void anAnonymousServerAnswersItsConsoleBehindAProxyButNoOtherPage(@TempDir Path directory) throws IOException {
        String host = "Host: 127.0.0.1:7080";
        String origin = "Origin: http://sales.example.com";
        String json = "Content-Type: application/json";
        try (TestStore store = new TestStore(directory);
                TestServer local = new TestServer(directory);
                TestServer server = new TestServer(directory, Limits.standard(), Security.NONE.allowingAnonymous())) {
            assertThat(status(server, QUERY, host, origin, json)).isEqualTo(200);
            assertThat(status(local, QUERY, host, origin, json)).isEqualTo(403);

            assertThat(status(server, QUERY, host, origin)).isEqualTo(403);
            assertThat(status(server, QUERY, host, origin, "Content-Type: text/plain; a=application/json"))
                    .isEqualTo(403);
            assertThat(status(server, QUERY, host, origin, json, "Sec-Fetch-Site: cross-site"))
                    .isEqualTo(403);
            assertThat(status(server, "OPTIONS /v1/query", host, origin, "Access-Control-Request-Method: POST"))
                    .isEqualTo(403);
        }
    }

    /** Writes the request by hand, since Java's client does not let a caller choose Host. */
    private static int status(TestServer server, String request, String... headers) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.server.httpPort())) {
            socket.setSoTimeout((int) TestServer.PATIENCE.toMillis());
            String text = request + " HTTP/1.1\r\n" + String.join("\r\n", headers) + "\r\nContent-Length: "
                    + BODY.length() + "\r\n\r\n" + BODY;
            socket.getOutputStream().write(text.getBytes(UTF_8));
            String line = new String(socket.getInputStream().readNBytes("HTTP/1.1 200".length()), UTF_8);
            return Integer.parseInt(line.substring("HTTP/1.1 ".length()));
        }
    }
}
