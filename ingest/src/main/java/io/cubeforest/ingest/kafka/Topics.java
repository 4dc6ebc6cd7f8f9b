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
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaFuture;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Looks up and creates topics. Safe for several threads. Made by {@link KafkaClients#topics}. */
public final class Topics implements AutoCloseable {
    private static final Duration TIMEOUT = Duration.ofSeconds(15);
    private static final Pattern NAME = Pattern.compile("(?!\\.\\.?$)[A-Za-z0-9._-]{1,249}");

    private final KafkaClients clients;
    private final Admin admin;

    Topics(KafkaClients clients, Admin admin) {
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
        // Brokers hear of a new topic a moment after the controller has made it.
        long start = System.nanoTime();
        while (topic.isEmpty() && System.nanoTime() - start < TIMEOUT.toNanos()) {
            LockSupport.parkNanos(Duration.ofMillis(20).toNanos());
            topic = find(name);
        }
        return topic.orElseThrow(() ->
                new CubeforestException(Kind.UNAVAILABLE, "the topic '" + name + "' was created but has not appeared"));
    }

    /** Returns one of a topic's settings, such as {@code cleanup.policy}. */
    public Optional<String> setting(String name, String key) {
        ConfigResource topic = new ConfigResource(ConfigResource.Type.TOPIC, checked(name));
        return await(admin.describeConfigs(List.of(topic)).all(), "read the settings of the topic '" + name + "'")
                .map(found -> found.get(topic))
                .map((Config config) -> config.get(key))
                .map(ConfigEntry::value);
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

    /** Returns nothing if the topic is missing, or was created by someone else meanwhile. */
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
                    || e.getCause() instanceof TopicExistsException) {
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
