package io.cubeforest.service.postgres;

import static io.cubeforest.service.postgres.Shop.ask;
import static io.cubeforest.service.postgres.Shop.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.cubeforest.cube.CubeFile;
import io.cubeforest.service.TestServer;
import io.cubeforest.service.TestStore;
import io.cubeforest.store.Rebuild;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.postgresql.PGConnection;
import org.postgresql.util.PSQLException;

/** What pgjdbc does, and so Metabase, Tableau and DBeaver. */
class JdbcTest {
    private static final String COUNT = "SELECT count(*) FROM sales";

    private Shop shop;
    private Connection connection;

    @BeforeEach
    void open(@TempDir Path directory) throws SQLException {
        shop = new Shop(directory);
        connection = shop.connect();
    }

    @AfterEach
    void close() throws SQLException {
        connection.close();
        shop.close();
    }

    @Test
    void listsTheTableAndItsTypedColumns() throws SQLException {
        DatabaseMetaData catalog = connection.getMetaData();

        assertThat(connection.isValid(60)).isTrue();
        assertThat(connection.getSchema()).isEqualTo("public");
        assertThat(text(catalog.getCatalogs())).isEqualTo("shop");
        assertThat(text(catalog.getSchemas(), "TABLE_SCHEM")).isEqualTo("information_schema; pg_catalog; public");
        assertThat(text(
                        catalog.getTables(null, null, "%", new String[] {"TABLE", "VIEW"}),
                        "TABLE_SCHEM",
                        "TABLE_NAME"))
                .isEqualTo("public sales");
        assertThat(text(catalog.getColumns(null, "public", "sales", "%"), "COLUMN_NAME", "TYPE_NAME", "DECIMAL_DIGITS"))
                .isEqualTo("year int4 0; month text 0; day date 0; city text 0; customer int8 0; amount numeric 2;"
                        + " quantity int8 0; paid_at timestamptz 6");
        assertThat(text(catalog.getPrimaryKeys(null, "public", "sales"))).isEmpty();
        assertThat(text(catalog.getImportedKeys(null, "public", "sales"))).isEmpty();
        assertThat(text(catalog.getExportedKeys(null, "public", "sales"))).isEmpty();
        assertThat(text(catalog.getIndexInfo(null, "public", "sales", false, true)))
                .isEmpty();
        assertThat(text(catalog.getBestRowIdentifier(null, "public", "sales", 0, true)))
                .isEmpty();
        assertThat(text(catalog.getFunctions(null, "public", "%"))).isEmpty();
        assertThat(text(catalog.getFunctionColumns(null, "public", "%", "%"))).isEmpty();
        assertThat(text(catalog.getProcedures(null, "public", "%"))).isEmpty();
        assertThat(text(catalog.getUDTs(null, "public", "%", null))).isEmpty();
        assertThat(text(catalog.getTablePrivileges(null, "public", "sales"), "PRIVILEGE"))
                .contains("SELECT");
        assertThat(text(catalog.getTypeInfo(), "TYPE_NAME")).contains("numeric", "timestamptz");
        assertThat(catalog.getSQLKeywords()).contains("ilike");
        assertThat(catalog.getMaxColumnNameLength()).isEqualTo(63);
        assertThat(catalog.getDefaultTransactionIsolation()).isEqualTo(Connection.TRANSACTION_READ_COMMITTED);
    }

    @Test
    void aPreparedStatementGivesTheSameOnceItsValuesAreBinary() throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement("""
                SELECT year, max(day), count(*), sum(amount), sum(amount)::float8, max(day)::timestamp, ?::timestamptz
                FROM sales WHERE city = ANY (?) AND day >= ? AND customer < ? GROUP BY year HAVING sum(amount) > ?""")) {
            for (int execution = 0; execution < 12; execution++) {
                statement.setObject(1, OffsetDateTime.parse("1999-12-31T23:59:59.999999+02:00"));
                statement.setArray(2, connection.createArrayOf("text", new String[] {"Köln", "Bonn"}));
                statement.setObject(3, LocalDate.of(2024, 1, 1 + execution % 2));
                statement.setLong(4, 3);
                statement.setBigDecimal(5, new BigDecimal("-0.001"));
                try (ResultSet row = statement.executeQuery()) {
                    assertThat(row.next()).isTrue();
                    BigDecimal total = new BigDecimal(execution % 2 == 0 ? "12345678.85" : "12345678.90");
                    assertThat(List.of(row.getObject(1), row.getObject(3), row.getObject(4), row.getObject(5)))
                            .containsExactly(2024, 2L - execution % 2, total, total.doubleValue());
                    assertThat(row.getObject(2, LocalDate.class)).isEqualTo("2024-01-02");
                    assertThat(row.getObject(6, LocalDateTime.class)).isEqualTo("2024-01-02T00:00");
                    assertThat(row.getObject(7, OffsetDateTime.class)).isEqualTo("1999-12-31T21:59:59.999999Z");
                    assertThat(row.next()).isFalse();
                }
            }
        }
    }

    @Test
    void fetchesInPartsFromOneSnapshotWhileOtherStatementsRun() throws SQLException {
        addAndAwait(
                6 + 5_000,
                IntStream.range(0, 5_000)
                        .mapToObj(i -> "2025-01-01|Ulm|" + i + "|1|1")
                        .toArray(String[]::new));
        connection.setAutoCommit(false);
        try (Statement statement = connection.createStatement()) {
            statement.setFetchSize(700);
            ResultSet rows =
                    statement.executeQuery("SELECT customer AS who, amount FROM sales WHERE year = 2025 ORDER BY 1");
            addAndAwait(6 + 5_001, "2025-01-01|Ulm|9999|1|1");

            ResultSetMetaData columns = rows.getMetaData();
            assertThat(columns.getTableName(1)).isEqualTo("sales");
            assertThat(columns.isNullable(1)).isEqualTo(ResultSetMetaData.columnNullable);
            assertThat(columns.getScale(2)).isEqualTo(2);
            assertThat(text(rows))
                    .isEqualTo(
                            IntStream.range(0, 5_000).mapToObj(i -> i + " 1.00").collect(Collectors.joining("; ")));
        }
    }

    @Test
    void repeatableReadKeepsItsSnapshotAndReadCommittedDoesNot() throws SQLException {
        connection.setAutoCommit(false);
        connection.setReadOnly(true);
        assertThat(ask(connection, COUNT)).isEqualTo("6");
        addAndAwait(7, "2025-01-01|Ulm|1|1|1");
        assertThat(ask(connection, COUNT)).isEqualTo("7");
        connection.commit();

        connection.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
        assertThat(ask(connection, COUNT)).isEqualTo("7");
        addAndAwait(8, "2025-01-01|Ulm|1|1|1");
        assertThat(ask(connection, COUNT)).isEqualTo("7");
        connection.commit();
        assertThat(ask(connection, COUNT)).isEqualTo("8");
    }

    @Test
    void aTimeoutCancelsAndTheConnectionGoesOn() throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.setQueryTimeout(1);
            assertThatThrownBy(() -> statement.execute("SELECT pg_sleep(3600)")).hasMessageContaining("was cancelled");
            statement.setQueryTimeout(0);
            statement.execute("SET statement_timeout = 50");
            assertThatThrownBy(() -> statement.execute("SELECT pg_sleep(3600)"))
                    .hasMessageContaining("deadline of 50 ms");
            statement.execute("RESET statement_timeout");
        }
        assertThat(ask(connection, COUNT)).isEqualTo("6");
    }

    @Test
    void oneSessionEndsAnotherAsSupersetDoes() throws SQLException {
        try (Connection other = shop.connect("ApplicationName=chart")) {
            String pid = ask(other, "SELECT pg_backend_pid()");
            assertThat(ask(
                            connection,
                            "SELECT application_name, state, query FROM pg_stat_activity WHERE pid = " + pid))
                    .isEqualTo("chart idle SELECT pg_backend_pid()");
            assertThat(ask(
                            connection,
                            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE pid='" + pid + "'"))
                    .isEqualTo("t");
            await().atMost(TestServer.PATIENCE).until(() -> !other.isValid(60));
        }
        assertThat(connection.isValid(60)).isTrue();
    }

    @Test
    void errorsHaveTheirCodeAndPositionAndAreCounted() throws Exception {
        assertThatThrownBy(() -> ask(connection, "SELECT '😀', citi FROM sales"))
                .isInstanceOfSatisfying(PSQLException.class, error -> {
                    assertThat(error.getSQLState()).isEqualTo("42703");
                    assertThat(error.getServerErrorMessage().getPosition()).isEqualTo(13);
                });
        assertThatThrownBy(() -> ask(connection, "INSERT INTO sales (city) VALUES ('Ulm')"))
                .hasMessage("ERROR: cannot execute INSERT in a read-only transaction");
        ask(connection, COUNT);

        assertThat(shop.server.get("/metrics").body())
                .contains(
                        "cubeforest_requests_seconds_count{call=\"extended\",protocol=\"postgres\",status=\"42703\"} 1")
                .contains("protocol=\"postgres\",status=\"00000\"", "cubeforest_postgres_connections 1");
    }

    @Test
    void copiesOut() throws Exception {
        StringWriter csv = new StringWriter();
        long rows = connection
                .unwrap(PGConnection.class)
                .getCopyAPI()
                .copyOut("COPY (SELECT year, sum(amount) FROM sales GROUP BY 1 ORDER BY 1) TO STDOUT CSV HEADER", csv);
        assertThat(rows).isEqualTo(2);
        assertThat(csv).hasToString("year,sum\n2023,10.50\n2024,12345787.10\n");
    }

    @Test
    void connectsBeforeThereIsAStoreAndStartsInTheCubesZoneAfterwards(@TempDir Path empty) throws Exception {
        try (TestServer server = new TestServer(empty);
                Connection early = Shop.connect(server.server.postgresPort().orElseThrow())) {
            String tables = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'";
            assertThat(ask(early, tables)).isEmpty();
            assertThatThrownBy(() -> ask(early, COUNT)).hasMessageContaining("there is no store");

            new TestStore(empty).add("2024-01-01|north|tea|1|1").close();
            await().atMost(TestServer.PATIENCE)
                    .ignoreExceptions()
                    .until(() -> ask(early, COUNT).equals("1"));
            assertThat(ask(early, tables)).isEqualTo("sales");
            try (RawClient late = RawClient.open(server.server.postgresPort().orElseThrow())) {
                assertThat(late.ask("Query SHOW timezone")).contains("(Europe/Berlin)");
            }
        }
    }

    @Test
    void afterARebuildNoValueComesUnderAnotherColumnsName(@TempDir Path directory) throws Exception {
        String cube =
                "{name: sales, keep_events: true, dimensions: [{name: d, levels: [city]}], measures: [{name: %s}, {name: %s}]}";
        new TestStore(directory, cube.formatted("cost", "price")).close();
        try (TestServer server = new TestServer(directory);
                RawClient client = RawClient.open(server.server.postgresPort().orElseThrow())) {
            client.ask(
                    "Query PREPARE everything AS SELECT * FROM sales; PREPARE total AS SELECT sum(price) FROM sales");
            try (Rebuild rebuild =
                    Rebuild.start(directory, CubeFile.parse(cube.formatted("price", "cost"), "test"), "swap")) {
                rebuild.writer().commit(rebuild.pauseLive());
                rebuild.switchOver(false);
            }

            await().atMost(TestServer.PATIENCE)
                    .until(() -> client.ask("Query SELECT * FROM sales").contains("price int8 #2"));
            assertThat(client.ask("Query EXECUTE everything")).endsWith("ERROR 0A000; Ready I");
            assertThat(client.ask("Query EXECUTE total")).endsWith("(null); SELECT 1; Ready I");
        }
    }

    private void addAndAwait(int total, String... sales) {
        shop.store.add(sales);
        await().atMost(TestServer.PATIENCE).until(() -> shop.server.ask(COUNT).equals(Integer.toString(total)));
    }
}
