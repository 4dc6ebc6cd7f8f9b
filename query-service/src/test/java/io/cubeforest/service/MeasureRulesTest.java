package io.cubeforest.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sums of prices and of several currencies are refused, whichever way a statement is planned. */
class MeasureRulesTest {
    private static TestStore store;

    @BeforeAll
    static void open(@TempDir Path directory) {
        store = new TestStore(directory, """
                name: sales
                keep_events: true
                dimensions:
                  - {name: time, type: time, field: sold_at, levels: [month, day]}
                  - {name: place, levels: [shop]}
                  - {name: money, levels: [currency]}
                measures:
                  - {name: quantity}
                  - {name: amount, currency: currency}
                  - {name: price, additive: false}
                """)
                .add("2024-01-01|north|eur|1|10|10", "2024-01-02|north|EUR|2|4|2", "2024-02-01|south|jpy|3|900|300");
    }

    @AfterAll
    static void close() {
        store.close();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '#', textBlock = """
            SELECT shop, sum(amount) FROM sales GROUP BY 1 ORDER BY 1 => north 14; south 900
            SELECT upper(shop), sum(amount) FROM sales GROUP BY 1 ORDER BY 1 => NORTH 14; SOUTH 900
            SELECT sum(amount) FROM sales WHERE currency = 'jpy' => 900
            SELECT count(amount), sum(quantity), max(price), sum(quantity * price) FROM sales => 3 6 300 914
            SELECT sum(amount) FILTER (WHERE shop = 'north') FROM sales => 14
            SELECT sum(CASE WHEN currency = 'jpy' THEN amount ELSE amount * 100 END) FROM sales => 2300
            SELECT max(s) FROM (SELECT day, sum(amount) s FROM sales WHERE shop = 'north' GROUP BY 1) t => 10
            SELECT sum(n) FROM (SELECT shop, count(amount) n FROM sales GROUP BY 1) t => 3
            SELECT k, sum(amount) FROM sales JOIN (VALUES ('north', 1)) v(s, k) ON shop = s GROUP BY k => 1 14
            """)
    void answers(String sql, String rows) {
        assertThat(store.ask(sql)).isEqualTo(rows);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '#', textBlock = """
            SELECT sum(price) FROM sales => must not be added up
            SELECT upper(shop), sum(p::numeric) FROM (SELECT shop, price p FROM sales) t GROUP BY 1 => must not be added up
            SELECT sum(amount) FROM sales => add currency to GROUP BY
            SELECT avg(amount) FROM sales WHERE quantity > 1 => add currency to GROUP BY
            SELECT currency, sum(amount) FROM sales GROUP BY ROLLUP (currency) => add currency to GROUP BY
            SELECT extract(year FROM day), sum(amount) FROM sales GROUP BY 1 => add currency to GROUP BY
            SELECT sum(a) FROM (SELECT amount a FROM sales) t => add currency to GROUP BY
            SELECT sum(s) FROM (SELECT shop, sum(amount) s FROM sales GROUP BY 1) t => add currency to GROUP BY
            SELECT k, sum(amount) FROM sales CROSS JOIN (VALUES (1)) v(k) GROUP BY k => add currency to GROUP BY
            """)
    void refuses(String sql, String reason) {
        assertThatThrownBy(() -> store.ask(sql)).hasMessageContaining(reason);
    }
}
