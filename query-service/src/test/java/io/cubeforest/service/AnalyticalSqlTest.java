package io.cubeforest.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.query.Column;
import io.cubeforest.query.Result;
import io.cubeforest.rollup.Budget;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Statements that need the planner, as gRPC, HTTP and the command line answer them. No events are kept. */
class AnalyticalSqlTest {
    private static TestStore store;

    @BeforeAll
    static void open(@TempDir Path directory) {
        store = new TestStore(directory)
                .add("2024-01-01|north|tea|1|10.50|1", "2024-01-20|north|a\\b|2|4.00|~")
                .add("2024-02-03|south|tea|2|1.25|3", "2025-03-01|~|rice|3|8.00|0");
    }

    @AfterAll
    static void close() {
        store.close();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '#', textBlock = """
            SELECT sum(CASE WHEN year = 2024 THEN amount END), count(*) FILTER (WHERE region IS NULL) FROM sales => 15.75 1
            SELECT date_trunc('month', day)::date, sum(sum(amount)) OVER (ORDER BY min(day)) FROM sales GROUP BY 1 => 2024-01-01 14.50; 2024-02-01 15.75; 2025-03-01 23.75
            SELECT max(day) - min(day), sum(customer), sum(amount * 2) FROM sales => 425 8 47.50
            SELECT count(*) FROM sales WHERE year + 1 = 2025 AND region <> product => 3
            SELECT region FROM sales ORDER BY region DESC => south; north; north; null
            WITH t AS (SELECT DISTINCT year FROM sales) SELECT a.year, b.year FROM t a JOIN t b ON a.year < b.year => 2024 2025
            SELECT 7 / 2, 1 / 0, avg(discount), sum(amount) / 3 FROM (SELECT * FROM sales) s => 3.500000 null 1.333333 7.91666667
            SELECT upper("PRODUCT") FROM Sales WHERE time.year = 2024 AND product LIKE 'a\\b' => A\\B
            SELECT upper(region) r, sum(amount) amount FROM sales GROUP BY r HAVING amount > 2 ORDER BY -amount => NORTH 14.50; null 8.00
            SELECT median(customer + 0) FILTER (WHERE year = 2025), sqrt(2.25::float8), 1 < 2 FROM sales => 3 1.5 true
            SELECT date_trunc('year', max(day)), min(day)::timestamp, ARRAY[1, 2] FROM sales => 2025-01-01T00:00:00+01:00 2024-01-01T00:00:00 {1,2}
            EXPLAIN SELECT extract(year FROM day), count(*) FROM sales GROUP BY 1 => (year) year yes 2
            """)
    void answers(String sql, String rows) {
        assertThat(store.ask(sql)).isEqualTo(rows);
    }

    @Test
    void aColumnHasOneScale() {
        Result result = store.result(
                Budget.DEFAULT,
                "SELECT year AS Y, sum(CASE WHEN region = 'north' THEN amount ELSE 0 END) AS north FROM sales GROUP BY 1 ORDER BY 1");
        assertThat(result.columns()).containsExactly(Column.integer("Y"), new Column("north", Column.Type.DECIMAL, 2));
        assertThat(TestStore.text(result.rows())).isEqualTo("2024 14.50; 2025 0.00");
    }

    @Test
    void parametersHaveTheTypesOfLiterals() {
        String sql =
                "SELECT sum(amount) * ? + ? FROM sales WHERE day >= ? AND day < ? + 1 AND lower(region) = coalesce(?, 'north')";
        assertThat(store.ask(sql, new BigDecimal("0.5"), 1L, "2024-01-02", LocalDate.of(2024, 1, 20), null))
                .isEqualTo("3.000");
    }
}
