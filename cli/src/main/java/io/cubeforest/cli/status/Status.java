package io.cubeforest.cli.status;

import io.cubeforest.ingest.consumer.Survey;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.LoadedFile;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.Heartbeat;
import io.cubeforest.store.Heartbeat.State;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreStatus;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A store at one moment. Its components' names, in snake case, are the keys of the JSON form.
 *
 * @param bytes of the live generation
 * @param directoryBytes of all the store's files
 * @param lag over all partitions where it is known, or null
 * @param lagSource "kafka", "ingest", or null if no lag is known
 * @param disagreements gaps that Kafka shows and that nobody has accepted yet
 */
record Status(
        String cube,
        long snapshot,
        String committedAt,
        long ageSeconds,
        long events,
        int segments,
        long bytes,
        long directoryBytes,
        long accepted,
        long rejected,
        long tombstones,
        @Nullable Long lag,
        @Nullable String lagSource,
        List<Partition> partitions,
        @Nullable Ingest ingest,
        List<Gap> gaps,
        List<Gap> disagreements,
        List<LoadedFile> files,
        @Nullable Rebuild rebuild,
        @Nullable Previous previous) {
    /** One partition, whose {@code offset} is the first that the store has not read. */
    record Partition(
            String topic,
            int partition,
            long offset,
            @Nullable Long lag) {}

    /** The last heartbeat. Its state is "silent" if it said that it ran, but too long ago. */
    record Ingest(String state, String detail, long ageSeconds, long eventsPerSecond) {}

    /** A rebuild that is running or was left unfinished. */
    record Rebuild(boolean running, String recipe, int percent, long accepted) {}

    /** The generation that a rollback returns to. */
    record Previous(String committedAt, long accepted) {}

    /** Without a survey of the topic, the lag is that of the heartbeat. */
    static Status of(Path directory, Snapshot snapshot, @Nullable Survey survey) {
        Instant now = Instant.now();
        Progress progress = snapshot.progress();
        StoreStatus others = StoreStatus.of(directory);
        Optional<Heartbeat> beat = StoreStatus.heartbeat(directory);
        List<Partition> partitions = survey == null
                ? partitions(
                        progress,
                        beat.map(Heartbeat::topic).orElse(""),
                        beat.map(Heartbeat::lags).orElse(Map.of()))
                : partitions(progress, survey.topic().name(), lags(progress, survey));
        Long lag = partitions.stream()
                .map(Partition::lag)
                .filter(Objects::nonNull)
                .reduce(Long::sum)
                .orElse(null);
        String source = survey == null ? "ingest" : "kafka";
        return new Status(
                snapshot.cube().name(),
                snapshot.id(),
                snapshot.committedAt().toString(),
                age(snapshot.committedAt(), now),
                snapshot.events(),
                snapshot.segments(),
                snapshot.bytes(),
                bytesIn(directory),
                progress.accepted(),
                progress.rejected(),
                progress.tombstones(),
                lag,
                lag == null ? null : source,
                partitions,
                beat.map(last -> ingest(last, now)).orElse(null),
                progress.gaps(),
                survey == null ? List.of() : survey.gaps(progress),
                progress.files(),
                others.rebuild()
                        .map(other -> new Rebuild(
                                others.isRebuildRunning(),
                                other.recipe(),
                                (int) (other.shareOf(progress) * 100),
                                other.progress().accepted()))
                        .orElse(null),
                others.previous()
                        .map(other -> new Previous(
                                other.committedAt().toString(), other.progress().accepted()))
                        .orElse(null));
    }

    private static Map<Integer, Long> lags(Progress progress, Survey survey) {
        Map<Integer, Long> starts = survey.starts();
        Map<Integer, Long> lags = new TreeMap<>(survey.ends());
        lags.replaceAll((partition, end) -> Math.max(
                0,
                end
                        - progress.position(survey.topic().name(), partition)
                                .filter(position ->
                                        position.topicId().equals(survey.topic().id()))
                                .map(Position::nextOffset)
                                .orElse(starts.getOrDefault(partition, 0L))));
        return lags;
    }

    private static List<Partition> partitions(Progress progress, String topic, Map<Integer, Long> lags) {
        List<Partition> partitions = new ArrayList<>();
        for (Position position : progress.positions()) {
            Long lag = position.topic().equals(topic) ? lags.get(position.partition()) : null;
            partitions.add(new Partition(position.topic(), position.partition(), position.nextOffset(), lag));
        }
        lags.forEach((partition, lag) -> {
            if (progress.position(topic, partition).isEmpty()) {
                partitions.add(new Partition(topic, partition, 0, lag));
            }
        });
        return partitions;
    }

    private static Ingest ingest(Heartbeat beat, Instant now) {
        boolean silent = !beat.isAlive(now) && (beat.state() == State.READING || beat.state() == State.WAITING);
        return new Ingest(
                silent ? "silent" : beat.state().name().toLowerCase(Locale.ROOT),
                beat.detail(),
                age(beat.at(), now),
                silent ? 0 : Math.round(beat.eventsPerSecond()));
    }

    private static long age(Instant then, Instant now) {
        return Math.max(0, Duration.between(then, now).toSeconds());
    }

    /** A file that a merge deletes meanwhile has the length 0. */
    private static long bytesIn(Path directory) {
        File[] files = directory.toFile().listFiles();
        return files == null ? 0 : Arrays.stream(files).mapToLong(File::length).sum();
    }
}
