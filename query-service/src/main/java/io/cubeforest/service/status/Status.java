package io.cubeforest.service.status;

import io.cubeforest.progress.Gap;
import io.cubeforest.progress.LoadedFile;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The state of a store, or the sum of a cluster's. Its components are the keys of {@code GET /v1/status}.
 *
 * @param ingest null if no ingest process has ever reported
 * @param rebuild null if none is running or unfinished
 * @param shards empty for a single store
 */
public record Status(
        Stored store,
        @Nullable Ingest ingest,
        List<Partition> partitions,
        List<Gap> gaps,
        List<LoadedFile> files,
        @Nullable Rebuild rebuild,
        List<Shard> shards) {
    /** What the last commit holds. */
    public record Stored(
            long snapshot,
            Instant committedAt,
            long events,
            long rejected,
            long tombstones,
            int segments,
            long bytes) {}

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
            @Nullable Double eventsPerSecond,
            @Nullable Long lag) {}

    /** A partition, whose lag is null if no running consumer has measured it. */
    public record Partition(
            String topic,
            int partition,
            long nextOffset,
            @Nullable Long lag) {}

    /**
     * A generation that is being built.
     *
     * @param done from 0 to 1, or null if unknown
     */
    public record Rebuild(
            boolean running, long events, @Nullable Double done) {}

    /**
     * One copy of a shard.
     *
     * @param node null if no node holds the shard
     * @param state a word or two for people, such as {@code serving} or {@code catching up}
     */
    public record Shard(
            int shard, @Nullable String node, @Nullable Long lag, String state) {}
}
