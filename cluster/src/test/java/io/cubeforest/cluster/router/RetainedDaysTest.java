package io.cubeforest.cluster.router;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.progress.Progress;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.store.Batch;
import io.cubeforest.store.Derive;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RetainedDaysTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "[year]",
                "[quarter]",
                "[month]",
                "[week]",
                "[year, week]",
                "[month, week]",
                "[month, day]",
                "[day, hour]",
                "[fiscal_quarter], fiscal_year_start: 7",
                "[week], week_start: sunday",
                "[fiscal_quarter, week], fiscal_year_start: 4, week_start: saturday"
            })
    void hidesJustWhatAShardIsAboutToDrop(String levels, @TempDir Path directory) {
        Cube cube = CubeFile.parse(
                "{name: c, retention: 10d, dimensions: [{name: t, type: time, levels: %s}], measures: []}"
                        .formatted(levels),
                "cube");
        // The first day kept is 2 January, in a week that began in December.
        Clock clock = Clock.fixed(Instant.parse("2025-01-12T12:00:00Z"), ZoneOffset.UTC);
        try (StoreWriter writer = StoreWriter.open(directory, cube)) {
            Batch batch = new Batch(cube, 30);
            LocalDate.of(2024, 12, 20)
                    .datesUntil(LocalDate.of(2025, 1, 12))
                    .forEach(day -> batch.setWallClock(cube.dimensions().get(0), day.toEpochDay() * 86_400)
                            .add());
            writer.append(batch);
            writer.commit(Progress.NONE);
        }
        Query shown = Query.builder()
                .select(Expression.count())
                .where(RetainedDays.of(List.of(cube), clock).orElseThrow())
                .build();
        try (StoreReader reader = StoreReader.open(directory);
                Snapshot before = reader.snapshot()) {
            assertThat(Derive.retention(directory, clock, (read, all) -> {})).isPresent();
            reader.refresh();
            try (Snapshot after = reader.snapshot()) {
                assertThat(shown.run(before).rows()).containsExactly(List.of(after.events()));
            }
        }
    }
}
