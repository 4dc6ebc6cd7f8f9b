package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.internal.merge.MergeScheduler;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.LoadedFile;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.Rollup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class StoreTest {
    @TempDir
    Path directory;

    @Test
    void progressComesBackWithItsCommit() {
        Progress progress = Progress.NONE
                .withPositions(List.of(new Position("sales", "topic-id", 3, 1L << 40, 7)))
                .plusGap(new Gap("sales", 3, 50, 70, "retention"))
                .plusFiles(List.of(new LoadedFile("größe.csv", "ab12", 9)))
                .plusAccepted(1)
                .plusRejected(2)
                .plusTombstones(3)
                .withSourceState(new byte[] {4, 5});
        try (StoreWriter writer = StoreWriter.open(directory, Sales.CUBE)) {
            writer.commit(progress);
        }
        try (StoreWriter writer = StoreWriter.open(directory)) {
            assertThat(writer.progress()).usingRecursiveComparison().isEqualTo(progress);
        }
    }

    @Test
    void aSecondWriterIsRefusedUntilTheFirstCloses() {
        try (StoreWriter first = StoreWriter.open(directory, Sales.CUBE)) {
            assertThatThrownBy(() -> StoreWriter.open(directory, Sales.CUBE)).hasMessageContaining("another writer");
            Sales.commitUpTo(first, 5);
        }
        try (StoreWriter second = StoreWriter.open(directory, Sales.CUBE)) {
            assertThat(Sales.offset(second.progress())).isEqualTo(5);
        }
    }

    @Test
    void anotherCubeIsRefusedWithTheDifferenceOnceThereAreEvents() {
        StoreWriter.open(directory, Sales.cube("forest: {prune: [month]}")).close();
        try (StoreWriter writer = StoreWriter.open(directory, Sales.CUBE)) {
            Sales.commitUpTo(writer, 5);
        }
        assertThatThrownBy(() -> StoreWriter.open(
                        directory,
                        CubeFile.parse(Sales.YAML.replace("name: amount,", "name: amount, scale: 2,"), "other")))
                .hasMessageContaining("-   - {name: amount, aggregates")
                .hasMessageContaining("+   - {name: amount, scale: 2");
    }

    @Test
    void segmentsWithoutAManifestAreNeverTakenForLitter() throws IOException {
        try (StoreWriter writer = StoreWriter.open(directory, Sales.CUBE)) {
            Sales.commitUpTo(writer, 5);
        }
        Files.delete(directory.resolve("manifest"));
        assertThatThrownBy(() -> StoreWriter.open(directory, Sales.CUBE)).hasMessageContaining("'manifest' is missing");
        assertThat(segmentFiles()).hasSize(1);
    }

    @Test
    void whatWasNotCommittedLeavesNoTrace() throws IOException {
        try (StoreWriter writer = StoreWriter.open(directory, Sales.CUBE)) {
            Sales.commitUpTo(writer, 5);
            for (int i = 0; i < 20; i++) {
                writer.append(Sales.batch(100, 200));
            }
            writer.awaitMerges();
            try (StoreReader reader = StoreReader.open(directory);
                    Snapshot snapshot = reader.snapshot()) {
                assertThat(snapshot.events()).isEqualTo(5);
            }
        }
        assertThat(segmentFiles()).hasSize(1);
    }

    @Test
    void aReaderSeesOnlyWholeCommitsWhileMergesDeleteFiles() {
        try (StoreWriter writer = StoreWriter.open(directory, Sales.CUBE);
                StoreReader reader = StoreReader.open(directory)) {
            AtomicInteger changes = new AtomicInteger();
            reader.onChange(changes::incrementAndGet);
            CompletableFuture<Void> writing = CompletableFuture.runAsync(() -> {
                for (int batch = 1; batch <= 150; batch++) {
                    Sales.commitUpTo(writer, batch * 20L);
                }
            });
            long seen = 0;
            while (!writing.isDone()) {
                try (StoreReader fresh = StoreReader.open(directory);
                        Snapshot opened = fresh.snapshot();
                        Snapshot followed = reader.snapshot()) {
                    for (Snapshot snapshot : List.of(opened, followed)) {
                        assertThat(Sales.sum(snapshot, Filter.ALL, "city", "sku"))
                                .isEqualTo(Sales.expectedSum(Sales.offset(snapshot.progress())));
                    }
                    assertThat(followed.id()).isGreaterThanOrEqualTo(seen);
                    seen = followed.id();
                }
            }
            writing.join();
            await().until(() -> events(reader) == 3000);
            assertThat(changes).hasPositiveValue();
        }
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aSnapshotOutlivesItsFilesAndUnmapsThemWhenClosed() throws IOException {
        try (StoreWriter writer = StoreWriter.open(directory, Sales.CUBE)) {
            Sales.commitUpTo(writer, 10);
            Sales.commitUpTo(writer, 20);
            try (StoreReader reader = StoreReader.open(directory)) {
                Snapshot old = reader.snapshot();
                Sales.commitUpTo(writer, 30);
                writer.compact();
                reader.refresh();
                assertThat(Sales.sum(old, Filter.ALL, "day")).isEqualTo(Sales.expectedSum(20));
                assertThat(deletedMaps()).isEqualTo(2);
                old.close();
                old.close();
                assertThat(deletedMaps()).isZero();
                assertThatThrownBy(() -> Sales.sum(old, Filter.ALL)).hasMessageContaining("closed");
                assertThat(events(reader)).isEqualTo(30);
            }
        }
    }

    @Test
    void groupsCannotBeReadAfterTheirCall() {
        try (StoreWriter writer = StoreWriter.open(directory, Sales.CUBE)) {
            Sales.commitUpTo(writer, 10);
        }
        List<Groups> kept = new ArrayList<>();
        try (StoreReader reader = StoreReader.open(directory);
                Snapshot snapshot = reader.snapshot()) {
            snapshot.rollUp(new Rollup(Filter.ALL, List.of("city"), List.of()), Budget.DEFAULT, kept::add);
        }
        assertThatThrownBy(() -> kept.get(0).value(0, 0)).isInstanceOf(IllegalStateException.class);
    }

    @Test
    void theWriterWaitsWhileMergesAreBehind() throws InterruptedException {
        Queue<Runnable> stalled = new ConcurrentLinkedQueue<>();
        AtomicInteger committed = new AtomicInteger();
        try (StoreWriter writer = StoreWriter.open(new SimulatedDisk(), Sales.CUBE, stalled::add)) {
            Thread writing = new Thread(() -> {
                while (committed.get() <= MergeScheduler.SEGMENTS_MAX) {
                    Sales.commitUpTo(writer, committed.get() + 1L);
                    committed.incrementAndGet();
                }
            });
            writing.start();
            await().until(() -> writing.getState() == Thread.State.TIMED_WAITING);
            assertThat(committed).hasValue(MergeScheduler.SEGMENTS_MAX);
            stalled.remove().run();
            writing.join();
            assertThat(committed).hasValue(MergeScheduler.SEGMENTS_MAX + 1);
            while (!stalled.isEmpty()) {
                stalled.remove().run();
            }
        }
    }

    @Test
    void aCubeWithoutDimensionsTakesEvents() {
        Cube cube = CubeFile.parse("{name: s, dimensions: [], measures: [amount]}", "totals");
        Batch batch = new Batch(cube, 1);
        batch.setUnscaled(cube.measure("amount"), 7).add();
        try (StoreWriter writer = StoreWriter.open(directory, cube)) {
            writer.append(batch);
            writer.commit(Progress.NONE);
        }
        try (StoreReader reader = StoreReader.open(directory);
                Snapshot snapshot = reader.snapshot()) {
            assertThat(Sales.sum(snapshot, Filter.ALL)).isEqualTo(7);
        }
    }

    @Test
    void aFailedWriteEndsTheWriterAndNamesTheCause() {
        SimulatedDisk disk = new SimulatedDisk();
        try (StoreWriter writer = StoreWriter.open(disk, Sales.CUBE, Runnable::run)) {
            Sales.commitUpTo(writer, 10);
            disk.failOnceAt(disk.steps() + 1);
            assertThatThrownBy(() -> Sales.commitUpTo(writer, 20)).hasMessageContaining("No space left on device");
            assertThatThrownBy(() -> writer.commit(Progress.NONE)).hasMessageContaining("No space left on device");
        }
        try (StoreWriter writer = StoreWriter.open(disk, Sales.CUBE, Runnable::run)) {
            assertThat(Sales.offset(writer.progress())).isEqualTo(10);
        }
    }

    private static long events(StoreReader reader) {
        try (Snapshot snapshot = reader.snapshot()) {
            return snapshot.events();
        }
    }

    private long deletedMaps() throws IOException {
        return Files.readAllLines(Path.of("/proc/self/maps")).stream()
                .filter(line -> line.contains(directory.toString()) && line.endsWith("(deleted)"))
                .count();
    }

    private List<Path> segmentFiles() throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.filter(file -> file.toString().endsWith(".segment")).toList();
        }
    }
}
