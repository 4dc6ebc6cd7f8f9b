package io.cubeforest.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.query.Column;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.store.Snapshot;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LanguageTest {
    private static TestStore store;

    @BeforeAll
    static void open(@TempDir Path directory) {
        store = new TestStore(directory)
                .add("2024-01-01|north|tea|1|1|1", "2024-01-02|north|jam|2|2|0")
                .add("2024-02-01|south|tea|1|4|2", "2025-01-01|~|7|-3|8");
    }

    @AfterAll
    static void close() {
        store.close();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '#', textBlock = """
            select ALL Region, SUM(Amount) from SALES group by 1;  => north 3.00; south 4.00; null 8.00
            SELECT region r, count(1) FROM sales GROUP BY r ORDER BY r DESC NULLS FIRST => null 1; south 1; north 2
            SELECT s."region", sum(s.`amount`) FROM "sales" AS s WHERE time.year = 2024 GROUP BY s.region => north 3.00; south 4.00
            SELECT /* a /* nested */ comment; */ count(*) FROM sales -- WHERE year = 1 => 4
            SELECT count(*) FROM sales WHERE 2024 < year OR 'north' = region => 3
            SELECT count(*) FROM sales WHERE customer IN (-3, +1) AND year >= 2025 - 1 => 3
            SELECT count(*) FROM sales WHERE 1 = 1 AND TRUE AND NOT FALSE AND 'a' IN ('b', 'a') => 4
            SELECT count(*) FROM sales WHERE NOT (1 = NULL) OR 1 = NULL OR region NOT LIKE NULL => 0
            SELECT count(*) FROM sales WHERE NOT region = 'north' AND year = 2024 OR product != 'tea' => 3
            SELECT count(*) FROM sales WHERE product NOT BETWEEN 'a' AND 'k' AND product LIKE 't!e_' ESCAPE '!' OR year = 2025 => 3
            SELECT DISTINCT product FROM sales ORDER BY 1 DESC => tea; jam; 7
            SELECT DISTINCT year * 0 FROM sales => 0
            SELECT DISTINCT count(*) FROM sales GROUP BY region => 1; 2
            SELECT count(DISTINCT (customer)), min(day), max(region), count(region) FROM sales => 3 2024-01-01 south 3
            SELECT region FROM sales GROUP BY region HAVING max(discount) >= 1 ORDER BY -avg(amount) => south; north
            SELECT sum(amount) AS amount FROM sales GROUP BY region HAVING amount > 3 ORDER BY amount DESC => 8.00; 4.00
            SELECT -year AS year FROM sales GROUP BY year HAVING year > 0 ORDER BY year => -2025; -2024
            SELECT product FROM sales GROUP BY product HAVING product = 7 OR sum(amount) = '2.0' => 7; jam
            SELECT product FROM sales GROUP BY product HAVING product NOT LIKE '_a%' => 7; tea
            SELECT product FROM sales GROUP BY product HAVING min(day) = DATE '2024-01-02' => jam
            SELECT 'any' FROM sales HAVING count(*) > 3 => any
            SELECT day FROM sales GROUP BY day LIMIT 2 OFFSET 1 => 2024-01-02; 2024-02-01
            SELECT day FROM sales GROUP BY day OFFSET 3 => 2025-01-01
            SELECT day FROM sales GROUP BY day LIMIT 9223372036854775807 OFFSET 3 => 2025-01-01
            SELECT public.sales.day FROM public.sales GROUP BY day FETCH FIRST ROW ONLY => 2024-01-01
            SELECT region localtime, count(*) end FROM sales left GROUP BY localtime ORDER BY end DESC, localtime => north 2; south 1; null 1
            SELECT -year AS year FROM sales GROUP BY year ORDER BY (year) => -2024; -2025
            SELECT count(*) FROM sales LIMIT 0 => ##
            SELECT sum(amount) / count(*), count(discount) / count(*), count(*) * 2 + 1, sum(amount) * 1.5 FROM sales => 3.75000000 0.750000 9 22.500
            SELECT product, sum(amount) / sum(discount) FROM sales GROUP BY product => 7 null; jam null; tea 1.66666667
            SELECT 1 / 2000000, 3 / 2000000, 1e2, count(*) FROM sales => 0.000000 0.000002 100 4
            SELECT region, grouping(region), count(*) FROM sales GROUP BY ROLLUP (region) => north 0 2; south 0 1; null 0 1; null 1 4
            SELECT grouping(year, product), count(*) FROM sales WHERE year = 2025 GROUP BY CUBE (year, product) => 0 1; 1 1; 2 1; 3 1
            SELECT year, product FROM sales WHERE customer = 2 GROUP BY GROUPING SETS ((year, product)) => 2024 jam
            SELECT count(*) FROM sales GROUP BY GROUPING SETS ((), ()) => 4; 4
            SELECT year, count(DISTINCT year) FROM sales GROUP BY GROUPING SETS (year, ()) => 2024 1; 2025 1; null 2
            """)
    void answers(String sql, String rows) {
        assertThat(store.ask(sql)).isEqualTo(rows);
    }

    @Test
    void namesAndTypesItsColumns() {
        assertThat(store.result(
                                Budget.DEFAULT,
                                "SELECT YEAR, region AS \"a \"\"b\"\"\", AVG(AMOUNT), count(*) + 1 FROM sales GROUP BY 1, 2")
                        .columns())
                .containsExactly(
                        Column.integer("year"),
                        Column.text("a \"b\""),
                        new Column("avg(amount)", Column.Type.DECIMAL, 8),
                        Column.integer("count(*) + 1"));
    }

    @Test
    void oneStatementTakesNewParametersEachTime() {
        String sql =
                "SELECT product, '?' FROM sales WHERE day >= ? AND product LIKE ? GROUP BY 1 HAVING sum(amount) > ? LIMIT ?";
        assertThat(store.ask(sql, LocalDate.of(2024, 1, 2), "%", new BigDecimal("2.5"), 5L))
                .isEqualTo("7 ?; tea ?");
        assertThat(store.ask(sql, "2024-01-01", "%a%", 0L, 1L)).isEqualTo("jam ?");
        assertThat(store.ask(sql, "2024-01-01", "' OR 1 = 1 --", 0L, 1L)).isEmpty();
        assertThat(store.ask(sql, null, "%", 0L, 1L)).isEmpty();
    }

    @Test
    void takesLongListsAndChains() {
        String list = IntStream.range(2, 30_000).mapToObj(Integer::toString).collect(Collectors.joining(","));
        assertThat(store.ask("SELECT sum(amount) FROM sales WHERE customer IN (" + list + ")"))
                .isEqualTo("2.00");
        assertThat(store.ask("SELECT sum(amount) FROM sales WHERE " + "customer = 9 OR ".repeat(4000) + "customer = 2"))
                .isEqualTo("2.00");
    }

    @Test
    void anyTextIsALiteralAndAnyWordAName(@TempDir Path directory) {
        String cube = """
                name: Order Lines
                dimensions:
                  - {name: time, type: time, levels: [{name: date, unit: day}]}
                  - {name: other, levels: [window, order, größe]}
                measures: [{name: value}]
                """;
        try (TestStore odd = new TestStore(directory, cube)) {
            odd.add("2024-01-01|a\\|it's; -- x\ny|\uFFFD|1", "2024-01-01|\\u0041\\n|/*|😀|2");
            assertThat(
                            odd.ask(
                                    "SELECT sum(value) FROM \"order lines\" WHERE window = 'a\\' AND \"order\" = 'it''s; -- x\ny'"))
                    .isEqualTo("1");
            assertThat(
                            odd.ask(
                                    "SELECT date, größe FROM \"Order Lines\" WHERE window = '\\u0041\\n' AND date = DATE '2024-01-01' GROUP BY 1, 2"))
                    .isEqualTo("2024-01-01 😀");
            assertThat(odd.ask("SELECT DISTINCT größe FROM \"Order Lines\" ORDER BY 1"))
                    .isEqualTo("\uFFFD; 😀");
        }
    }

    @Test
    void describesTheCube() {
        assertThat(store.ask("DESCRIBE sales"))
                .isEqualTo(store.ask("describe"))
                .contains(
                        "day level text, as 2024-03-01 time month, week",
                        "discount measure decimal, scale 0 null null count, sum, avg, min, max");
    }

    @Test
    void explainsEachRollupOfAStatement() {
        assertThat(store.ask("EXPLAIN SELECT count(DISTINCT product) FROM sales WHERE year = 2024 GROUP BY region"))
                .matches("\\(region, product\\) year/region/product yes \\d+; \\(region\\) year/region yes \\d+");
    }

    @Test
    void aPointQueryOnACompactedForestIsOneDescentToOneEntry(@TempDir Path directory) {
        try (TestStore compacted =
                new TestStore(directory).addCustomers(500, "tea").addCustomers(500, "jam")) {
            compacted.writer.compact();
            assertThat(
                            compacted.ask(
                                    "EXPLAIN ANALYZE SELECT sum(amount) FROM sales WHERE month = '2024-01' AND product = 'tea' AND customer = 77"))
                    .matches("\\(\\) year/month/product/customer yes \\d+ 1 1 \\d+");
        }
    }

    @Test
    void anEmbedderAsksWithoutSql() {
        Query query = Query.builder()
                .select(Expression.level("product"))
                .select(Expression.sum("amount"), "total")
                .where(Filter.equal("year", 2024))
                .groupBy("product")
                .orderBy(Expression.sum("amount"), Query.Direction.DESCENDING)
                .limit(1)
                .build();
        try (Snapshot snapshot = store.snapshot()) {
            assertThat(TestStore.text(query.run(snapshot).rows())).isEqualTo("tea 5.00");
        }
    }
}
