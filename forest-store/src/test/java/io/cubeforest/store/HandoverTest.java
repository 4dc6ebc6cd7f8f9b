package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.progress.Progress;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HandoverTest {
    private static final Cube PRUNED = Sales.cube("forest: {prune: [month]}");

    @TempDir
    Path directory;

    @Test
    void noOtherWriterGetsInBeforeTheWriterHasTakenTheStoreBack() {
        try (StoreWriter writer = StoreWriter.open(directory, Sales.CUBE);
                Rebuild rebuild = Rebuild.start(directory, PRUNED, "all")) {
            Sales.commitUpTo(writer, 100);
            Sales.commitUpTo(rebuild.writer(), 100);
            CompletableFuture<Progress> paused = requestStore(rebuild, writer);
            AtomicBoolean switched = new AtomicBoolean();

            // While this runs the writer is waiting, so after the switch the manifest's lock is free for anyone.
            writer.giveWay(() -> {
                if (!switched.getAndSet(true)) {
                    paused.join();
                    rebuild.switchOver(false);
                    assertThatThrownBy(() -> StoreWriter.open(directory).close())
                            .hasMessageContaining("another writer");
                }
                return true;
            });

            assertThat(switched).isTrue();
            assertThat(CubeFile.differences(writer.cube(), PRUNED)).isEmpty();
            Sales.commitUpTo(writer, 200);
        }
        assertThat(offsetSeenByANewWriter()).isEqualTo(200);
    }

    @Test
    void aWriterThatStopsWaitingLeavesTheStoreToTheNext() {
        try (StoreWriter writer = StoreWriter.open(directory, Sales.CUBE)) {
            Sales.commitUpTo(writer, 100);
            try (Rebuild rebuild = Rebuild.start(directory, PRUNED, "all")) {
                CompletableFuture<Progress> paused = requestStore(rebuild, writer);
                assertThatThrownBy(() -> writer.giveWay(() -> false)).hasMessageContaining("locked");
                paused.join();
            }
            assertThat(offsetSeenByANewWriter()).isEqualTo(100);
        }
    }

    private static CompletableFuture<Progress> requestStore(Rebuild rebuild, StoreWriter writer) {
        CompletableFuture<Progress> paused = CompletableFuture.supplyAsync(rebuild::pauseLive);
        await().until(writer::isWanted);
        return paused;
    }

    private long offsetSeenByANewWriter() {
        try (StoreWriter next = StoreWriter.open(directory)) {
            return Sales.offset(next.progress());
        }
    }
}
