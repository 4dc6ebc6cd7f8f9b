package io.cubeforest.cli.demo;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.ingest.consumer.ErrorPolicy;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.consumer.IngestSettings;
import io.cubeforest.ingest.consumer.ReadRange;
import io.cubeforest.ingest.consumer.TopicOffsets;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.ingest.live.LiveIngest;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreStatus;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;

/**
 * Reads a user's own topics into the demo's store, on a thread of this process. It has no consumer group and keeps no dead
 * letters, so it writes nothing to their cluster.
 */
final class TopicFollower implements AutoCloseable {
    private static final IngestSettings SETTINGS = new IngestSettings(
            null, new IngestSettings.Batching(100_000, Duration.ofMillis(100)), ErrorPolicy.DEFAULT, false, false);

    private final Path store;
    private final Map<TopicPartition, Long> endsAtStart;
    private final LiveIngest ingest;
    private final CompletableFuture<Boolean> running;

    TopicFollower(Demo.Topics topics, Cube cube, Path store) {
        ReadRange range = ReadRange.of(topics.names());
        try (TopicAdmin admin = topics.clients().topics();
                TopicOffsets offsets = new TopicOffsets(topics.clients(), admin, range)) {
            this.endsAtStart = offsets.ends();
        }
        this.store = store;
        this.ingest = new LiveIngest(
                topics.clients(),
                range,
                store,
                cube,
                stored -> new RecordDecoder(stored, topics.schemas()),
                SETTINGS,
                new IngestListener() {});
        this.running = CompletableFuture.supplyAsync(ingest::run, task -> new Thread(task, "ingest").start());
    }

    /** Throws what reading has failed with, if it has. */
    void requireRunning() {
        try {
            running.getNow(false);
        } catch (CompletionException e) {
            throw e.getCause() instanceof CubeforestException known ? known : e;
        }
    }

    Progress progress() {
        return StoreReader.exists(store) ? StoreStatus.progress(store) : Progress.NONE;
    }

    /** Tells whether the store has all that the topics held at the start. */
    boolean hasCaughtUp() {
        Progress progress = progress();
        return endsAtStart.entrySet().stream()
                .allMatch(end -> progress.position(
                                end.getKey().topic(), end.getKey().partition())
                        .filter(at -> at.nextOffset() >= end.getValue())
                        .isPresent());
    }

    /** Returns the flags that make a query wait for what is in the store. */
    List<String> queryFlags() {
        return progress().positions().stream()
                .filter(at -> at.nextOffset() > 0)
                .flatMap(at -> Stream.of("--after", at.topic() + ":" + at.partition() + ":" + (at.nextOffset() - 1)))
                .toList();
    }

    @Override
    public void close() {
        ingest.stop();
        running.exceptionally(alreadyReported -> false).join();
    }
}
