package io.cubeforest.service.status;

import io.cubeforest.progress.ChangeCounts;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.LoadedFile;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The state of a store, or the sum of a cluster's. The {@code status} command shows it, and its components are the
 * keys of {@code GET /v1/status}.
 *
 * @param ingest null if no ingest process has ever reported
 * @param openGaps losses that nobody has accepted yet, which only asking Kafka shows
 * @param erasures oldest first; for a cluster, the last 100 of each shard
 * @param warnings why totals may be wrong although every record could be counted
 * @param rebuild null if none is running or unfinished
 * @param previous null if there is nothing to roll back to
 * @param shards empty for a single store
 */
public record Status(
        Stored store,
        @Nullable Ingest ingest,
        List<Partition> partitions,
        List<Gap> gaps,
        List<Gap> openGaps,
        List<LoadedFile> files,
        List<Erased> erasures,
        List<Warning> warnings,
        @Nullable Rebuild rebuild,
        @Nullable Previous previous,
        List<Shard> shards) {
    /**
     * What the last commit holds.
     *
     * @param accepted the records that were counted, also those that retention has dropped since; null for a cluster
     * @param changes what updates and deletes have done, or null if the cube takes none
     * @param retainedSince the first day that the cube's retention keeps, or null if none has been applied
     * @param expiredOnArrival the accepted records that were past the retention when they came
     * @param bytes of the live generation
     * @param eventBytes those of them that the kept events take, or null if the cube keeps none
     * @param directoryBytes of all the store's files; null for a cluster
     */
    public record Stored(
            String cube,
            long snapshot,
            Instant committedAt,
            long events,
            @Nullable Long accepted,
            long rejected,
            long tombstones,
            long leftOut,
            @Nullable ChangeCounts changes,
            @Nullable LocalDate retainedSince,
            long expiredOnArrival,
            int segments,
            long bytes,
            @Nullable Long eventBytes,
            @Nullable Long directoryBytes) {}

    /**
     * What the consumer last said of itself.
     *
     * @param state reading, waiting, stopped or failed; or silent, if it has ceased to report
     * @param detail why it waits or failed, or nothing
     * @param lag the records that it has yet to read; like the rate, null unless it is running
     */
    public record Ingest(
            String state,
            String detail,
            Instant reportedAt,
            @Nullable Double eventsPerSecond,
            @Nullable Long lag) {}

    /**
     * One partition of a topic.
     *
     * @param lag null unless it has just been measured
     * @param lastLag as it was last measured, however long ago
     */
    public record Partition(
            String topic,
            int partition,
            long nextOffset,
            @Nullable Long lag,
            @Nullable Long lastLag) {}

    /**
     * A generation that is being built.
     *
     * @param recipe what it was started to make
     * @param done from 0 to 1
     */
    public record Rebuild(boolean running, String recipe, long events, double done) {
        public int percent() {
            return (int) (done * 100);
        }
    }

    /**
     * An erasure.
     *
     * @param columns those that its condition named
     */
    public record Erased(Instant at, long events, List<String> columns) {}

    /** A doubt about one of the fields that the cube reads. */
    public record Warning(String field, String message) {}

    /** The generation that a rollback returns to. */
    public record Previous(Instant committedAt, long accepted) {}

    /**
     * One replica of a shard.
     *
     * @param node null if no node holds the shard
     * @param state a word or two for people, such as {@code serving} or {@code catching up}
     */
    public record Shard(
            int shard, @Nullable String node, @Nullable Long lag, String state) {}

    /** Returns the lag of all partitions as it was last measured, or null if it never was. */
    public @Nullable Long lastLag() {
        return partitions.stream()
                .map(Partition::lastLag)
                .filter(Objects::nonNull)
                .reduce(Long::sum)
                .orElse(null);
    }
}
