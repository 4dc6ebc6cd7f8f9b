package io.cubeforest.service.relational;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.rollup.Budget;
import io.cubeforest.service.PostgresServer;
import io.cubeforest.service.TestStore;
import io.cubeforest.store.Snapshot;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random statements against a real PostgreSQL. {@code -Dseeds=N} runs more seeds, and {@code -Dseed=S} starts from another. */
@PostgresServer.Required
class RandomQueriesTest {
    private static final int STATEMENTS_PER_SEED = 100;
    private static final List<String> ZONES = List.of("Europe/Berlin", "UTC", "America/St_Johns", "Etc/GMT-3", "UTC");

    private static PostgresServer server;

    static LongStream seeds() {
        long first = Long.getLong("seed", 0);
        return LongStream.range(first, first + Long.getLong("seeds", 12));
    }

    @BeforeAll
    static void start() throws IOException {
        server = PostgresServer.start();
    }

    @AfterAll
    static void stop() throws IOException {
        server.close();
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void answersAsPostgresDoes(long seed, @TempDir Path directory) throws SQLException {
        Shop shop = new Shop(seed, 300, ZoneId.of(ZONES.get((int) (seed % ZONES.size()))), seed % 4 >= 2);
        boolean keepsEvents = seed % 2 == 0;
        RandomQueries queries = new RandomQueries(seed, keepsEvents);
        int answered = 0;
        try (TestStore store = shop.store(directory, keepsEvents);
                Snapshot snapshot = store.snapshot();
                Connection postgres = server.connect()) {
            shop.fill(postgres);
            for (int i = 0; i < STATEMENTS_PER_SEED; i++) {
                String sql = queries.next();
                ZoneId zone = i % 5 == 0 ? ZoneId.of("Asia/Kolkata") : shop.zone;
                try {
                    Answer expected = Answer.of(postgres, zone, sql);
                    Answer.of(snapshot, zone, Budget.DEFAULT, sql).assertSameAs(expected, sql.contains("OFFSET"));
                    answered++;
                } catch (SQLException e) {
                    // It has no plan for some full joins.
                    assertThat(e.getMessage()).as(sql).contains("FULL JOIN is only supported");
                } catch (AssertionError | RuntimeException e) {
                    if (keepsEvents || !String.valueOf(e.getMessage()).contains("keep_events: true")) {
                        throw new AssertionError("seed %d, in %s: %s%n%s".formatted(seed, zone, sql, e), e);
                    }
                }
            }
        }
        assertThat(answered).isGreaterThan(STATEMENTS_PER_SEED / 4);
    }
}
