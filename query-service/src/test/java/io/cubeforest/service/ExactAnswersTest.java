package io.cubeforest.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.store.Snapshot;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The questions that stores of aggregates tend to get wrong. */
class ExactAnswersTest {
    private TestStore store;

    @BeforeEach
    void open(@TempDir Path directory) {
        store = new TestStore(directory);
    }

    @AfterEach
    void close() {
        store.close();
    }

    @Test
    void aFilterThatMatchesNothingGivesZeroAndNullAndNoGroups() {
        store.add("2024-01-10|north|tea|1|10", "2024-03-10|south|tea|2|20");
        for (String nothing : new String[] {
            "region = 'east' OR region = 'west'",
            "day < '2024-02-01' AND day > '2024-02-20'",
            "customer BETWEEN 0 AND 1 AND customer BETWEEN 2 AND 3"
        }) {
            assertThat(store.ask("SELECT count(*), sum(amount), count(DISTINCT region), max(day) FROM sales WHERE "
                            + nothing))
                    .isEqualTo("0 null 0 null");
            assertThat(store.ask("SELECT region, count(*) FROM sales WHERE " + nothing + " GROUP BY region"))
                    .isEmpty();
            assertThat(store.ask("SELECT region, count(*) FROM sales WHERE " + nothing + " GROUP BY ROLLUP (region)"))
                    .isEqualTo("null 0");
        }
    }

    @Test
    void overlappingConditionsCountEachEventOnce() {
        store.add(
                "2024-01-01|north|tea|1|1",
                "2024-01-01|north|jam|2|2",
                "2024-02-01|south|tea|3|4",
                "2025-01-01|south|jam|4|8");
        assertThat(total("region = 'north' OR product = 'tea'")).isEqualTo("7.00");
        assertThat(total("NOT (region = 'north' AND product = 'tea')")).isEqualTo("14.00");
        assertThat(total("region IN ('north', 'north')")).isEqualTo("3.00");
        assertThat(total("product = 'tea' OR customer = 3")).isEqualTo("5.00");
        assertThat(total("year = 2024 OR month = '2024-02'")).isEqualTo("7.00");
    }

    @Test
    void aggregatesPassOverNullMeasures() {
        store.add(
                "2024-01-01|north|tea|1|1|2",
                "2024-01-01|north|tea|1|1|4",
                "2024-01-01|north",
                "2024-01-01|south",
                "2024-01-02|south");
        assertThat(store.ask("SELECT count(*), count(discount), avg(discount), min(discount) FROM sales"))
                .isEqualTo("5 2 3.000000 2");
        assertThat(store.ask("SELECT region, sum(discount), min(discount), avg(discount) FROM sales GROUP BY region"))
                .isEqualTo("north 6 2 3.000000; south null null null");
    }

    @Test
    void nullAndTheEmptyStringAreDifferentMembers() {
        store.add("2024-01-01|web|tea|1|1", "2024-01-01|shop|tea|1|2", "2024-01-01|~|tea|1|4", "2024-01-01||tea|1|8");
        assertThat(store.ask("SELECT region, sum(amount) FROM sales GROUP BY region"))
                .isEqualTo(" 8.00; shop 2.00; web 1.00; null 4.00");
        assertThat(total("region = 'web' OR region IS NULL")).isEqualTo("5.00");
        assertThat(total("region <> 'web'")).isEqualTo("10.00");
        assertThat(total("region NOT IN ('web', NULL)")).isEqualTo("null");
        assertThat(store.ask("SELECT count(region), count(DISTINCT region) FROM sales"))
                .isEqualTo("3 3");
    }

    @Test
    void aDateRangeCutsMonthsAcrossMergedAndFreshSegments() {
        store.add("2024-01-10|north|tea|1|1")
                .add("2024-02-10|north|tea|1|4")
                .writer
                .compact();
        store.add("2024-01-20|north|tea|1|2").add("2024-02-20|north|tea|1|8");
        try (Snapshot snapshot = store.snapshot()) {
            assertThat(snapshot.segments()).isEqualTo(3);
        }
        assertThat(
                        store.ask(
                                "SELECT month, sum(amount) FROM sales WHERE day BETWEEN DATE '2024-01-15' AND '2024-02-14' GROUP BY month"))
                .isEqualTo("2024-01 2.00; 2024-02 4.00");
        assertThatThrownBy(() -> total("day >= '2024-01-15 12:30:00'")).hasMessageContaining("cannot compare 'day'");
    }

    @Test
    void aWeekStraddlesTheYear() {
        store.add("2024-12-29|north|tea|1|1", "2024-12-30|north|tea|1|2", "2025-01-01|north|tea|1|4");
        assertThat(store.ask("SELECT week, sum(amount) FROM sales GROUP BY week"))
                .isEqualTo("2024-W52 1.00; 2025-W01 6.00");
        assertThat(total("year = 2024")).isEqualTo("3.00");
        assertThat(total("week = '2025-W01' AND month = '2024-12'")).isEqualTo("2.00");
        assertThat(store.ask("SELECT count(DISTINCT week) FROM sales")).isEqualTo("2");
    }

    @Test
    void daysFollowTheTimeZoneThroughAClockChange() {
        store.add(
                "2025-03-29T22:30:00Z|north|tea|1|1",
                "2025-03-29T23:30:00Z|north|tea|1|2",
                "2025-03-30T21:30:00Z|north|tea|1|4",
                "2025-03-30T22:30:00Z|north|tea|1|8");
        assertThat(store.ask("SELECT day, sum(amount) FROM sales GROUP BY day"))
                .isEqualTo("2025-03-29 1.00; 2025-03-30 6.00; 2025-03-31 8.00");
    }

    @Test
    void sumsPassSixtyFourBits() {
        store.add("2024-01-01|north|tea|1|~|6000000000000000000", "2024-01-01|south|tea|1|~|6000000000000000000");
        assertThat(store.ask(
                        "SELECT sum(discount), avg(discount) FROM sales HAVING sum(discount) > 11999999999999999999"))
                .isEqualTo("12000000000000000000 6000000000000000000.000000");
    }

    private String total(String condition) {
        return store.ask("SELECT sum(amount) FROM sales WHERE " + condition);
    }
}
