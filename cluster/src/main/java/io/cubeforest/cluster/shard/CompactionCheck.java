package io.cubeforest.cluster.shard;

import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.metadata.NodeReport;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.progress.Gap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;

/**
 * Finds where a compacted topic can no longer give a stale replica the records that another has counted. Compaction leaves
 * the log's start where it is, so only reading shows it. A transaction's marker looks the same, and is taken for a loss.
 */
final class CompactionCheck {
    private static final Duration TIMEOUT = Duration.ofSeconds(30);
    private static final Duration POLL = Duration.ofMillis(100);

    private final NodeContext node;
    private final GroupTopics topics;
    private final Shard shard;
    private final BooleanSupplier wanted;

    CompactionCheck(NodeContext node, Shard shard, GroupTopics topics, BooleanSupplier wanted) {
        this.node = node;
        this.topics = topics;
        this.shard = shard;
        this.wanted = wanted;
    }

    /** Returns the shard's partitions in those topics that are compacted. */
    Set<TopicPartition> compacted() {
        Map<String, Boolean> byTopic = new HashMap<>();
        return topics.partitions(shard).stream()
                .filter(partition -> byTopic.computeIfAbsent(
                        partition.topic(),
                        topic -> node.topics()
                                .setting(topic, "cleanup.policy")
                                .orElse("")
                                .contains("compact")))
                .collect(Collectors.toSet());
    }

    /**
     * Returns, for each partition, the stretch from the first missing record to the furthest that any replica has read.
     *
     * @param toEnd whether to look as far as the topic's end, for a backup, which may outlast all word of other replicas
     */
    List<Gap> gaps(Map<Integer, Long> offsets, boolean toEnd) {
        Set<TopicPartition> partitions = compacted();
        if (partitions.isEmpty()) {
            return List.of();
        }
        Consumer<byte[], byte[]> consumer = node.clients()
                .consumer(Map.of(
                        "client.id",
                        "cubeforest-node",
                        "group.id",
                        node.sharding().lagGroup()));
        try {
            Map<Integer, Long> read = furthestRead(consumer, partitions);
            Map<TopicPartition, Long> starts = consumer.beginningOffsets(partitions, TIMEOUT);
            List<Gap> gaps = new ArrayList<>();
            consumer.endOffsets(partitions, TIMEOUT).forEach((partition, end) -> {
                int number = topics.number(partition);
                long from = Math.max(offsets.getOrDefault(number, 0L), starts.getOrDefault(partition, 0L));
                long to = toEnd ? end : Math.min(end, read.getOrDefault(number, 0L));
                firstMissing(consumer, partition, from, to).ifPresent(missing -> gaps.add(gap(partition, missing, to)));
            });
            return gaps;
        } catch (KafkaException e) {
            throw node.clients()
                    .failure(
                            "look for compacted records in "
                                    + Topic.describe(topics.set().names()),
                            e);
        } finally {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }

    private Gap gap(TopicPartition partition, long start, long end) {
        String reason =
                "the topic is compacted, and of offsets %d to %d of %s it lacks some that another copy may have counted"
                        .formatted(start, end - 1, topics.describe(partition));
        return new Gap(partition.topic(), partition.partition(), start, end, reason);
    }

    /** The group's offsets outlast a node's report, which the node replaces when it starts without its replica. */
    private Map<Integer, Long> furthestRead(Consumer<byte[], byte[]> consumer, Set<TopicPartition> partitions) {
        Map<Integer, Long> read = new HashMap<>();
        consumer.committed(partitions, TIMEOUT).forEach((partition, committed) -> {
            if (committed != null) {
                read.put(topics.number(partition), committed.offset());
            }
        });
        ClusterState.values(node.clusterState().reports())
                .flatMap(report -> report.replicas().stream())
                .map(NodeReport.ShardReport::stored)
                .flatMap(Stream::ofNullable)
                .filter(stored -> topics.matches(stored.topicId()))
                .forEach(stored -> stored.offsets().forEach((at, offset) -> read.merge(at, offset, Math::max)));
        return read;
    }

    private OptionalLong firstMissing(Consumer<byte[], byte[]> consumer, TopicPartition partition, long from, long to) {
        consumer.assign(List.of(partition));
        consumer.seek(partition, from);
        long next = from;
        for (long heardNanos = System.nanoTime(); next < to; ) {
            if (!wanted.getAsBoolean()) {
                throw new CubeforestException(Kind.CANCELLED, "the shard is no longer wanted here");
            } else if (System.nanoTime() - heardNanos > TIMEOUT.toNanos()) {
                throw new TimeoutException("no record came for " + TIMEOUT.toSeconds() + " s");
            }
            for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
                next += record.offset() == next ? 1 : 0;
                heardNanos = System.nanoTime();
            }
            if (next < to && consumer.position(partition, TIMEOUT) > next) {
                return OptionalLong.of(next);
            }
        }
        return OptionalLong.empty();
    }
}
