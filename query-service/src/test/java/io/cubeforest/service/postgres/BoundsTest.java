package io.cubeforest.service.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.cubeforest.service.TestServer;
import io.cubeforest.sql.SqlState;
import java.io.IOException;
import java.lang.ref.SoftReference;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What one client may take, and what happens past that. */
class BoundsTest {
    private static final String SLEEP = "Query SELECT pg_sleep(3600)";

    @TempDir
    private Path directory;

    @Test
    void aConnectionPastTheLimitIsRefusedUntilAnotherEnds() throws Exception {
        List<RawClient> clients = new ArrayList<>();
        try (Shop shop = new Shop(directory)) {
            while (clients.size() < Sessions.COUNT_MAX) {
                clients.add(RawClient.open(shop.port()));
            }
            assertThatThrownBy(shop::connect).hasFieldOrPropertyWithValue("SQLState", "53300");
            assertThat(shop.server.get("/metrics").body()).contains("cubeforest_postgres_connections 200");

            clients.get(0).finish();
            RawClient.open(shop.port()).close();
        } finally {
            for (RawClient client : clients) {
                client.close();
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "PREPARE p%d AS SELECT 1, 1000, DEALLOCATE ALL",
        "DECLARE c%d CURSOR FOR SELECT 1, 100, CLOSE ALL",
        "SAVEPOINT s%d, 999, ROLLBACK TO start"
    })
    void aSessionKeepsSoManyOfAKind(String make, int most, String free) throws IOException {
        try (Shop shop = new Shop(directory);
                RawClient client = RawClient.open(shop.port())) {
            client.ask("Query BEGIN; SAVEPOINT start");
            for (int i = 0; i < most; i++) {
                assertThat(client.ask("Query " + make.formatted(i))).doesNotContain("ERROR");
            }
            assertThat(client.ask("Query " + make.formatted(most))).isEqualTo("ERROR 54000; Ready E");
            assertThat(client.ask("Query ROLLBACK TO start; " + free + "; " + make.formatted(most)))
                    .endsWith("Ready T");
        }
    }

    @Test
    void preparedStatementsAreBoundedByTheirSizeToo() throws IOException {
        String large = "SELECT 1 --" + "x".repeat(200_000);
        try (Shop shop = new Shop(directory);
                RawClient client = RawClient.open(shop.port())) {
            for (int i = 0; i < 20; i++) {
                assertThat(client.ask("Parse p" + i + " | " + large, "Sync")).isEqualTo("Parsed; Ready I");
            }
            assertThat(client.ask("Parse more | " + large, "Sync")).isEqualTo("ERROR 54000; Ready I");
            assertThat(client.ask("Query " + large.repeat(2))).isEqualTo("ERROR 54000; Ready I");
        }
    }

    @Test
    void sessionsShareTheRoomForNamedStatementsAndGiveItBack() {
        Semaphore shared = new Semaphore(10);
        List<Registry<Registry.Entry>> sessions = Stream.generate(
                        () -> new Registry<>(shared, "thing", 5, SqlState.UNDEFINED_OBJECT, SqlState.DUPLICATE_CURSOR))
                .limit(2)
                .toList();
        sessions.get(0).add("a", () -> 6);
        assertThatThrownBy(() -> sessions.get(1).add("a", () -> 6)).hasMessageContaining("no room for more things");
        sessions.get(1).add("", () -> 6);

        sessions.forEach(Registry::clear);
        assertThat(shared.availablePermits()).isEqualTo(10);
    }

    @Test
    void aPlanThatWasLetGoForLackOfMemoryIsMadeAgain() throws IOException {
        try (Shop shop = new Shop(directory);
                RawClient client = RawClient.open(shop.port())) {
            client.ask("Query BEGIN; PREPARE total AS SELECT sum(amount) FROM sales WHERE year = $1; SELECT 1");
            client.ask(
                    "Parse count | SELECT count(*) FROM sales WHERE year = $1", "Bind waiting | count | 2024", "Sync");

            SoftReference<Object> witness = new SoftReference<>(new Object());
            int wholeHeap = (int) (Runtime.getRuntime().maxMemory() / Long.BYTES);
            assertThatThrownBy(() -> Arrays.hashCode(new long[wholeHeap])).isInstanceOf(OutOfMemoryError.class);
            assertThat(witness.get()).isNull();

            assertThat(client.ask("Query EXECUTE total(2023)")).contains("(10.50)");
            assertThat(client.ask("Execute waiting", "Sync")).isEqualTo("(5); SELECT 1; Ready T");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"%s", "COPY (%s) TO STDOUT", "BEGIN; DECLARE c CURSOR FOR %s; FETCH c"})
    void aHugeRowIsRefused(String form) throws IOException {
        String row = "SELECT x" + ", x".repeat(1_500) + " FROM repeat('x', 1000000) AS x";
        try (Shop shop = new Shop(directory);
                RawClient client = RawClient.open(shop.port())) {
            assertThat(client.ask("Query " + form.formatted(row))).containsPattern("ERROR 54000; Ready .$");
        }
    }

    @ParameterizedTest
    @CsvSource({"517fffffff, 54000", "51ffffffff, 54000", "5100000003, 08P01", "7e00000004, 08P01"})
    void aMessageThatCannotBeReadEndsItsConnectionBeforeItsBodyArrives(String start, String state) throws IOException {
        try (Shop shop = new Shop(directory);
                RawClient client = RawClient.open(shop.port())) {
            client.send(HexFormat.of().parseHex(start));
            assertThat(client.untilReady()).isEqualTo("FATAL " + state + "; End");
        }
    }

    @Test
    void aSilentOrStalledClientIsDroppedAndAnIdleOneIsNot() throws Exception {
        try (Shop shop = new Shop(directory, Duration.ofSeconds(1));
                RawClient idle = RawClient.open(shop.port());
                RawClient stalled = RawClient.open(shop.port());
                RawClient inTransaction = RawClient.open(shop.port());
                RawClient silent = new RawClient(shop.port())) {
            stalled.send(RawClient.message("Query SELECT repeat('x', 10000) FROM generate_series(1, 100000)"));
            inTransaction.ask("Query SET idle_in_transaction_session_timeout = 100; BEGIN");

            assertThat(silent.next()).isEqualTo("End");
            assertThat(inTransaction.next()).isEqualTo("End");
            await().atMost(TestServer.PATIENCE)
                    .until(() -> idle.ask("Query SELECT count(*) FROM pg_stat_activity")
                            .contains("; (1);"));
        }
    }

    @Test
    void aSessionsTimeoutOnlyShortensTheServers() throws IOException {
        try (Shop shop = new Shop(directory, Duration.ofSeconds(1));
                RawClient client = RawClient.open(shop.port())) {
            client.ask("Query SET statement_timeout = '1d'");
            assertThat(client.ask(SLEEP)).endsWith("ERROR 57014; Ready I");
        }
    }

    @Test
    void aCancelRequestNeedsTheSessionsSecret() throws Exception {
        try (Shop shop = new Shop(directory);
                java.sql.Connection observer = shop.connect();
                RawClient client = new RawClient(shop.port())) {
            client.send(RawClient.startup(3 << 16, "user", "sleeper"));
            String key = client.untilReady().replaceFirst(".*; K x(\\w{16});.*", "$1");
            String state = "SELECT state FROM pg_stat_activity WHERE usename = 'sleeper'";
            client.send(RawClient.message(SLEEP));
            await().atMost(TestServer.PATIENCE)
                    .until(() -> Shop.ask(observer, state).equals("active"));

            cancel(shop, HexFormat.of().toHexDigits(HexFormat.fromHexDigitsToLong(key) ^ 1));
            assertThatThrownBy(() -> Shop.ask(
                            observer, "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE usename = 'sleeper'"))
                    .hasFieldOrPropertyWithValue("SQLState", "42501");
            assertThat(Shop.ask(observer, state)).isEqualTo("active");

            await().atMost(TestServer.PATIENCE).until(() -> {
                cancel(shop, key);
                return Shop.ask(observer, state).equals("idle");
            });
            assertThat(client.untilReady()).endsWith("ERROR 57014; Ready I");
        }
    }

    @Test
    void stoppingTheServerTellsItsClients() throws IOException {
        Shop shop = new Shop(directory);
        try (RawClient client = RawClient.open(shop.port())) {
            shop.close();
            assertThat(client.untilReady()).isEqualTo("FATAL 57P01; End");
        }
    }

    private static void cancel(Shop shop, String key) throws IOException {
        try (RawClient canceller = new RawClient(shop.port())) {
            canceller.send(HexFormat.of().parseHex("0000001004d2162e" + key));
            assertThat(canceller.next()).isEqualTo("End");
        }
    }
}
