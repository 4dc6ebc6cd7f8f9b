package io.cubeforest.service.status;

import io.cubeforest.progress.Progress;
import io.cubeforest.store.Heartbeat;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreStatus;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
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
            Optional<Heartbeat> heartbeat = StoreStatus.heartbeat(directory);
            Optional<Heartbeat> alive = heartbeat.filter(beat -> beat.isAlive(Instant.now()));
            return new Status(
                    new Status.Stored(
                            snapshot.id(),
                            snapshot.committedAt(),
                            snapshot.events(),
                            progress.rejected(),
                            progress.tombstones(),
                            snapshot.segments(),
                            snapshot.bytes()),
                    heartbeat.map(beat -> ingest(beat, alive.isPresent())).orElse(null),
                    progress.positions().stream()
                            .map(at -> new Status.Partition(
                                    at.topic(),
                                    at.partition(),
                                    at.nextOffset(),
                                    alive.map(beat -> beat.lags().get(at.partition()))
                                            .orElse(null)))
                            .toList(),
                    progress.gaps(),
                    progress.files(),
                    beside.rebuild()
                            .map(other -> new Status.Rebuild(
                                    beside.isRebuildRunning(), other.progress().accepted(), other.shareOf(progress)))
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

    private static Status.Ingest ingest(Heartbeat beat, boolean alive) {
        String state = beat.state().name().toLowerCase(Locale.ROOT);
        if (alive) {
            return new Status.Ingest(
                    state,
                    beat.detail(),
                    beat.eventsPerSecond(),
                    beat.lag().isPresent() ? beat.lag().getAsLong() : null);
        }
        return beat.state() == Heartbeat.State.STOPPED || beat.state() == Heartbeat.State.FAILED
                ? new Status.Ingest(state, beat.detail(), null, null)
                : new Status.Ingest(
                        "silent", "it last reported at " + beat.at().truncatedTo(ChronoUnit.SECONDS), null, null);
    }
}
