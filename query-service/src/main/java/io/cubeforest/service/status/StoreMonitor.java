package io.cubeforest.service.status;

import io.cubeforest.progress.Progress;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreStatus;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/** Reports on one store directory. */
public final class StoreMonitor implements Monitor {
    private final Path directory;
    private final Supplier<Snapshot> snapshots;

    /** Each snapshot that it takes from the supplier, it closes. */
    public StoreMonitor(Path directory, Supplier<Snapshot> snapshots) {
        this.directory = directory;
        this.snapshots = snapshots;
    }

    @Override
    public Status status() {
        try (Snapshot snapshot = snapshots.get()) {
            StoreStatus beside = StoreStatus.of(directory);
            Progress progress = snapshot.progress();
            return new Status(
                    new Status.Stored(
                            snapshot.id(),
                            snapshot.committedAt(),
                            snapshot.events(),
                            progress.rejected(),
                            progress.tombstones(),
                            snapshot.segments(),
                            snapshot.bytes()),
                    null,
                    progress.positions().stream()
                            .map(at -> new Status.Partition(at.topic(), at.partition(), at.nextOffset(), null))
                            .toList(),
                    progress.gaps(),
                    progress.files(),
                    beside.rebuild()
                            .map(other -> new Status.Rebuild(
                                    beside.isRebuildRunning(), other.progress().accepted(), null))
                            .orElse(null),
                    List.of());
        }
    }

    @Override
    public ForestSizes forest() {
        try (Snapshot snapshot = snapshots.get()) {
            return ForestSizes.of(snapshot);
        }
    }
}
