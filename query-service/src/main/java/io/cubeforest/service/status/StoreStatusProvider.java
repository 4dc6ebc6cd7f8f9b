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
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reports on one store directory. Each snapshot that it takes from the supplier, it closes. */
public record StoreStatusProvider(Path directory, Supplier<Snapshot> snapshots) implements StatusProvider {

    /**
     * How a store compares with its topics.
     *
     * @param current whether it was measured just now
     * @param lags by topic and partition
     */
    public record TopicLag(boolean current, Map<String, Map<Integer, Long>> lags, List<Gap> openGaps) {}

    /** Describes a store. Without a lag that was measured in Kafka, it gives that of the heartbeat. */
    public static Status statusOf(Path directory, Snapshot snapshot, @Nullable TopicLag measured) {
        Instant now = Instant.now();
        StoreStatus beside = StoreStatus.of(directory);
        Progress progress = snapshot.progress();
        List<Heartbeat> beats = StoreStatus.heartbeats(directory);
        TopicLag lag = measured != null
                ? measured
                : new TopicLag(
                        beats.stream().allMatch(beat -> beat.isAlive(now)),
                        beats.stream().collect(Collectors.toMap(Heartbeat::topic, Heartbeat::lags, (one, same) -> one)),
                        List.of());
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
                        snapshot.cube().takesChanges() ? progress.changes() : null,
                        snapshot.retainedSince().orElse(null),
                        snapshot.expiredOnArrival(),
                        snapshot.segments(),
                        snapshot.bytes(),
                        snapshot.cube().keepsEvents() ? snapshot.eventBytes() : null,
                        bytesIn(directory)),
                beats.isEmpty() ? null : ingest(beats, now),
                partitions(progress, lag),
                progress.gaps(),
                lag.openGaps(),
                progress.files(),
                snapshot.erasures().stream()
                        .map(erasure -> new Status.Erased(
                                Instant.ofEpochMilli(erasure.atMillis()), erasure.events(), erasure.columnNames()))
                        .toList(),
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
        new TreeMap<>(lag.lags())
                .forEach((topic, lags) -> lags.keySet().stream()
                        .sorted()
                        .filter(unread -> progress.position(topic, unread).isEmpty())
                        .forEach(unread -> partitions.add(partition(topic, unread, 0, lag))));
        return partitions;
    }

    private static Status.Partition partition(String topic, int partition, long nextOffset, TopicLag lag) {
        Long last = lag.lags().getOrDefault(topic, Map.of()).get(partition);
        return new Status.Partition(topic, partition, nextOffset, lag.current() ? last : null, last);
    }

    private static Status.Ingest ingest(List<Heartbeat> beats, Instant now) {
        Heartbeat beat = beats.get(0);
        OptionalLong lag =
                beats.stream().flatMapToLong(each -> each.lag().stream()).reduce(Long::sum);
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
                alive && lag.isPresent() ? lag.getAsLong() : null);
    }

    /** A file that a merge deletes meanwhile has the length 0. */
    private static long bytesIn(Path directory) {
        File[] files = directory.toFile().listFiles();
        return files == null ? 0 : Arrays.stream(files).mapToLong(File::length).sum();
    }
}
