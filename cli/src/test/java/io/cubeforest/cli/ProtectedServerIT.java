package io.cubeforest.cli;

import static io.cubeforest.cli.CitySales.BY_CITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.client.Credentials;
import io.cubeforest.client.CubeforestClient;
import io.grpc.ManagedChannel;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** One real server with TLS and two tokens. */
class ProtectedServerIT {
    private static final String TOKEN = "the-newer-token-0123";
    private static final String OLDER = "the-older-token-0123";
    private static final String WRONG = "the-wrong-token-0123";

    @TempDir
    static Path directory;

    private static TestCertificate certificate;
    private static CubeforestProcess serve;
    private static String grpc;
    private static String https;
    private static String postgres;
    private static HttpClient http;

    @BeforeAll
    static void start() throws Exception {
        certificate = TestCertificate.create(directory, "RSA", Instant.now().plusSeconds(3600));
        CitySales.store(directory.resolve("store"), "Köln");
        serve = CubeforestProcess.builder()
                .environment(
                        "CUBEFOREST_TOKEN_FILE",
                        Files.write(directory.resolve("tokens"), List.of(TOKEN, OLDER))
                                .toString())
                .start(
                        "serve",
                        "--store",
                        directory.resolve("store"),
                        "--port",
                        0,
                        "--http-port",
                        0,
                        "--pg-port",
                        0,
                        "--tls-cert",
                        certificate.certificate(),
                        "--tls-key",
                        certificate.key());
        Matcher ready = Pattern.compile("gRPC on (\\S+), HTTP on (https://[\\d.:]+), PostgreSQL on ([\\d.:]+)")
                .matcher(serve.awaitReady());
        assertThat(ready.find()).isTrue();
        grpc = ready.group(1);
        https = ready.group(2);
        postgres = ready.group(3);
        http = HttpClient.newBuilder().sslContext(certificate.trusted()).build();
    }

    @AfterAll
    static void stop() throws Exception {
        try (CubeforestProcess process = serve) {
            assertThat(process.terminate()).isZero();
            assertThat(process.err()).isEmpty();
            assertThat(process.out()).doesNotContain("-token-");
        }
    }

    @Test
    void grpcNeedsATokenForAllButHealth() throws Exception {
        Credentials trusting = Credentials.NONE.withTls(certificate.certificate());
        for (String token : List.of(TOKEN, OLDER)) {
            try (CubeforestClient client = CubeforestClient.connect(grpc, trusting.withToken(token))) {
                assertThat(client.query(BY_CITY).rows().get(0)).contains("Köln");
            }
        }
        ManagedChannel anonymous = trusting.channelTo(grpc).build();
        try {
            assertThat(HealthGrpc.newBlockingStub(anonymous)
                            .check(HealthCheckRequest.getDefaultInstance())
                            .getStatus())
                    .isEqualTo(ServingStatus.SERVING);
            CubeforestClient client = CubeforestClient.on(anonymous);
            assertThatThrownBy(client::describe).hasMessageStartingWith("UNAUTHENTICATED");
            assertThatThrownBy(() -> client.watch(CubeforestClient.sql(BY_CITY)).next())
                    .hasMessageStartingWith("UNAUTHENTICATED");
        } finally {
            anonymous.shutdownNow();
        }
    }

    @Test
    void httpNeedsATokenForAllButProbesAndStaticFiles() throws Exception {
        assertThat(send(query(), "bearer " + OLDER).body()).contains("Köln");
        for (String header :
                List.of("", "Bearer", "Bearer " + WRONG, "Bearer " + TOKEN + "4", "Bearer the-newer", TOKEN)) {
            HttpResponse<String> refused = send(query(), header);
            assertThat(refused.statusCode()).as(header).isEqualTo(401);
            assertThat(refused.headers().firstValue("WWW-Authenticate")).contains("Bearer");
            assertThat(refused.body()).contains("unauthenticated").doesNotContain("Köln", "-token-");
        }
        assertThat(send(request("/healthz"), "").statusCode()).isEqualTo(200);
        assertThat(send(request("/readyz"), "").statusCode()).isEqualTo(200);
        assertThat(send(request("/"), "").statusCode()).isNotEqualTo(401);
        assertThat(send(request("/metrics"), "").statusCode()).isEqualTo(401);
        assertThat(send(request("/console/../metrics"), "").body()).doesNotContain("cubeforest_ready");
        assertThat(send(request("/metrics"), "Bearer " + TOKEN).body())
                .contains("cubeforest_ready 1", "status=\"401\"");
    }

    @Test
    void queryTakesATokenAndAnAuthorityAndSaysWhichIsMissing() throws Exception {
        Path authority = certificate.certificate();
        assertThat(ask(TOKEN, "--tls-ca", authority).succeeded().out()).contains("Köln");
        CommandResult wrong = ask(WRONG, "--tls-ca", authority);
        assertThat(wrong.err()).contains("token is wrong", "CUBEFOREST_TOKEN").doesNotContain(WRONG);
        assertThat(wrong.exit()).isEqualTo(2);
        assertThat(ask(TOKEN).err()).contains("whether it needs --tls");
        assertThat(ask(TOKEN, "--tls").err()).contains("its certificate must");
        assertThat(ask(TOKEN, "--tls-ca", TestCertificate.create(directory).certificate())
                        .err())
                .contains("its certificate must");
    }

    @Test
    void postgresNeedsTlsAndATokenAsThePassword() throws Exception {
        String verified = "sslmode=verify-full&sslrootcert=" + certificate.certificate();
        for (String token : List.of(TOKEN, OLDER)) {
            try (Connection connection = connect(token, verified);
                    ResultSet row = connection.createStatement().executeQuery(BY_CITY)) {
                assertThat(row.next()).isTrue();
                assertThat(row.getString("city")).isEqualTo("Köln");
            }
        }
        for (String wrong : List.of(WRONG, TOKEN + "4", "the-newer")) {
            assertThatThrownBy(() -> connect(wrong, verified)).hasFieldOrPropertyWithValue("SQLState", "28P01");
        }
        assertThatThrownBy(() -> connect(TOKEN, "sslmode=disable")).hasMessageContaining("needs TLS");
    }

    @Test
    @EnabledIfSystemProperty(named = "postgres", matches = ".*")
    void psqlGetsInWithAToken() throws Exception {
        String url = "postgresql://anyone@%s/any?sslmode=verify-full&sslrootcert=%s"
                .formatted(postgres, certificate.certificate());
        assertThat(ShellProcess.run(directory, Map.of("PGPASSWORD", OLDER), "psql", "-XAt", url, "-c", BY_CITY)
                        .succeeded()
                        .out())
                .isEqualTo("Köln|-5.00|1\n");
        assertThat(ShellProcess.run(directory, Map.of("PGPASSWORD", WRONG), "psql", "-X", url, "-c", BY_CITY)
                        .err())
                .contains("must be one of the server's tokens");
    }

    private static Connection connect(String password, String options) throws SQLException {
        return DriverManager.getConnection("jdbc:postgresql://" + postgres + "/any?" + options, "anyone", password);
    }

    private static CommandResult ask(String token, Object... flags) {
        return CommandResult.runWith(Map.of("CUBEFOREST_TOKEN", token), "query", "--server", grpc, flags, BY_CITY);
    }

    private static HttpRequest.Builder query() {
        return request("/v1/query").POST(HttpRequest.BodyPublishers.ofString("{\"sql\": \"" + BY_CITY + "\"}"));
    }

    private static HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create(https + path)).timeout(CubeforestProcess.PATIENCE);
    }

    private static HttpResponse<String> send(HttpRequest.Builder request, String authorization) throws Exception {
        if (!authorization.isEmpty()) {
            request.header("Authorization", authorization);
        }
        return http.send(request.build(), HttpResponse.BodyHandlers.ofString());
    }
}
