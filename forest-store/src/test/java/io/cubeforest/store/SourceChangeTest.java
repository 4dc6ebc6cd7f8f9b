package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.progress.Progress;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceChangeTest {
    @TempDir
    Path directory;

    private static Cube cube(String source, String measures) {
        return CubeFile.parse(
                "{name: s, source: {%s}, dimensions: [{name: d, levels: [shop]}], measures: [%s]}"
                        .formatted(source, measures),
                "test");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            each: Items, where: n > 0, once: total, nulls: x # n, total # true
            each: items, where: n > 0                        # n        # true
            each: items, where: n > 0                        # n, total # false
            each: items, where: n > 1, once: total           # n, total # false
            each: lines, where: n > 0, once: total           # n, total # false
            """)
    void aStoreCannotGiveTheEventsOfAnotherSource(String source, String measures, boolean derivable) {
        Cube stored = cube("each: items, where: n > 0, once: total", "n, total");
        try (StoreWriter writer = StoreWriter.open(directory, stored)) {
            writer.commit(Progress.NONE.plusLeftOut(3));
        }

        try (StoreReader reader = StoreReader.open(directory);
                Snapshot snapshot = reader.snapshot()) {
            assertThat(snapshot.progress().leftOut()).isEqualTo(3);
            assertThat(Derive.isPossible(snapshot, cube(source, measures))).isEqualTo(derivable);
        }
    }
}
