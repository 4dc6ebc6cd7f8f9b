package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cubeforest.internal.merge.MergePolicy;
import io.cubeforest.internal.merge.MergeScheduler;
import io.cubeforest.rollup.Filter;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** Large batches put merges off, and whatever ends them brings the merges on. */
class CatchingUpTest {
    private static final int BATCHES = MergePolicy.WIDTH + 1;

    private final SimulatedDisk disk = new SimulatedDisk();
    private long events;

    @Test
    void largeBatchesAreMergedOnlyAtTheFullWidth() {
        try (StoreWriter writer = StoreWriter.open(disk, Sales.CUBE, Runnable::run)) {
            commitLarge(writer, MergePolicy.WIDEST - 1);
            assertThat(writer.generation().manifest().segments()).hasSize(MergePolicy.WIDEST - 1);
            commitLarge(writer, 1);
            assertThat(checkedSegments()).isEqualTo(1);
        }
    }

    @Test
    void twoSmallBatchesBringThemOn() {
        try (StoreWriter writer = StoreWriter.open(disk, Sales.CUBE, Runnable::run)) {
            commitLarge(writer, BATCHES);
            Sales.commitUpTo(writer, ++events);
            assertThat(checkedSegments()).isEqualTo(BATCHES + 1);
            Sales.commitUpTo(writer, ++events);
            assertThat(checkedSegments()).isLessThanOrEqualTo(2);
        }
    }

    @Test
    void aPauseBringsThemOn() {
        try (StoreWriter writer = StoreWriter.open(disk, Sales.CUBE, GenerationWriter.MERGE_THREADS)) {
            commitLarge(writer, BATCHES);
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> writer.generation().manifest().segments().size() <= 2);
        }
        assertThat(checkedSegments()).isLessThanOrEqualTo(2);
    }

    @Test
    void closingBringsThemOn() {
        try (StoreWriter writer = StoreWriter.open(disk, Sales.CUBE, Runnable::run)) {
            commitLarge(writer, BATCHES);
        }
        assertThat(checkedSegments()).isLessThanOrEqualTo(2);
    }

    private void commitLarge(StoreWriter writer, int batches) {
        for (int batch = 0; batch < batches; batch++) {
            events += MergeScheduler.CATCH_UP_ROWS;
            Sales.commitUpTo(writer, events);
        }
    }

    private int checkedSegments() {
        try (StoreReader reader = new StoreReader(disk);
                Snapshot snapshot = reader.snapshot()) {
            snapshot.verify();
            assertThat(Sales.sum(snapshot, Filter.ALL, "day", "city", "sku")).isEqualTo(Sales.expectedSum(events));
            return snapshot.segments();
        }
    }
}
