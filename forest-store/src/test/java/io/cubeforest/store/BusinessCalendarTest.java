package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.progress.Progress;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Rollup;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BusinessCalendarTest {
    @TempDir
    Path directory;

    private static Cube cube(String time) {
        return CubeFile.parse("{name: c, dimensions: [{name: time, type: time, " + time + "}], measures: []}", "cube");
    }

    private static List<Map<String, Object>> events(Cube cube, List<LocalDate> days) {
        return days.stream()
                .map(day -> {
                    Map<String, Object> event = new HashMap<>(Map.of("time", day.atStartOfDay()));
                    cube.levels()
                            .forEach(level -> event.put(level.name(), RandomCube.label(level, day.atStartOfDay())));
                    return event;
                })
                .toList();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            fiscal_year_start: 4, levels: [fiscal_year]                                 | 2026-03-31 | 2026
            fiscal_year_start: 4, levels: [fiscal_year]                                 | 2026-04-01 | 2027
            fiscal_year_start: 1, levels: [fiscal_year]                                 | 2026-12-31 | 2026
            fiscal_year_start: 2, levels: [{name: q, unit: fiscal_quarter}]             | 2026-01-31 | 2026-Q4
            fiscal_year_start: 4, fiscal_year_named_by: start, levels: [fiscal_quarter] | 2026-03-31 | 2025-Q4
            fiscal_year_start: 4, levels: [fiscal_quarter]                              | 9999-12-31 | 9999-Q4
            fiscal_year_start: 4, fiscal_year_named_by: start, levels: [fiscal_year]    | 0001-01-01 | 1
            week_start: sunday, levels: [week]                                          | 2026-01-03 | 2025-W53
            week_start: sunday, levels: [week]                                          | 2026-01-04 | 2026-W01
            week_start: monday, levels: [week]                                          | 2026-01-04 | 2026-W01
            week_start: friday, levels: [week]                                          | 9999-12-31 | 9999-W52
            """)
    void namesADayAlsoOnceTheCubeHasBeenWrittenOut(String time, LocalDate day, String label) {
        Cube cube = CubeFile.parse(CubeFile.format(cube(time)), "stored");
        Batch batch = RandomCube.batch(cube, List.of(Map.of("time", day.atStartOfDay())));

        assertThat(batch.value(0, cube.levels().get(0))).hasToString(label);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            levels: [fiscal_year, month]                         | needs the dimension's 'fiscal_year_start'
            fiscal_year_start: 4, levels: [year, month]          | bears only on a level 'fiscal_year'
            week_start: sunday, levels: [day]                    | bears only on a level 'week'
            week_start: sundy, levels: [week]                    | sunday
            fiscal_year_start: 13, levels: [fiscal_year]         | from 1 to 12
            fiscal_year_start: 4, levels: [year, fiscal_year]    | a hierarchy of its own
            fiscal_year_start: 2, levels: [fiscal_year, quarter] | a hierarchy of its own
            fiscal_year_start: 2, levels: [year, fiscal_quarter] | a hierarchy of its own
            """)
    void refusesWhatWouldMislead(String time, String message) {
        assertThatThrownBy(() -> cube(time)).hasMessageContaining(message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            levels: [month]                                | fiscal_year_start: 2, levels: [fiscal_year, fiscal_quarter] | true
            levels: [quarter]                              | fiscal_year_start: 4, levels: [fiscal_year, fiscal_quarter] | true
            levels: [quarter, week]                        | fiscal_year_start: 7, levels: [fiscal_year, week]           | true
            levels: [week, day]                            | week_start: sunday, levels: [month, week]                   | true
            levels: [quarter]                              | fiscal_year_start: 2, levels: [fiscal_year]                 | false
            levels: [year]                                 | fiscal_year_start: 4, levels: [fiscal_year]                 | false
            fiscal_year_start: 4, levels: [fiscal_year]    | fiscal_year_start: 5, levels: [fiscal_year]                 | false
            levels: [week]                                 | week_start: sunday, levels: [week]                          | false
            """)
    void anotherCalendarTakesARebuildWhichNeedsPeriodsThatFitIt(String stored, String wanted, boolean derivable) {
        List<LocalDate> days =
                LocalDate.of(2024, 11, 1).datesUntil(LocalDate.of(2026, 3, 1)).toList();
        Cube before = cube(stored);
        Cube after = cube(wanted);
        try (StoreWriter writer = StoreWriter.open(directory, before)) {
            writer.append(RandomCube.batch(before, events(before, days)));
            writer.commit(Progress.NONE);
        }
        assertThatThrownBy(() -> StoreWriter.open(directory, after)).hasMessageContaining("differs");
        if (!derivable) {
            assertThatThrownBy(() -> Derive.forest(directory, after, null, (read, all) -> {}))
                    .hasMessageContaining("cannot be derived");
            return;
        }
        Derive.forest(directory, after, null, (read, all) -> {});
        try (StoreReader reader = StoreReader.open(directory);
                Snapshot snapshot = reader.snapshot()) {
            Rollup all = NaiveRollup.everything(after);
            assertThat(NaiveRollup.actual(snapshot, all, Budget.DEFAULT))
                    .isEqualTo(NaiveRollup.expected(after, events(after, days), all));
        }
    }
}
