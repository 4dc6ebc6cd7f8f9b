package io.cubeforest.ingest.prepare;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.formats.registry.RegistryClient;
import io.cubeforest.ingest.consumer.TopicMonitor;
import io.cubeforest.ingest.deadletter.DeadLetterWriter;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.ingest.publish.EventSubjects;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.apache.commons.lang3.exception.ExceptionUtils;
import org.apache.kafka.clients.consumer.InvalidOffsetException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.KafkaStreams;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the stage on a cluster until it is stopped or fails. When one of its topics changes, it starts over. */
public final class Prepare {
    private static final Logger LOG = LoggerFactory.getLogger(Prepare.class);
    private static final Duration PAUSE = Duration.ofMillis(200);
    private static final int MISSING_TOPIC_ATTEMPTS = 10;

    private final PrepareConfig config;
    private final KafkaClients clients;
    private final SchemaSources sources;
    private final RegistryClient registry;
    private final String group;
    private final RetryPolicy retries = new RetryPolicy();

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
        retries.end();
    }

    /**
     * Blocks until stopped.
     *
     * @param stateDirectory where to keep local state between runs, if anywhere
     * @param acceptsGaps whether to go on past the gaps that the raw topic has at the start
     * @param onReady runs once the tables are loaded and events flow
     */
    public void run(@Nullable Path stateDirectory, boolean acceptsGaps, Runnable onReady) {
        AtomicBoolean ready = new AtomicBoolean();
        Runnable onRunning = () -> {
            if (!ready.getAndSet(true)) {
                onReady.run();
            }
        };
        try (TopicAdmin topics = clients.topics()) {
            Topic input = topics.require(config.input());
            List<Topic> tables = TableTopics.require(topics, config);
            PositionLog log = new PositionLog(clients, topics, group);
            PositionRecovery recovery = new PositionRecovery(clients, topics, group, log, acceptsGaps);
            while (true) {
                try (StateDirectory state = StateDirectory.open(stateDirectory, input)) {
                    Topic resumed = resume(topics, recovery, state);
                    createOutputs(topics, resumed);
                    stream(topics, resumed, tables, log, state, onRunning);
                }
                retries.pause(PAUSE.toMillis());
                LOG.info("starting over, since a topic has changed");
                input = retries.get(() -> findInput(topics));
                tables = retries.get(() -> TableTopics.require(topics, config));
            }
        } catch (KafkaException e) {
            throw failure(e);
        } catch (CubeforestException e) {
            if (!(retries.hasEnded() && e.kind() == Kind.CANCELLED)) {
                throw e;
            }
        }
    }

    /** Returns the raw topic, once the group is set to go on in it. */
    private Topic resume(TopicAdmin topics, PositionRecovery recovery, StateDirectory state) {
        return retries.get(() -> {
            Topic input = findInput(topics);
            try {
                return new Topic(input.name(), recovery.resume(input, () -> state.drop(group)), input.partitionCount());
            } catch (KafkaException e) {
                throw failure(e);
            }
        });
    }

    /** A broker that has only just started may not know a topic for a moment. */
    private Topic findInput(TopicAdmin topics) {
        for (int attempts = 0; attempts < MISSING_TOPIC_ATTEMPTS; attempts++) {
            Optional<Topic> input = topics.find(config.input());
            if (input.isPresent()) {
                return input.get();
            }
            retries.pause(PAUSE.toMillis());
        }
        throw new CubeforestException(Kind.CONFLICT, "the topic '" + config.input() + "' has been deleted");
    }

    private void createOutputs(TopicAdmin topics, Topic input) {
        topics.createIfAbsent(config.output(), input.partitionCount(), Map.of());
        try (DeadLetterWriter letters = new DeadLetterWriter(clients, topics)) {
            letters.createTopic(config.input());
        }
    }

    /** Returns when the stage is stopped, or when a new start is to name a gap or take up new partitions. */
    private void stream(
            TopicAdmin topics,
            Topic input,
            List<Topic> tables,
            PositionLog log,
            StateDirectory state,
            Runnable onRunning) {
        String idTopic = PrepareTopology.idTopic(group);
        // An id must stay in its partition when the raw topic gains some.
        int idPartitions = topics.find(idTopic).orElse(input).partitionCount();
        TimestampSanitizer timestamps = new TimestampSanitizer(idTopic, ageMillisMax(topics));
        List<TopicPartition> tablePartitions =
                tables.stream().flatMap(table -> table.partitions().stream()).toList();
        List<TopicMonitor> monitors = new ArrayList<>();
        try (TableProgress progress =
                new TableProgress(clients.consumer(Map.of("fetch.max.wait.ms", 10)), tablePartitions)) {
            Stream.concat(Stream.of(input), tables.stream())
                    .forEach(topic -> monitors.add(new TopicMonitor(topics, topic)));
            state.dropTables(group);
            RetryPolicy threadRetries = new RetryPolicy();
            TopologyContext topologyContext = new TopologyContext(
                    input.id(),
                    sources,
                    schema -> threadRetries.get(
                            () -> EventSubjects.register(registry, config.output(), schema, LOG::info)),
                    threadRetries,
                    progress::applied,
                    (events, offset) -> threadRetries.retry(() -> progress.await(events, offset)));
            KafkaStreams streams = new KafkaStreams(
                    PrepareTopology.build(config, topologyContext, idPartitions),
                    StreamsRun.settings(clients, group, state.path()),
                    new StreamsClients(input, monitors.get(0), log, timestamps));
            Optional<Throwable> failure = StreamsRun.run(
                    streams,
                    threadRetries,
                    () -> retries.hasEnded() || monitors.stream().anyMatch(TopicMonitor::hasChanged),
                    onRunning);
            if (failure.isPresent() && !isOutOfRange(failure.get()) && !haveChanged(monitors)) {
                throw failure(failure.get());
            }
        } finally {
            monitors.forEach(TopicMonitor::close);
        }
    }

    private boolean isOutOfRange(Throwable failure) {
        return ExceptionUtils.stream(failure)
                .anyMatch(cause -> cause instanceof InvalidOffsetException invalid
                        && invalid.partitions().stream()
                                .anyMatch(partition -> partition.topic().equals(config.input())));
    }

    /** Kafka Streams may have failed at a change before a monitor has seen it. */
    private static boolean haveChanged(List<TopicMonitor> monitors) {
        for (TopicMonitor monitor : monitors) {
            monitor.isSameTopic().completeOnTimeout(true, 5, TimeUnit.SECONDS).join();
        }
        return monitors.stream().anyMatch(TopicMonitor::hasChanged);
    }

    /** Returns how old a timestamp the output accepts. The setting was renamed in Kafka 3.6. */
    private long ageMillisMax(TopicAdmin topics) {
        return Stream.of("message.timestamp.before.max.ms", "message.timestamp.difference.max.ms")
                .flatMap(key -> topics.settingIfAllowed(config.output(), key).stream())
                .mapToLong(Long::parseLong)
                .min()
                .orElse(Long.MAX_VALUE);
    }

    private CubeforestException failure(Throwable failure) {
        CubeforestException own = ExceptionUtils.throwableOfType(failure, CubeforestException.class);
        return own != null ? own : clients.failure("prepare the topic '" + config.input() + "'", failure);
    }
}
