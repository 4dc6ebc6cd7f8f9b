package io.cubeforest.service.relational;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.Resources;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.service.PostgresServer;
import io.cubeforest.service.TestStore;
import io.cubeforest.sql.SqlException;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.ZoneId;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The statements of {@code tools.sql} and {@code language.sql}: what each reads, and whether PostgreSQL agrees. */
class StatementsTest {
    private static final Shop SHOP = new Shop(1, 900, ZoneId.of("Europe/Berlin"), false);

    private static TestStore forest;
    private static TestStore events;
    private static @Nullable PostgresServer server;
    private static Connection postgres;

    /** A statement, and what the comment before it expects: its reads, or the code of its error. */
    record Case(String sql, String expected) {
        boolean needsEvents() {
            return expected.contains("scan") || sql.contains("sold_at");
        }
    }

    @BeforeAll
    static void open(@TempDir Path directory) throws IOException, SQLException {
        forest = SHOP.store(directory.resolve("forest"), false);
        events = SHOP.store(directory.resolve("events"), true);
        if (System.getProperty("postgres") != null) {
            server = PostgresServer.start();
            postgres = server.connect();
            SHOP.fill(postgres);
        }
    }

    @AfterAll
    static void close() throws IOException, SQLException {
        forest.close();
        events.close();
        if (server != null) {
            postgres.close();
            server.close();
        }
    }

    static Stream<Named<Case>> tools() throws IOException {
        return read("tools.sql");
    }

    static Stream<Named<Case>> language() throws IOException {
        return read("language.sql");
    }

    static Stream<Named<Case>> all() throws IOException {
        return Stream.concat(tools(), language());
    }

    /** Each paragraph after the first is a line {@code -- name => expected} and a statement. */
    private static Stream<Named<Case>> read(String file) throws IOException {
        String text = Resources.toString(Resources.getResource(StatementsTest.class, file), UTF_8);
        return Stream.of(text.split("\\R\\R", -1)).skip(1).map(paragraph -> {
            String[] heading = paragraph.lines().findFirst().orElseThrow().split(" => ", -1);
            return Named.of(heading[0].substring(3), new Case(paragraph, heading.length > 1 ? heading[1] : ""));
        });
    }

    @ParameterizedTest
    @MethodSource("tools")
    void readsTheCoarsestRollUps(Case statement) {
        Answer plan = Answer.of(statement.needsEvents() ? events : forest, "EXPLAIN " + statement.sql());
        String reads = plan.rows().stream()
                .map(row -> (row.get(1).equals(PathChoice.SCAN) ? "scan " : "") + row.get(0))
                .distinct()
                .sorted()
                .collect(Collectors.joining(" "));
        assertThat(reads.isEmpty() ? "nothing" : reads).isEqualTo(statement.expected());
    }

    @ParameterizedTest
    @MethodSource("tools")
    void needsKeptEventsOnlyToScan(Case statement) {
        Answer answer = Answer.of(events, statement.sql());
        if (!statement.needsEvents()) {
            assertThat(Answer.of(forest, statement.sql()).rows()).hasSameSizeAs(answer.rows());
        } else if (!statement.sql().matches("(?s).*(sold_at|note).*")) {
            assertThatThrownBy(() -> Answer.of(forest, statement.sql())).hasMessageContaining("keep_events: true");
        }
    }

    @ParameterizedTest
    @MethodSource("language")
    void answersOrRefusesWithItsCode(Case statement) {
        String code = "";
        try {
            Answer.of(events, statement.sql());
        } catch (SqlException refusal) {
            code = refusal.state().code();
            assertThat(code).as(refusal.getMessage()).isEqualTo(statement.expected());
        }
        assertThat(code).isEqualTo(statement.expected());
    }

    @Test
    void mangledStatementsAreAnsweredOrRefusedButNeverCrash() throws IOException {
        Mangler mangler =
                new Mangler(all().map(named -> named.getPayload().sql()).toList(), Long.getLong("seed", 0));
        int answered = 0;
        for (int i = 0; i < 30 * Long.getLong("seeds", 20); i++) {
            String sql = "EXPLAIN " + mangler.next();
            try {
                Answer.of(events, sql);
                answered++;
            } catch (SqlException refusal) {
                assertThat(refusal.getMessage()).as(sql).isNotBlank();
            } catch (RuntimeException | AssertionError crash) {
                throw new AssertionError(sql, crash);
            }
        }
        assertThat(answered).isPositive();
    }

    @PostgresServer.Required
    @ParameterizedTest
    @MethodSource("all")
    void agreesWithPostgres(Case statement) throws SQLException {
        if (statement.expected().matches("[0-9A-Z]{5}")) {
            assertThatThrownBy(() -> Answer.of(postgres, SHOP.zone, statement.sql()))
                    .isInstanceOfSatisfying(
                            SQLException.class,
                            error -> assertThat(error.getSQLState()).isEqualTo(statement.expected()));
            return;
        }
        Answer expected = Answer.of(postgres, SHOP.zone, statement.sql());
        boolean ordered = statement.sql().matches("(?si).*ORDER BY [^()]*");
        Answer.of(events, statement.sql()).assertSameAs(expected, ordered);
        if (!statement.expected().isEmpty()
                && !statement.needsEvents()
                && !statement.sql().contains("SELECT *")) {
            Answer.of(forest, statement.sql()).assertSameAs(expected, ordered);
        }
    }
}
