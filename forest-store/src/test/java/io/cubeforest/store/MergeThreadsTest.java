package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.rollup.Filter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MergeThreadsTest {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD) // The fault would be a wait without end.
    void aMergeThatGetsNoThreadEndsTheWriterWhichStillCloses(boolean asError) {
        SimulatedDisk disk = new SimulatedDisk();
        List<Runnable> refused = new ArrayList<>();
        Executor noThreads = merge -> {
            refused.add(merge);
            if (asError) {
                throw new OutOfMemoryError("no thread");
            }
            throw new RejectedExecutionException("no thread");
        };
        long committed;
        try (StoreWriter writer = StoreWriter.open(disk, Sales.CUBE, noThreads)) {
            assertThatThrownBy(() -> {
                        for (int batch = 1; batch < 20; batch++) {
                            Sales.commitUpTo(writer, 10L * batch);
                        }
                    })
                    .hasMessageContaining("no thread");
            assertThatThrownBy(writer::awaitMerges).hasMessageContaining("no thread");
            committed = Sales.offset(writer.progress());
        }
        refused.forEach(Runnable::run); // An executor may keep a task although it throws.

        try (StoreWriter writer = StoreWriter.open(disk, Sales.CUBE, Runnable::run)) {
            assertThat(Sales.offset(writer.progress())).isPositive().isEqualTo(committed);
            Sales.commitUpTo(writer, 300);
        }
        try (StoreReader reader = new StoreReader(disk);
                Snapshot snapshot = reader.snapshot()) {
            assertThat(Sales.sum(snapshot, Filter.ALL, "city")).isEqualTo(Sales.expectedSum(300));
        }
    }
}
