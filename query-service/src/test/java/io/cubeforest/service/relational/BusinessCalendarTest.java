package io.cubeforest.service.relational;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.service.TestStore;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** SQL's functions of time keep the standard calendar, whatever the cube's levels have. */
class BusinessCalendarTest {
    private static final String CUBE = """
            name: sales
            dimensions:
              - name: time
                type: time
                fiscal_year_start: 2
                week_start: sunday
                hierarchies: [[fiscal_year, fiscal_quarter, day], [week, day]]
            measures: [{name: amount}]
            """;

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            fiscal_year                      | true                                     | 2026 7; 2027 8
            fiscal_quarter                   | fiscal_year + 1 = 2027                   | 2026-Q4 7
            extract(year FROM day)           | true                                     | 2025 3; 2026 12
            date_trunc('quarter', day)::date | true                                     | 2025-10-01 3; 2026-01-01 12
            date_trunc('week', day)::date    | day < '2026-01-01'                       | 2025-12-22 3
            week                             | week IN ('2025-W53', '2026-W53')         | 2025-W53 2
            week                             | week > '2025-W53' AND week < '2026-W53'  | 2026-W04 4; 2026-W05 8
            """)
    void answers(String key, String where, String expected, @TempDir Path directory) {
        try (TestStore store =
                new TestStore(directory, CUBE).add("2025-12-27|1", "2025-12-28|2", "2026-01-31|4", "2026-02-01|8")) {
            assertThat(Answer.of(
                            store,
                            "SELECT %s, sum(amount) FROM sales WHERE %s GROUP BY 1 ORDER BY 1".formatted(key, where)))
                    .hasToString(expected);
        }
    }
}
