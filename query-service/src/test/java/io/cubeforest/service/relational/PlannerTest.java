package io.cubeforest.service.relational;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.rollup.Budget;
import io.cubeforest.service.TestStore;
import io.cubeforest.service.functions.Functions;
import io.cubeforest.service.relational.schema.Catalog;
import io.cubeforest.service.relational.schema.CatalogTable;
import io.cubeforest.service.types.Session;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.Parser;
import io.cubeforest.store.Snapshot;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the planner reuses, what it reads, and where it stops. */
class PlannerTest {
    private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");
    private static final Session SESSION = Session.of(BERLIN, Instant.EPOCH);
    private static final int CUSTOMERS = 25_000;

    private static TestStore shop;
    private static TestStore crowd;

    @BeforeAll
    static void open(@TempDir Path directory) {
        shop = new Shop(2, 300, BERLIN, false).store(directory.resolve("shop"), true);
        crowd = new TestStore(directory.resolve("crowd")).addCustomers(CUSTOMERS, "tea");
        crowd.add("2025-01-01|south|rice|~|1");
    }

    @AfterAll
    static void close() {
        shop.close();
        crowd.close();
    }

    @Test
    void statementsThatDifferInLiteralsShareAPlan() {
        AtomicInteger bound = new AtomicInteger();
        Planner planner = new Planner(Dialect.POSTGRES, new Catalog() {
            @Override
            public Functions functions() {
                return Functions.STANDARD;
            }

            @Override
            public CatalogTable table(String schema, String name) {
                bound.incrementAndGet();
                return null;
            }
        });
        try (Snapshot snapshot = crowd.snapshot()) {
            for (long below : List.of(5L, 70L, 900L)) {
                PreparedQuery query =
                        prepare(planner, "SELECT count(*) FROM sales WHERE customer < " + below, snapshot);
                assertThat(rows(query, snapshot)).containsExactly(List.of(below));
            }
        }
        assertThat(bound).hasValue(1);
    }

    @Test
    void aPlanIsNotSharedWhereALiteralShapedIt() {
        String truncated = "SELECT count(DISTINCT date_trunc('%s', day)) FROM sales WHERE year = 2023";
        assertThat(Answer.of(shop, truncated.formatted("quarter"))).hasToString("4");
        assertThat(Answer.of(shop, truncated.formatted("month"))).hasToString("12");
        String ordered = "SELECT * FROM (VALUES (5, 8), (6, 7)) v ORDER BY %d";
        assertThat(Answer.of(shop, ordered.formatted(1))).hasToString("5 8; 6 7");
        assertThat(Answer.of(shop, ordered.formatted(2))).hasToString("6 7; 5 8");
        String grouped = "SELECT year + 1 FROM sales WHERE year = 2023 GROUP BY year + %d";
        assertThat(Answer.of(shop, grouped.formatted(1))).hasToString("2024");
        assertThatThrownBy(() -> Answer.of(shop, grouped.formatted(2))).hasMessageContaining("GROUP BY");
    }

    @Test
    void aTimestampReadsTheForestOnlyInTheCubesZone() {
        String sql = "EXPLAIN SELECT sold_at::date, count(*) FROM sales GROUP BY 1";
        try (Snapshot snapshot = shop.snapshot()) {
            assertThat(Answer.of(snapshot, BERLIN, Budget.DEFAULT, sql).toString())
                    .startsWith("(day) ");
            assertThat(Answer.of(snapshot, ZoneId.of("UTC"), Budget.DEFAULT, sql)
                            .toString())
                    .startsWith("(sold_at) (scan)");
        }
    }

    @ParameterizedTest
    @CsvSource({
        "UTC, 172800, (day)",
        "UTC, 7200, (hour)",
        "Etc/GMT-3, 86400, (hour)",
        "UTC, 1800, (sold_at)",
        "Europe/Berlin, 86400, (sold_at)"
    })
    void bucketsOfSecondsReadTheLevelThatTheyAreMadeOf(ZoneId zone, int seconds, String read, @TempDir Path directory) {
        try (TestStore store = new Shop(3, 30, zone, true).store(directory, true)) {
            String sql = "EXPLAIN SELECT floor(extract(epoch from sold_at)/%d)*%<d, count(*) FROM sales GROUP BY 1";
            assertThat(Answer.of(store, sql.formatted(seconds)).toString()).startsWith(read);
        }
    }

    @Test
    void aPreparedQueryFollowsAnotherCubeUnlessItsTypesChange() {
        try (Snapshot first = shop.snapshot();
                Snapshot second = crowd.snapshot()) {
            assertThat(rows(prepare(Answer.PLANNER, "SELECT max(region) FROM sales", first), second))
                    .containsExactly(List.of("south"));
            PreparedQuery customers = prepare(Answer.PLANNER, "SELECT max(customer) FROM sales", first);
            assertThatThrownBy(() -> rows(customers, second)).hasMessageContaining("must not change result type");
        }
    }

    @Test
    void infersTheTypesOfParameters() {
        try (Snapshot snapshot = shop.snapshot()) {
            String sql = "SELECT $1 FROM sales WHERE day >= $2 AND item = ANY ($3) AND amount > $4 LIMIT $5";
            assertThat(prepare(Answer.PLANNER, sql, snapshot).parameterTypes())
                    .containsExactly(SqlType.TEXT, SqlType.DATE, SqlType.INT8_ARRAY, SqlType.NUMERIC, SqlType.INT8);
        }
    }

    @Test
    void aJoinToAFewRowsReadsOnlyTheirEntries() {
        Answer plan = Answer.of(
                crowd,
                "EXPLAIN ANALYZE SELECT n, sum(amount) FROM sales JOIN (VALUES (7), (9)) v(n) ON customer = n GROUP BY 1");
        assertThat(plan.rows().get(0).get(plan.names().indexOf("entries"))).isEqualTo("2");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", textBlock = """
            customer % 5000 = 0 => 5
            customer % 5000 <> 0 => 24995
            (customer % 5000 = 0) IS NOT TRUE => 24996
            customer % 2 = 0 => 12500
            customer IN (SELECT customer FROM sales GROUP BY 1 HAVING sum(amount) >= 100) => 24900
            """)
    void aTestOfManyValuesHoldsWhetherFewOrManyPass(String condition, String count) {
        assertThat(Answer.of(crowd, "SELECT count(*) FROM sales WHERE " + condition))
                .hasToString(count);
    }

    @Test
    void manyGroupsAndSubqueriesNeedLittleMemory() {
        assertThat(within(
                        1 << 20,
                        "SELECT customer, sum(amount) / 2 > 0 FROM sales GROUP BY 1 ORDER BY sum(amount) DESC LIMIT 2"))
                .hasToString("24999 t; 24998 t");
        assertThat(within(1 << 20, "SELECT count(DISTINCT customer), sum(amount) FROM sales"))
                .hasToString("25000 312487501.00");
        assertThat(within(1 << 20, "SELECT sum((SELECT g % 2)) FROM generate_series(1, 20000) g"))
                .hasToString("10000");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT * FROM generate_series(1, 1000000000) ORDER BY 1",
                "SELECT DISTINCT * FROM generate_series(1, 1000000000)",
                "SELECT count(DISTINCT g) FROM generate_series(1, 1000000000) g",
                "SELECT string_agg('x', '') FROM generate_series(1, 1000000000)",
                "SELECT rank() OVER () FROM generate_series(1, 1000000000)",
                "SELECT 1 FROM (VALUES (1)) v, generate_series(1, 1000000000)",
                "SELECT 0 IN (SELECT generate_series(1, 1000000000))",
                "SELECT ARRAY(SELECT generate_series(1, 1000000000))",
                "SELECT 1 EXCEPT ALL SELECT generate_series(1, 1000000000)"
            })
    void heldRowsAreBounded(String sql) {
        assertThatThrownBy(() -> within(1 << 20, sql)).hasMessageContaining("memory limit of 1,024 KiB");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT count(*) FROM generate_series(1, 1000000000000000)",
                "SELECT count(*) FROM generate_series(1, 99999) a, generate_series(1, 99999) b, generate_series(1, 99999) c",
                "SELECT sum(g) OVER (ORDER BY g ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING) FROM generate_series(1, 99999) g",
                "SELECT 1 FROM sales a, sales b, sales c OFFSET 10000000000000"
            })
    void endlessWorkMeetsCheckpoints(String sql) {
        AtomicInteger checkpoints = new AtomicInteger();
        Budget budget = new Budget(1 << 30, () -> {
            if (checkpoints.incrementAndGet() == 30) {
                throw new IllegalStateException("cancelled");
            }
        });
        try (Snapshot snapshot = crowd.snapshot()) {
            assertThatThrownBy(() -> Answer.of(snapshot, BERLIN, budget, sql)).hasMessage("cancelled");
        }
    }

    /** Each step names the one before it as {@code #}. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT x FROM # UNION ALL SELECT x FROM #",
                "SELECT x + x AS x FROM #",
                "SELECT nullif(nullif(x, 1), 2) AS x FROM #",
                "SELECT min(x) FILTER (WHERE a.year > 1) + count(DISTINCT a.city) AS x FROM sales a JOIN # ON lower(a.region) = 'x' WHERE upper(a.state) > 'A'"
            })
    void aPlanThatDoublesAtEachStepIsRefused(String step) {
        String steps = IntStream.range(0, 40)
                .mapToObj(i -> ", t%d AS (%s)".formatted(i + 1, step.replace("#", "t" + i)))
                .collect(Collectors.joining());
        assertThatThrownBy(() -> Answer.of(
                        shop, "WITH t0 AS (SELECT amount AS x FROM sales)" + steps + " SELECT sum(x) FROM t40"))
                .hasMessageContaining("too complex");
    }

    @Test
    void aWidePivotIsOneRead() {
        String columns = IntStream.range(0, 300)
                .mapToObj(i -> "sum(CASE WHEN item = %d THEN amount ELSE 0 END)".formatted(i))
                .collect(Collectors.joining(", "));
        assertThat(Answer.of(shop, "EXPLAIN SELECT " + columns + " FROM sales").rows())
                .hasSize(1);
    }

    @Test
    void aProductThatDoublesAtEachStepIsRefused() {
        String product = "(".repeat(40) + "amount" + " * item)".repeat(40);
        assertThatThrownBy(() -> Answer.of(shop, "SELECT max(" + product + ") FROM sales"))
                .hasMessageContaining("too complex");
    }

    private static Answer within(long memoryBytes, String sql) {
        try (Snapshot snapshot = crowd.snapshot()) {
            return Answer.of(snapshot, BERLIN, new Budget(memoryBytes, () -> {}), sql);
        }
    }

    private static PreparedQuery prepare(Planner planner, String sql, Snapshot snapshot) {
        return planner.prepare(Parser.statement(sql, Dialect.POSTGRES), List.of(), snapshot::cube);
    }

    private static List<List<Object>> rows(PreparedQuery query, Snapshot snapshot) {
        List<List<Object>> rows = new ArrayList<>();
        query.run(snapshot, Budget.DEFAULT, SESSION, List.of(), row -> rows.add(Arrays.asList(row)));
        return rows;
    }
}
