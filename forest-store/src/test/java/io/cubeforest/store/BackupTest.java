package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.rollup.Filter;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupTest {
    @TempDir
    Path directory;

    private Snapshot snapshot;

    @BeforeEach
    void takeASnapshotWhoseFilesAreThenMergedAway() {
        try (StoreWriter writer = StoreWriter.open(directory.resolve("store"), Sales.CUBE)) {
            Sales.commitUpTo(writer, 100);
            Sales.commitUpTo(writer, 200);
            try (StoreReader reader = StoreReader.open(directory.resolve("store"))) {
                snapshot = reader.snapshot();
            }
            Sales.commitUpTo(writer, 300);
            writer.compact();
        }
    }

    @AfterEach
    void close() {
        snapshot.close();
    }

    private static void assertResumes(Path copy) {
        try (StoreWriter writer = StoreWriter.open(copy, Sales.CUBE)) {
            assertThat(Sales.offset(writer.progress())).isEqualTo(200);
            Sales.commitUpTo(writer, 250);
        }
        try (StoreReader reader = StoreReader.open(copy);
                Snapshot resumed = reader.snapshot()) {
            assertThat(Sales.sum(resumed, Filter.ALL, "city")).isEqualTo(Sales.expectedSum(250));
        }
    }

    @Test
    void aWriterResumesFromTheCopyAndNoStoreIsOverwritten() {
        Backup.copy(snapshot, directory.resolve("copies/monday"));
        assertResumes(directory.resolve("copies/monday"));
        assertThatThrownBy(() -> Backup.copy(snapshot, directory.resolve("store")))
                .hasMessageContaining("already holds a store");
    }

    @Test
    void aStreamThatIsCutOrChangedMakesNoStoreAndCanBeSentAgain() throws IOException {
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        Backup.export(snapshot, stream);
        byte[] whole = stream.toByteArray();
        byte[] changed = whole.clone();
        changed[whole.length / 2] ^= 1;
        Path copy = directory.resolve("copy");
        assertThatThrownBy(() -> Backup.restore(new ByteArrayInputStream(Arrays.copyOf(whole, whole.length - 1)), copy))
                .hasMessageContaining("ended early");
        assertThatThrownBy(() -> Backup.restore(new ByteArrayInputStream(changed), copy))
                .hasMessageContaining("is damaged");
        assertThat(StoreReader.exists(copy)).isFalse();
        Backup.restore(new ByteArrayInputStream(whole), copy);
        assertResumes(copy);
    }

    @Test
    void aCrashLeavesAWholeCopyOrNone() throws IOException {
        SimulatedDisk healthy = new SimulatedDisk();
        Backup.copy(snapshot, healthy);
        for (int step = 0; step < healthy.steps(); step++) {
            SimulatedDisk disk = new SimulatedDisk().crashAt(step);
            assertThatThrownBy(() -> Backup.copy(snapshot, disk)).isInstanceOf(IOException.class);
            SimulatedDisk survivor = disk.afterPowerLoss(new Random(step));
            if (!survivor.list().contains("manifest")) {
                Backup.copy(snapshot, survivor);
            }
            try (StoreReader reader = new StoreReader(survivor);
                    Snapshot copied = reader.snapshot()) {
                copied.verify();
                assertThat(copied.events()).isEqualTo(200);
            }
        }
    }
}
