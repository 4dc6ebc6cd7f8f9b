package io.cubeforest.ingest.kafka;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.error.Names;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownMemberIdException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Looks up and changes topics. Safe for several threads. Made by {@link KafkaClients#topics}. */
public final class TopicAdmin implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(15);
    private static final Pattern NAME = Pattern.compile("(?!\\.\\.?$)[A-Za-z0-9._-]{1,249}");

    private final KafkaClients clients;
    private final Admin admin;

    TopicAdmin(KafkaClients clients, Admin admin) {
        this.clients = clients;
        this.admin = admin;
    }

    public Optional<Topic> find(String name) {
        return find(name, () -> {});
    }

    /** Runs a task every 50 ms for as long as Kafka takes to answer. */
    public Optional<Topic> find(String name, Runnable meanwhile) {
        DescribeTopicsOptions options = new DescribeTopicsOptions().timeoutMs((int) TIMEOUT.toMillis());
        var answer = admin.describeTopics(List.of(checked(name)), options).allTopicNames();
        return await(answer, "look up the topic '" + name + "'", meanwhile)
                .map(found -> found.get(name))
                .map(topic -> new Topic(
                        name, topic.topicId().toString(), topic.partitions().size()));
    }

    /** Returns the topic, or fails with the nearest name that exists. */
    public Topic require(String name) {
        return find(name).orElseThrow(() -> {
            Set<String> names = new TreeSet<>(
                    await(admin.listTopics().names(), "list the topics").orElse(Set.of()));
            return CubeforestException.invalid("Kafka at %s has no topic '%s'; %s"
                    .formatted(clients.bootstrapServers(), name, Names.hint(name, names)));
        });
    }

    /** Returns the topic as it is, or else creates it with the cluster's default number of replicas. */
    public Topic createIfAbsent(String name, int partitions, Map<String, String> config) {
        if (partitions < 1) {
            throw CubeforestException.invalid("a topic needs at least one partition, not " + partitions);
        }
        Optional<Topic> topic = find(name);
        if (topic.isEmpty()) {
            NewTopic wanted = new NewTopic(name, Optional.of(partitions), Optional.empty()).configs(config);
            await(admin.createTopics(List.of(wanted)).all(), "create the topic '" + name + "'");
        }
        return topic.or(() -> awaitChange(name, "created", Optional::isPresent)).orElseThrow();
    }

    /** Returns a compacted topic in which a command keeps its own state, and creates it if it is missing. */
    public Topic createCompacted(String name) {
        // The newest segment is never compacted, so its size bounds what a reader has to pass over.
        return createIfAbsent(name, 1, Map.of("cleanup.policy", "compact", "segment.bytes", String.valueOf(64 << 20)));
    }

    /** Adds partitions to a topic that exists and has fewer. */
    public void growTo(String name, int partitions) {
        Predicate<Optional<Topic>> done =
                topic -> topic.isEmpty() || topic.get().partitionCount() >= partitions;
        if (!done.test(find(name))) {
            var grown = admin.createPartitions(Map.of(name, NewPartitions.increaseTo(partitions)));
            try {
                await(grown.all(), "add partitions to the topic '" + name + "'");
            } catch (CubeforestException e) {
                // Another process may have been first, and then Kafka refuses.
                if (e.kind() != Kind.IO) {
                    throw e;
                }
            }
            awaitChange(name, "given more partitions", done);
        }
    }

    /** Deletes a topic, if it exists. */
    public void delete(String name) {
        await(admin.deleteTopics(List.of(checked(name))).all(), "delete the topic '" + name + "'");
        awaitChange(name, "deleted", Optional::isEmpty);
    }

    /** Sets a consumer group's offsets, unless it has members. Returns whether it did. */
    public boolean moveIdleGroup(String group, Map<TopicPartition, OffsetAndMetadata> offsets) {
        KafkaFuture<Void> moved =
                admin.alterConsumerGroupOffsets(group, offsets).all();
        await(moved, "set the offsets of the group '" + group + "'");
        return !moved.isCompletedExceptionally();
    }

    /** Brokers hear of a change a moment after the controller has made it. */
    private Optional<Topic> awaitChange(String name, String change, Predicate<Optional<Topic>> done) {
        for (long start = System.nanoTime(); System.nanoTime() - start < TIMEOUT.toNanos(); ) {
            Optional<Topic> topic = find(name);
            if (done.test(topic)) {
                return topic;
            }
            LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
        }
        throw new CubeforestException(
                Kind.UNAVAILABLE,
                "the topic '%s' should have been %s, but the brokers do not show it".formatted(name, change));
    }

    /** Returns one of a topic's settings, such as {@code cleanup.policy}. */
    public Optional<String> setting(String name, String key) {
        ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, checked(name));
        return await(admin.describeConfigs(List.of(topic)).all(), "read the settings of the topic '" + name + "'")
                .map(found -> found.get(topic))
                .map((Config config) -> config.get(key))
                .map(ConfigEntry::value);
    }

    /** Like {@link #setting}, but a user without the right to read a topic's settings gets nothing. */
    public Optional<String> settingIfAllowed(String name, String key) {
        try {
            return setting(name, key);
        } catch (CubeforestException e) {
            if (e.kind() != Kind.INVALID) {
                throw e;
            }
            return Optional.empty();
        }
    }

    @Override
    public void close() {
        admin.close(Duration.ZERO);
    }

    private static String checked(String name) {
        if (!NAME.matcher(name).matches()) {
            throw CubeforestException.invalid(
                    "'" + name + "' cannot name a topic; use up to 249 letters, digits, dots, hyphens and underscores");
        }
        return name;
    }

    /** Returns nothing if the topic is missing, someone else created it meanwhile, or the group has members. */
    private <T> Optional<T> await(KafkaFuture<T> answer, String action) {
        return await(answer, action, () -> {});
    }

    private <T> Optional<T> await(KafkaFuture<T> answer, String action, Runnable meanwhile) {
        try {
            while (true) {
                try {
                    return Optional.ofNullable(answer.get(50, TimeUnit.MILLISECONDS));
                } catch (java.util.concurrent.TimeoutException e) {
                    meanwhile.run();
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CubeforestException(Kind.CANCELLED, "stopped while trying to " + action, e);
        } catch (ExecutionException e) {
            if (e.getCause() instanceof UnknownTopicOrPartitionException
                    || e.getCause() instanceof TopicExistsException
                    || e.getCause() instanceof UnknownMemberIdException) {
                return Optional.empty();
            }
            if (e.getCause() instanceof TimeoutException) {
                throw new CubeforestException(
                        Kind.UNAVAILABLE,
                        ("cannot %s: Kafka at %s does not answer; check that it runs, that the addresses it advertises"
                                        + " can be reached, and whether it needs TLS or SASL in --kafka-config")
                                .formatted(action, clients.bootstrapServers()));
            }
            throw clients.failure(action, e);
        }
    }
}
