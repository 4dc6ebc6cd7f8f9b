package io.cubeforest.service.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.service.PostgresServer;
import io.cubeforest.service.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real clients do the same with us and with a real PostgreSQL, and must be told the same. */
@PostgresServer.Required
class ClientsTest {
    private static final Path SCRIPTS = Path.of("../interop/postgres").toAbsolutePath();

    @TempDir
    private static Path directory;

    private static Shop shop;
    private static PostgresServer peer;

    @BeforeAll
    static void open() throws Exception {
        shop = new Shop(directory.resolve("store"));
        peer = Shop.startPeer();
    }

    @AfterAll
    static void close() throws IOException {
        shop.close();
        peer.close();
    }

    @Test
    void psql() throws Exception {
        assertThat(sameFromBoth(PostgresServer.program("psql").toString(), "-Xe", "-f", SCRIPTS + "/client.sql"))
                .contains("amount   | numeric(19,2)", "public | sales | table | analyst", "2024-02-29,東京,3,7.00");
    }

    @ParameterizedTest
    @ValueSource(strings = {"psycopg3", "psycopg2", "asyncpg", "odbc", "sqlalchemy", "pandas"})
    void python(String client) throws Exception {
        // Debian's packages are for Debian's Python.
        assertThat(sameFromBoth("/usr/bin/python3", SCRIPTS + "/client.py", client))
                .contains("12345678.85");
    }

    @Test
    @EnabledIfSystemProperty(named = "interop", matches = ".*")
    void nodePostgres() throws Exception {
        assertThat(sameFromBoth("node", SCRIPTS + "/client.js")).contains("12345678.85");
    }

    @ParameterizedTest
    @MethodSource
    void catalogQueries(String sql) throws SQLException {
        try (Connection ours = shop.connect();
                Connection theirs = Shop.connect(peer.port())) {
            assertThat(Shop.ask(ours, sql)).isEqualTo(Shop.ask(theirs, sql));
        }
    }

    static List<String> catalogQueries() throws IOException {
        return Conversation.paragraphs("catalog.sql");
    }

    private static String sameFromBoth(String... command) throws Exception {
        String ours = run(shop.port(), command);
        assertThat(ours).isEqualTo(run(peer.port(), command));
        return ours;
    }

    private static String run(int port, String... command) throws Exception {
        Path output = directory.resolve("output");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile());
        builder.environment().keySet().removeIf(name -> name.startsWith("PG"));
        builder.environment()
                .putAll(Map.of(
                        "PGHOST",
                        "127.0.0.1",
                        "PGPORT",
                        Integer.toString(port),
                        "PGUSER",
                        Shop.USER,
                        "PGDATABASE",
                        Shop.DATABASE,
                        "LC_ALL",
                        "C.UTF-8"));
        Process process = builder.start();
        try {
            assertThat(process.waitFor(TestServer.PATIENCE.toSeconds(), TimeUnit.SECONDS))
                    .isTrue();
            assertThat(process.exitValue()).as(Files.readString(output)).isZero();
            return Files.readString(output);
        } finally {
            process.destroyForcibly();
        }
    }
}
