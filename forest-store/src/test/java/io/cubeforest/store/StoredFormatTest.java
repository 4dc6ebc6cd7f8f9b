package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.LoadedFile;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Reads a store of format 1 that is kept as bytes, so that no change can strand users' stores unnoticed. */
public class StoredFormatTest {
    private static final Cube CUBE = CubeFile.parse("""
            name: sales
            dimensions:
              - {name: time, type: time, field: at, levels: [month, day]}
              - {name: place, levels: [city]}
            measures:
              - {name: amount, aggregates: [sum, min, max]}
            """, "the kept store's cube");
    private static final List<String> CITIES = List.of("Köln", "Oslo", "東京");
    private static final Progress PROGRESS = Progress.NONE
            .withPositions(List.of(new Position("sales", "topic-id", 2, 320, 7)))
            .plusGap(new Gap("sales", 2, 5, 9, "removed"))
            .plusFiles(List.of(new LoadedFile("old.csv", "00ff", 12)))
            .plusAccepted(300)
            .plusRejected(4)
            .plusTombstones(3)
            .withSourceState(new byte[] {1, 2});

    @TempDir
    Path store;

    /** Writes the kept store into a directory, for when a new format needs one of its own. */
    public static void main(String[] args) {
        try (StoreWriter writer = StoreWriter.open(Path.of(args[0]), CUBE)) {
            append(writer, 0, 200);
            append(writer, 200, 300);
        }
    }

    @BeforeEach
    void copyTheKeptStore() throws Exception {
        try (Stream<Path> files = Files.list(
                Path.of(StoredFormatTest.class.getResource("format-1").toURI()))) {
            for (Path file : files.toList()) {
                Files.copy(file, store.resolve(file.getFileName().toString()));
            }
        }
    }

    @Test
    void readsItAndWritesOn() {
        assertHolds(300);
        try (StoreWriter writer = StoreWriter.open(store, CUBE)) {
            assertThat(writer.progress()).usingRecursiveComparison().isEqualTo(PROGRESS);
            append(writer, 300, 400);
            writer.compact();
        }
        assertHolds(400);
    }

    @Test
    void refusesANewerFormat() throws IOException {
        byte[] bytes = Files.readAllBytes(store.resolve("manifest"));
        ByteBuffer manifest =
                ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(Long.BYTES, 99);
        CRC32C checksum = new CRC32C();
        checksum.update(bytes, 0, bytes.length - Integer.BYTES);
        manifest.putInt(bytes.length - Integer.BYTES, (int) checksum.getValue());
        Files.write(store.resolve("manifest"), bytes);

        assertThatThrownBy(() -> StoreReader.open(store)).hasMessageContainingAll("storage format 99", "upgrade");
        assertThatThrownBy(() -> StoreWriter.open(store, CUBE)).hasMessageContaining("storage format 99");
    }

    private static void append(StoreWriter writer, int from, int to) {
        Batch batch = new Batch(CUBE, to - from);
        for (int event = from; event < to; event++) {
            batch.setInstant(CUBE.dimensions().get(0), 1_700_000_000L + event * 20_000L)
                    .setText(CUBE.level("city"), CITIES.get(event % CITIES.size()))
                    .setUnscaled(CUBE.measure("amount"), event - 50L)
                    .add();
        }
        writer.append(batch);
        writer.commit(PROGRESS);
    }

    private void assertHolds(int events) {
        Map<String, Long> expected = new TreeMap<>();
        for (int event = 0; event < events; event++) {
            expected.merge(CITIES.get(event % CITIES.size()), event - 50L, Long::sum);
        }
        Map<String, Long> actual = new TreeMap<>();
        try (StoreReader reader = StoreReader.open(store);
                Snapshot snapshot = reader.snapshot()) {
            snapshot.verify();
            assertThat(snapshot.events()).isEqualTo(events);
            snapshot.rollUp(new Rollup(Filter.and(), List.of("city"), List.of("amount")), Budget.DEFAULT, groups -> {
                for (int group = 0; group < groups.size(); group++) {
                    assertThat(actual.put(
                                    (String) groups.value(group, 0),
                                    groups.sum(group, 0).longValueExact()))
                            .isNull();
                }
            });
        }
        assertThat(actual).isEqualTo(expected);
    }
}
