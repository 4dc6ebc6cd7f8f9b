package io.cubeforest.cluster.shard;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** A node's place in the consumer group, whose partitions of the control topic are the node's shards. It reads nothing. */
final class GroupMembership implements AutoCloseable, ConsumerRebalanceListener {
    private static final int SESSION_TIMEOUT_MS = 10_000;

    private final KafkaClients clients;
    private final String group;
    private final Consumer<byte[], byte[]> consumer;
    private final Set<Integer> shards = new TreeSet<>();

    GroupMembership(KafkaClients clients, TopicAdmin topics, ShardGroup sharding) {
        this.clients = clients;
        this.group = sharding.group();
        Topic control = topics.createIfAbsent(sharding.controlTopic(), sharding.shards(), Map.of());
        if (control.partitionCount() != sharding.shards()) {
            throw CubeforestException.invalid("the topic '%s' has %d partitions, but needs one for each of %d shards"
                    .formatted(control.name(), control.partitionCount(), sharding.shards()));
        }
        Map<String, Object> defaults = new HashMap<>(Map.of("group.id", group, "client.id", "cubeforest-node"));
        Map<String, String> given = clients.settings();
        String protocol =
                given.getOrDefault("consumer.group.protocol", given.getOrDefault("group.protocol", "classic"));
        defaults.put("group.protocol", protocol);
        // Under the newer protocol these are the broker's to decide.
        if (protocol.strip().equalsIgnoreCase("classic")) {
            defaults.put("partition.assignment.strategy", CooperativeStickyAssignor.class.getName());
            defaults.put("session.timeout.ms", SESSION_TIMEOUT_MS);
            defaults.put("heartbeat.interval.ms", 1000);
        }
        this.consumer = clients.consumer(defaults);
        consumer.subscribe(List.of(control.name()), this);
    }

    /** Keeps the membership alive for this long, and returns the node's shards. */
    Set<Integer> poll(Duration time) {
        try {
            consumer.poll(time);
        } catch (KafkaException e) {
            CubeforestException failure = clients.failure("take part in the group '" + group + "'", e);
            if (failure.kind() != Kind.UNAVAILABLE) {
                throw failure;
            }
        }
        return Set.copyOf(shards);
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
        for (TopicPartition partition : partitions) {
            consumer.seek(partition, 0);
            shards.add(partition.partition());
        }
        consumer.pause(partitions);
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
        partitions.forEach(partition -> shards.remove(partition.partition()));
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ofSeconds(3)));
    }
}
