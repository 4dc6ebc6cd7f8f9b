package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.commit.Generations;
import io.cubeforest.internal.commit.ManifestSlot;
import io.cubeforest.internal.disk.LocalDisk;
import io.cubeforest.internal.segment.SegmentName;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DamageTest {
    private static final int PAGE = 4096;

    private final SimulatedDisk disk = new SimulatedDisk();
    private List<String> segments;

    Cube cube() {
        return Sales.CUBE;
    }

    @BeforeEach
    void writeTwoSegments() throws IOException {
        try (StoreWriter writer = StoreWriter.open(disk, cube(), Runnable::run)) {
            Sales.commitUpTo(writer, 150);
            Sales.commitUpTo(writer, 160);
        }
        segments = Generations.live(disk).segments().stream()
                .map(SegmentName::file)
                .toList();
    }

    private void read(Consumer<Snapshot> action) {
        try (StoreReader reader = new StoreReader(disk);
                Snapshot snapshot = reader.snapshot()) {
            action.accept(snapshot);
        }
    }

    @Test
    void aChangeToAnyByteIsFoundAndNeverChangesAnAnswer() throws IOException {
        Map<String, Long> right;
        try (StoreReader reader = new StoreReader(disk);
                Snapshot snapshot = reader.snapshot()) {
            right = Sales.sums(snapshot, Filter.ALL, "month", "city");
        }
        for (String file : List.of(segments.get(0), ManifestSlot.LIVE.file())) {
            byte[] whole = disk.read(file);
            // Every byte near the ends, where the frame is, and a sample of the body.
            for (int at = 0; at < whole.length; at += at < 40 || at > whole.length - 200 ? 1 : 37) {
                byte[] changed = whole.clone();
                changed[at] ^= (byte) (1 << (at % 8));
                disk.put(file, changed);
                assertThatThrownBy(() -> read(Snapshot::verify), "byte %d", at)
                        .hasMessageContaining(file + " is damaged");
                try {
                    read(snapshot -> assertThat(Sales.sums(snapshot, Filter.ALL, "month", "city"))
                            .isEqualTo(right));
                } catch (CubeforestException e) {
                    assertThat(e.kind()).isEqualTo(CubeforestException.Kind.UNREADABLE);
                }
            }
            disk.put(file, whole);
        }
    }

    @Test
    void aShortMissingOrSwappedSegmentIsNamed() throws IOException {
        byte[] whole = disk.read(segments.get(0));
        for (byte[] other : List.of(new byte[0], Arrays.copyOf(whole, whole.length - 1), disk.read(segments.get(1)))) {
            disk.put(segments.get(0), other);
            assertThatThrownBy(() -> read(Snapshot::events)).hasMessageContaining(segments.get(0) + " is damaged");
        }
        disk.delete(segments.get(0));
        assertThatThrownBy(() -> read(Snapshot::events)).hasMessageContaining(segments.get(0) + " is missing");
    }

    @Test
    void aMergeDoesNotLaunderDamage() throws IOException {
        byte[] bytes = disk.read(segments.get(0));
        bytes[PAGE + 1] ^= 1;
        disk.put(segments.get(0), bytes);
        assertThatThrownBy(() -> {
                    try (StoreWriter writer = StoreWriter.open(disk, cube(), Runnable::run)) {
                        writer.compact();
                    }
                })
                .hasMessageContaining(segments.get(0) + " is damaged");
        assertThat(Generations.live(disk).segments()).hasSize(2);
    }

    @Test
    void verifyFindsAWrongSumUnderARightChecksum() throws IOException {
        byte[] bytes = disk.read(segments.get(1));
        ByteBuffer file = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        int body = (int) file.getLong(bytes.length - 28);
        int total = 0;
        while (file.getLong(total) != Sales.expectedSum(160) - Sales.expectedSum(150)) {
            total++;
        }
        file.putLong(total, 1);
        int page = total / PAGE;
        file.putInt(body + 4 * page, checksum(bytes, page * PAGE, Math.min(body, (page + 1) * PAGE)));
        disk.put(segments.get(1), bytes);
        assertThatThrownBy(() -> read(Snapshot::verify))
                .hasMessageContaining(segments.get(1))
                .hasMessageContaining("is not the sum of its children");
    }

    @Test
    void aNewerFormatIsRefusedByReadersAndWriters() throws IOException {
        byte[] bytes = disk.read(ManifestSlot.LIVE.file());
        ByteBuffer manifest =
                ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(8, 3);
        manifest.putInt(bytes.length - 4, checksum(bytes, 0, bytes.length - 4));
        disk.put(ManifestSlot.LIVE.file(), bytes);
        assertThatThrownBy(() -> read(Snapshot::events))
                .hasMessageContaining("format 3")
                .hasMessageContaining("upgrade");
        assertThatThrownBy(() -> StoreWriter.open(disk, cube(), Runnable::run)).hasMessageContaining("format 3");
        assertThat(disk.list()).containsAll(segments);
    }

    @Test
    void aFileCutShortUnderAReaderIsAnErrorAndNotACrash(@TempDir Path directory) throws IOException {
        try (StoreWriter writer = StoreWriter.open(directory, cube())) {
            Sales.commitUpTo(writer, 20_000);
        }
        try (StoreReader reader = StoreReader.open(directory);
                Snapshot snapshot = reader.snapshot();
                Stream<Path> files = Files.list(directory);
                FileChannel segment = FileChannel.open(
                        files.filter(f -> f.toString().endsWith(".segment"))
                                .findFirst()
                                .orElseThrow(),
                        StandardOpenOption.WRITE)) {
            segment.truncate(PAGE);
            assertThatThrownBy(() -> Sales.sum(snapshot, Filter.ALL, "day", "city"))
                    .isInstanceOfSatisfying(
                            CubeforestException.class,
                            e -> assertThat(e.kind()).isEqualTo(CubeforestException.Kind.UNREADABLE));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {PAGE, PAGE + 100})
    void aFileCutShortAfterItWasCheckedGivesNoGroupAndNoCommit(int length, @TempDir Path directory) throws IOException {
        try (StoreWriter writer = StoreWriter.open(directory, cube())) {
            Sales.commitUpTo(writer, 300);
            Path segment = directory.resolve(
                    Generations.live(new LocalDisk(directory)).segments().get(0).file());
            Sales.commitUpTo(writer, 600);
            try (StoreReader reader = StoreReader.open(directory);
                    Snapshot snapshot = reader.snapshot();
                    FileChannel file = FileChannel.open(segment, StandardOpenOption.WRITE)) {
                Rollup total = new Rollup(Filter.ALL, List.of(), List.of("amount"));
                snapshot.verify();
                // Compiled code goes on past a fault, so the reads have to be hot.
                for (int i = 0; i < 20_000; i++) {
                    snapshot.rollUp(total, Budget.DEFAULT, groups -> {});
                }
                file.truncate(length);

                List<Long> delivered = new ArrayList<>();
                assertThatThrownBy(
                                () -> snapshot.rollUp(total, Budget.DEFAULT, groups -> delivered.add(groups.count(0))))
                        .hasMessageContaining(segment + " is damaged");
                assertThat(delivered).isEmpty();
                assertThatThrownBy(() -> Sales.commitUpTo(writer, 700)).hasMessageContaining(segment + " is damaged");
                assertThat(Sales.offset(writer.progress())).isEqualTo(600);
            }
        }
    }

    @Test
    void damageUnderARunningReaderIsRefusedThoughThePageWasChecked(@TempDir Path directory) throws IOException {
        try (StoreWriter writer = StoreWriter.open(directory, cube())) {
            Sales.commitUpTo(writer, 300);
        }
        try (StoreReader reader = StoreReader.open(directory);
                Snapshot snapshot = reader.snapshot()) {
            assertThat(Sales.sum(snapshot, Filter.ALL)).isEqualTo(Sales.expectedSum(300));
            Path segment = changeTheTotal(directory, 300);

            await().atMost(Duration.ofMinutes(2))
                    .untilAsserted(() -> assertThatThrownBy(() -> Sales.sum(snapshot, Filter.ALL))
                            .hasMessageContaining(segment + " is damaged"));
        }
    }

    @Test
    void aMergeChecksAgainThePagesThatItsWriterHasRead(@TempDir Path directory) throws IOException {
        try (StoreWriter writer = StoreWriter.open(directory, cube())) {
            Sales.commitUpTo(writer, 300);
            Sales.commitUpTo(writer, 600);
            Path segment = changeTheTotal(directory, 300);

            assertThatThrownBy(writer::compact).hasMessageContaining(segment + " is damaged");
        }
        assertThat(Generations.live(new LocalDisk(directory)).segments()).hasSize(2);
    }

    /** Changes, in place, the sum in the oldest segment's total, and returns that file. */
    private static Path changeTheTotal(Path directory, int events) throws IOException {
        Path segment = directory.resolve(
                Generations.live(new LocalDisk(directory)).segments().get(0).file());
        ByteBuffer bytes = ByteBuffer.wrap(Files.readAllBytes(segment)).order(ByteOrder.LITTLE_ENDIAN);
        int total = 0;
        while (bytes.getLong(total) != Sales.expectedSum(events)) {
            total++;
        }
        try (FileChannel file = FileChannel.open(segment, StandardOpenOption.WRITE)) {
            file.write(ByteBuffer.wrap(new byte[] {(byte) ~bytes.get(total)}), total);
        }
        return segment;
    }

    private static int checksum(byte[] bytes, int from, int to) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, from, to - from);
        return (int) crc.getValue();
    }
}
