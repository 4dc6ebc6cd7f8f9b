package io.cubeforest.ingest.rebuild;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.ingest.consumer.ErrorPolicy;
import io.cubeforest.ingest.consumer.Ingest;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.consumer.IngestSettings;
import io.cubeforest.ingest.consumer.ReadRange;
import io.cubeforest.ingest.consumer.TopicOffsets;
import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.store.Rebuild;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** One rebuild of a store from a range of its topics. It is used once, and any thread may stop it. */
public final class Replay {
    private static final Duration BATCH_DELAY = Duration.ofSeconds(10);

    /**
     * How to rebuild.
     *
     * @param acceptsLoss whether to switch although the result lacks events that the store has
     * @param keepSince the first day to keep, or null for all
     * @param maxRejects the most records to set aside that the store has counted, and the most in a row of those that
     *     it has not read; null for the defaults
     */
    public record Options(
            int batchSize,
            boolean acceptsLoss,
            @Nullable LocalDate keepSince,
            @Nullable Long maxRejects) {
        public static final Options DEFAULT = new Options(500_000, false, null, null);

        public Options {
            var unused = new IngestSettings.Batching(batchSize, Duration.ZERO); // Checks the size.
            if (maxRejects != null) {
                ErrorPolicy.inARow(maxRejects);
            }
        }
    }

    /** Is told of a replay's progress, on any of its threads. */
    public interface Listener {
        /** Called after each batch, with offsets counted from the range's start. */
        default void advanced(long offsetsRead, long offsetsInAll) {}

        /** Called with what an operator should know, such as a loss that was accepted. */
        default void noted(String message) {}
    }

    final KafkaClients clients;
    final ReadRange range;
    final Path directory;
    final Options options;
    final Listener listener;
    private final Function<Cube, RecordDecoder> decoder;
    private @Nullable Ingest running;
    private boolean stopped;

    /** Uses the range's topics, partitions and start, and ignores its end. */
    public Replay(
            KafkaClients clients,
            ReadRange range,
            Path directory,
            Function<Cube, RecordDecoder> decoder,
            Options options,
            Listener listener) {
        this.clients = clients;
        this.range = range;
        this.directory = directory;
        this.options = options;
        this.listener = listener;
        this.decoder = decoder;
    }

    /** Builds a generation with this cube and switches to it, or builds the store if there is none. */
    public void rebuild(Cube cube) {
        try (TopicAdmin topics = clients.topics();
                TopicOffsets offsets = new TopicOffsets(clients, topics, range)) {
            if (cube.source().key().isEmpty()) {
                range.topics().forEach(topic -> warnOfCompaction(topics, topic));
            }
            ReplayRunner runner = new ReplayRunner(this, topics, offsets);
            if (!StoreReader.exists(directory)) {
                runner.buildFirst(cube);
                return;
            }
            try (Rebuild rebuild = Rebuild.start(directory, cube, recipe(offsets.topics(), cube))) {
                runner.replayAndSwitch(rebuild);
            }
        }
    }

    /** Brings the previous generation up to date, under its own cube, and switches back to it. */
    public void rollBack() {
        try (TopicAdmin topics = clients.topics();
                TopicOffsets offsets = new TopicOffsets(clients, topics, range);
                Rebuild rebuild = Rebuild.rollBack(directory)) {
            new ReplayRunner(this, topics, offsets).replayAndSwitch(rebuild);
        }
    }

    /** Reads the topics up to these ends into a generation. */
    void read(
            StoreWriter writer,
            Map<TopicPartition, Long> ends,
            ErrorPolicy errorPolicy,
            UnaryOperator<List<DeadLetter>> filter,
            IngestListener commits) {
        IngestSettings settings = new IngestSettings(
                null,
                new IngestSettings.Batching(options.batchSize(), BATCH_DELAY),
                errorPolicy,
                options.acceptsLoss(),
                true);
        Ingest ingest =
                new Ingest(clients, range.until(ends), new Ingest.Sink(() -> writer, decoder), settings, commits);
        synchronized (this) {
            checkNotStopped();
            running = ingest;
        }
        if (!ingest.replay(filter)) {
            checkNotStopped();
            throw new CubeforestException(
                    Kind.UNAVAILABLE,
                    (range.topics().size() == 1 ? "" : "one of ") + Topic.describe(range.topics())
                            + " was deleted during the rebuild");
        }
    }

    /** Makes the rebuild commit what it holds and fail as cancelled. */
    public synchronized void stop() {
        stopped = true;
        if (running != null) {
            running.stop();
        }
    }

    synchronized void checkNotStopped() {
        if (stopped) {
            throw new CubeforestException(
                    Kind.CANCELLED, "the rebuild was stopped before its end; the same command resumes it");
        }
    }

    /** The cube's hash is there for its formats and roundings, which decide the result but are no difference. */
    private String recipe(List<Topic> topics, Cube cube) {
        return "from %s%s%s (topic id %s, cube %08x)"
                .formatted(
                        Topic.describe(range.topics()),
                        range.since() == null ? "" : " since " + range.since(),
                        options.keepSince() == null ? "" : ", keeping the days since " + options.keepSince(),
                        topics.stream().map(Topic::id).collect(Collectors.joining(" ")),
                        CubeFile.format(cube).hashCode());
    }

    /** Without the right to read a topic's settings there is no warning, but the counts are still compared. */
    private void warnOfCompaction(TopicAdmin topics, String topic) {
        if (topics.settingIfAllowed(topic, "cleanup.policy").orElse("").contains("compact")) {
            listener.noted("warning: the topic '" + topic + "' is compacted, so a replay sees only each"
                    + " key's latest records, and totals may differ");
        }
    }
}
