package io.cubeforest.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.error.CubeforestException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What SQL offers on a cube that keeps its events, beyond what {@link DifferentialTest} can compare. */
class EventQueriesTest {
    private static final String CUBE = TestStore.SALES + """
            keep_events: true
            attributes: [order_id, {name: sold_at, type: timestamp}]
            """;

    @TempDir
    private static Path directory;

    private static TestStore kept;
    private static TestStore plain;

    @BeforeAll
    static void open() {
        plain = new TestStore(directory.resolve("plain")).add("2024-03-01|north|tea|1|10|1");
        kept = new TestStore(directory.resolve("kept"), CUBE)
                .add(
                        "2024-03-01|north|tea|1|10.00|3|A-1|2024-03-01T12:00:00Z",
                        "2024-03-01|north|tea|1|10.00|3|A-1|2024-03-01T12:00:00.250Z",
                        "2024-07-01|south|jam|2|0.05|0|A-2|2024-06-30T22:30:00Z")
                .add(
                        "2024-07-02|south|tea|3|99.99|~|~|~",
                        "2024-07-02|south|tea|3|~|8|A-3|1969-12-31T23:59:59.999999Z");
    }

    @AfterAll
    static void close() {
        kept.close();
        plain.close();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            SELECT * FROM sales WHERE amount < 1 | 2024 2024-07 2024-W27 2024-07-01 south jam 2 0.05 0 A-2 2024-07-01T00:30:00+02:00
            SELECT order_id FROM sales WHERE region = 'north' | A-1; A-1
            SELECT 1 FROM sales WHERE amount = '10' | 1; 1
            SELECT order_id FROM sales ORDER BY amount * discount DESC, sold_at LIMIT 2 OFFSET 1 | A-1; A-2
            SELECT min(sold_at), max(sold_at), count(DISTINCT sold_at) FROM sales | 1970-01-01T00:59:59.999999+01:00 2024-07-01T00:30:00+02:00 4
            SELECT sold_at FROM sales WHERE order_id = 'A-1' ORDER BY 1 DESC | 2024-03-01T13:00:00.25+01:00; 2024-03-01T13:00:00+01:00
            SELECT count(*) FROM sales WHERE sold_at >= DATE '2024-07-01' | 1
            SELECT count(*) FROM sales WHERE sold_at IN ('2024-03-01 13:00', '2024-06-30T22:30:00Z', '2024-03-01 11:00:00.25-01') | 3
            SELECT region FROM sales GROUP BY 1 HAVING max(sold_at) < '2024-04-01' | north
            SELECT sum(amount / discount), avg(amount * 2), min(amount), sum(customer) FROM sales | 6.66666666 60.02000000 0.05 10
            SELECT median(amount), percentile_cont(0.9) WITHIN GROUP (ORDER BY amount) FROM sales | 10.000 72.993
            SELECT percentile_cont(0.25) WITHIN GROUP (ORDER BY amount DESC), percentile_disc(0.25) WITHIN GROUP (ORDER BY amount DESC) FROM sales | 32.4975 99.99
            SELECT median(amount), count(DISTINCT amount), sum(amount * 2) FROM sales WHERE amount > 100 | null 0 null
            SELECT sum(amount * 1e20 * 1e20), max(amount * -1e20) FROM sales WHERE amount < 1 | 500000000000000000000000000000000000000.00 -5000000000000000000.00
            EXPLAIN SELECT region, sum(amount), count(DISTINCT order_id) FROM sales GROUP BY 1 | (region, order_id) (scan) no 5; (region) region yes 2
            EXPLAIN SELECT order_id FROM sales | each event (scan) no 5
            """)
    void answers(String sql, String expected) {
        assertThat(kept.ask(sql)).isEqualTo(expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            SELECT count(*) FROM sales WHERE sold_at > 'soon' | a timestamp is spelled like
            SELECT count(*) FROM sales WHERE sold_at > 5 | a timestamp is spelled like
            SELECT count(*) FROM sales WHERE sold_at > region | one is a timestamp and the other text
            SELECT count(*) FROM sales WHERE order_id > 5 | one is text and the other a number
            SELECT count(*) FROM sales WHERE amount > 1 AND month = 'May' | cannot compare 'month'
            SELECT count(*) FROM sales WHERE amount LIKE '1%' | LIKE needs text
            SELECT count(*) FROM sales WHERE sum(amount) > 1 | move it to HAVING
            SELECT sum(order_id) FROM sales | sum(text) does not exist
            SELECT sum(sold_at + 1) FROM sales | is a timestamp
            SELECT sum(sum(amount)) FROM sales | not allowed in the arguments of an aggregate
            SELECT median(order_id) FROM sales | use percentile_disc
            SELECT percentile_disc(2) WITHIN GROUP (ORDER BY amount) FROM sales | from 0 to 1
            SELECT order_id, count(*) FROM sales | must be in GROUP BY
            SELECT orderid FROM sales | order_id
            SELECT customer * 9223372036854775807 FROM sales | does not fit a 64-bit integer
            """)
    void refuses(String sql, String message) {
        assertThatThrownBy(() -> kept.ask(sql))
                .isInstanceOf(CubeforestException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT * FROM sales",
                "SELECT amount FROM sales",
                "SELECT count(*) FROM sales WHERE amount > 5",
                "SELECT count(*) FROM sales GROUP BY amount",
                "SELECT sum(amount * discount) FROM sales",
                "SELECT count(DISTINCT amount) FROM sales",
                "SELECT median(amount) FROM sales",
                "SELECT min(amount) FROM sales"
            })
    void namesTheKeyThatWouldAllowIt(String sql) {
        assertThatThrownBy(() -> plain.ask(sql)).hasMessageContaining("keep_events: true");
    }
}
