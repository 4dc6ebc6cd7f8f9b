package io.cubeforest.service.status;

import io.cubeforest.progress.Gap;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.Heartbeat;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreStatus;
import java.io.File;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reports on one store directory. Each snapshot that it takes from the supplier, it closes. */
public record StoreStatusProvider(Path directory, Supplier<Snapshot> snapshots) implements StatusProvider {

    /**
     * How a store compares with its topic.
     *
     * @param current whether it was measured just now
     * @param lags by partition of that topic
     */
    public record TopicLag(String topic, boolean current, Map<Integer, Long> lags, List<Gap> openGaps) {
        private static final TopicLag UNKNOWN = new TopicLag("", false, Map.of(), List.of());
    }

    /** Describes a store. Without a lag that was measured in Kafka, it gives that of the heartbeat. */
    public static Status statusOf(Path directory, Snapshot snapshot, @Nullable TopicLag measured) {
        Instant now = Instant.now();
        StoreStatus beside = StoreStatus.of(directory);
        Progress progress = snapshot.progress();
        Optional<Heartbeat> heartbeat = StoreStatus.heartbeat(directory);
        TopicLag lag = measured != null
                ? measured
                : heartbeat
                        .map(beat -> new TopicLag(beat.topic(), beat.isAlive(now), beat.lags(), List.of()))
                        .orElse(TopicLag.UNKNOWN);
        return new Status(
                new Status.Stored(
                        snapshot.cube().name(),
                        snapshot.id(),
                        snapshot.committedAt(),
                        snapshot.events(),
                        progress.accepted(),
                        progress.rejected(),
                        progress.tombstones(),
                        progress.leftOut(),
                        snapshot.retainedSince().orElse(null),
                        snapshot.expiredOnArrival(),
                        snapshot.segments(),
                        snapshot.bytes(),
                        snapshot.cube().keepsEvents() ? snapshot.eventBytes() : null,
                        bytesIn(directory)),
                heartbeat.map(beat -> ingest(beat, now)).orElse(null),
                partitions(progress, lag),
                progress.gaps(),
                lag.openGaps(),
                progress.files(),
                progress.warnings().stream()
                        .map(note -> new Status.Warning(note.field(), note.warning()))
                        .toList(),
                beside.rebuild()
                        .map(other -> new Status.Rebuild(
                                beside.isRebuildRunning(),
                                other.recipe(),
                                other.progress().accepted(),
                                other.shareOf(progress)))
                        .orElse(null),
                beside.previous()
                        .map(other -> new Status.Previous(
                                other.committedAt(), other.progress().accepted()))
                        .orElse(null),
                List.of());
    }

    @Override
    public Status status() {
        try (Snapshot snapshot = snapshots.get()) {
            return statusOf(directory, snapshot, null);
        }
    }

    @Override
    public ForestSizes forest() {
        try (Snapshot snapshot = snapshots.get()) {
            List<ForestSizes.Size> sizes = snapshot.template().nodes().stream()
                    .map(node -> new ForestSizes.Size(snapshot.entries(node), snapshot.bytes(node)))
                    .toList();
            return new ForestSizes(snapshot.template(), sizes);
        }
    }

    private static List<Status.Partition> partitions(Progress progress, TopicLag lag) {
        List<Status.Partition> partitions = new ArrayList<>();
        for (Position at : progress.positions()) {
            partitions.add(partition(at.topic(), at.partition(), at.nextOffset(), lag));
        }
        for (int unread : new TreeMap<>(lag.lags()).keySet()) {
            if (progress.position(lag.topic(), unread).isEmpty()) {
                partitions.add(partition(lag.topic(), unread, 0, lag));
            }
        }
        return partitions;
    }

    private static Status.Partition partition(String topic, int partition, long nextOffset, TopicLag lag) {
        Long last = topic.equals(lag.topic()) ? lag.lags().get(partition) : null;
        return new Status.Partition(topic, partition, nextOffset, lag.current() ? last : null, last);
    }

    private static Status.Ingest ingest(Heartbeat beat, Instant now) {
        String state = beat.state().name().toLowerCase(Locale.ROOT);
        String detail = beat.detail();
        boolean alive = beat.isAlive(now);
        if (!alive && beat.state() != Heartbeat.State.STOPPED && beat.state() != Heartbeat.State.FAILED) {
            state = "silent";
            detail = "it last reported at " + beat.at().truncatedTo(ChronoUnit.SECONDS)
                    + (detail.isEmpty() ? "" : ": " + detail);
        }
        return new Status.Ingest(
                state,
                detail,
                beat.at(),
                alive ? beat.eventsPerSecond() : null,
                alive && beat.lag().isPresent() ? beat.lag().getAsLong() : null);
    }

    /** A file that a merge deletes meanwhile has the length 0. */
    private static long bytesIn(Path directory) {
        File[] files = directory.toFile().listFiles();
        return files == null ? 0 : Arrays.stream(files).mapToLong(File::length).sum();
    }
}
