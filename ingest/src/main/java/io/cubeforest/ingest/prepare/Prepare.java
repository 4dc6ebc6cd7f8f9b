package io.cubeforest.ingest.prepare;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.deadletter.DeadLetterWriter;
import io.cubeforest.ingest.decode.SchemaSources;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.Topics;
import io.cubeforest.ingest.registry.RegistryClient;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.avro.Schema;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.errors.StreamsUncaughtExceptionHandler.StreamThreadExceptionResponse;
import org.jspecify.annotations.Nullable;

/** Runs the stage on a cluster until it is stopped or fails. */
public final class Prepare {
    private static final Duration CLOSE_TIMEOUT = Duration.ofSeconds(25);
    private static final int RECORD_BYTES_MAX = 32 << 20;

    private final PrepareConfig config;
    private final KafkaClients clients;
    private final SchemaSources sources;
    private final RegistryClient registry;
    private final String group;
    private final Patience patience = new Patience();
    private final CompletableFuture<Optional<Throwable>> ending = new CompletableFuture<>();

    /** Makes a stage. Processes with the same {@code group} share its work. */
    public Prepare(PrepareConfig config, KafkaClients clients, SchemaSources sources, String group) {
        if (sources.registry() == null) {
            throw CubeforestException.invalid("prepare writes Avro, so it needs --registry URL");
        }
        if (!group.matches("\\w[\\w.-]{0,199}")) {
            throw CubeforestException.invalid("'" + group + "' cannot be part of a topic's name; "
                    + "give a --group of up to 200 letters, digits, dots, hyphens and underscores");
        }
        this.config = config;
        this.clients = clients;
        this.sources = sources;
        this.registry = sources.registry();
        this.group = group;
    }

    /** Makes {@link #run} commit and return. Any thread may call it. */
    public void stop() {
        ending.complete(Optional.empty());
        patience.end();
    }

    /**
     * Blocks until stopped.
     *
     * @param stateDirectory where to keep local state between runs, if anywhere
     * @param onReady runs once the tables are loaded and events flow
     */
    public void run(@Nullable Path stateDirectory, Runnable onReady) {
        try (Topics topics = clients.topics()) {
            Topic input = topics.require(config.input());
            List<TopicPartition> tables = tablePartitions(topics);
            requireNoGap(input);
            topics.createIfAbsent(config.output(), input.partitionCount(), Map.of());
            try (DeadLetterWriter letters = new DeadLetterWriter(clients, topics, config.input())) {
                letters.createTopic();
            }
            // An id must stay in its partition when the raw topic gains some.
            int idPartitions =
                    topics.find(PrepareTopology.idTopic(group)).orElse(input).partitionCount();
            try (StateDirectory state = StateDirectory.open(stateDirectory, input);
                    TableProgress progress =
                            new TableProgress(clients.consumer(Map.of("fetch.max.wait.ms", 10)), tables)) {
                state.dropTables(group);
                Surroundings surroundings = new Surroundings(
                        input.id(),
                        sources,
                        this::register,
                        patience,
                        progress::applied,
                        (events, offset) -> patience.retry(() -> progress.await(events, offset)));
                stream(PrepareTopology.build(config, surroundings, idPartitions), state.path(), onReady);
            }
        } catch (KafkaException e) {
            throw failure(e);
        }
    }

    private void stream(Topology topology, Path state, Runnable onReady) {
        KafkaStreams streams = new KafkaStreams(topology, settings(state));
        AtomicBoolean announced = new AtomicBoolean();
        streams.setUncaughtExceptionHandler(failure -> {
            ending.complete(Optional.of(failure));
            return StreamThreadExceptionResponse.SHUTDOWN_CLIENT;
        });
        streams.setStateListener((now, before) -> {
            if (now == KafkaStreams.State.RUNNING && !announced.getAndSet(true)) {
                onReady.run();
            } else if (now == KafkaStreams.State.ERROR) {
                ending.complete(Optional.of(new KafkaException("Kafka Streams has stopped")));
            }
        });
        // Starting blocks while the tables load, and a signal should not have to wait for that.
        Thread starter = new Thread(streams::start, "prepare-start");
        starter.setDaemon(true);
        starter.setUncaughtExceptionHandler((thread, failure) -> ending.complete(Optional.of(failure)));
        starter.start();
        Optional<Throwable> failure = ending.join();
        patience.end();
        streams.close(CloseOptions.timeout(CLOSE_TIMEOUT)
                .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
        if (failure.isPresent()) {
            throw failure(failure.get());
        }
    }

    private Properties settings(Path state) {
        Properties settings = new Properties();
        settings.put("metric.reporters", "");
        settings.put("enable.metrics.push", "false");
        // A process that was killed holds its partitions for this long.
        settings.put("session.timeout.ms", "10000");
        // A dead letter is as large as its record, which may have fitted its topic only because it was compressed.
        settings.put("max.request.size", RECORD_BYTES_MAX);
        settings.put("compression.type", "zstd");
        settings.putAll(clients.settings());
        // The file's value is for ingest. A new group has no offsets, and must start at the beginning.
        settings.keySet().removeIf(key -> key.toString().endsWith("auto.offset.reset"));
        settings.stringPropertyNames().stream()
                .filter(key -> key.endsWith("exception.handler"))
                .findAny()
                .ifPresent(key -> {
                    throw CubeforestException.invalid(
                            "remove the setting '" + key + "'; it is refused because records could be skipped");
                });
        settings.put("application.id", group);
        settings.put("processing.guarantee", "exactly_once_v2");
        settings.put("state.dir", state.toString());
        return settings;
    }

    private List<TopicPartition> tablePartitions(Topics topics) {
        List<TopicPartition> partitions = new ArrayList<>();
        for (String table : config.tableTopics()) {
            partitions.addAll(topics.require(table).partitions());
            if (!topics.setting(table, "cleanup.policy").orElse("").contains("compact")) {
                throw CubeforestException.invalid("the table '" + table
                        + "' is not a compacted topic, so its rows would expire; give it cleanup.policy=compact");
            }
        }
        return partitions;
    }

    /** Kafka Streams would go on from the oldest record that is left, and say nothing. */
    private void requireNoGap(Topic input) {
        try (Consumer<byte[], byte[]> consumer = clients.consumer(Map.of("group.id", group))) {
            Map<TopicPartition, OffsetAndMetadata> committed = consumer.committed(Set.copyOf(input.partitions()));
            consumer.beginningOffsets(input.partitions()).forEach((partition, start) -> {
                OffsetAndMetadata next = committed.get(partition);
                if (next != null && next.offset() < start) {
                    throw new CubeforestException(
                            Kind.CONFLICT,
                            ("offsets %d to %d of partition %d of '%s' were deleted before prepare read them; "
                                            + "to go on without them, reset the offsets of group '%s' to the earliest")
                                    .formatted(next.offset(), start - 1, partition.partition(), input.name(), group));
                }
            });
        }
    }

    private int register(Schema schema) {
        int[] id = new int[1];
        patience.retry(() -> id[0] = registry.register(config.output() + "-value", schema.toString()));
        return id[0];
    }

    private CubeforestException failure(Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof CubeforestException known) {
                return known;
            }
        }
        return clients.failure("prepare the topic '" + config.input() + "'", failure);
    }
}
