package io.cubeforest.ingest.sample;

import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.ingest.kafka.TopicReader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Reads the oldest and the newest records of a topic into memory. It joins no group and commits nothing. */
final class TopicRecords {
    private static final int RECORDS_MAX = 20_000;
    private static final int BYTES_MAX = 16 << 20;

    /** Each partition's records are together, in their order. */
    final List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();

    /** Roughly what part of the topic they are, which is 1 only for all. */
    final double share;

    private boolean isCut;

    TopicRecords(KafkaClients clients, String topic) {
        List<TopicPartition> partitions;
        try (TopicAdmin topics = clients.topics()) {
            partitions = topics.require(topic).partitions();
        }
        try (Consumer<byte[], byte[]> consumer =
                clients.consumer(Map.of("fetch.max.wait.ms", 50, "max.poll.records", 10_000))) {
            Map<TopicPartition, Long> starts = consumer.beginningOffsets(partitions);
            Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
            Map<TopicPartition, Long> sizes = new HashMap<>();
            ends.forEach((partition, end) -> sizes.put(partition, end - starts.getOrDefault(partition, end)));
            double total = Math.max(
                    1, sizes.values().stream().mapToLong(Long::longValue).sum());
            Map<TopicPartition, Long> oldEnds = new HashMap<>();
            Map<TopicPartition, Long> newStarts = new HashMap<>();
            ends.forEach((partition, end) -> {
                long size = sizes.getOrDefault(partition, 0L);
                long half = (long) Math.ceil(size * Math.min(1, RECORDS_MAX / total) / 2);
                oldEnds.put(partition, end - size + half);
                newStarts.put(partition, Math.max(end - size + half, end - half));
            });
            consumer.assign(partitions);
            read(consumer, topic, starts, oldEnds);
            read(consumer, topic, newStarts, ends);
            this.share = total <= RECORDS_MAX && !isCut ? 1 : Math.min(0.9, Math.max(1, records.size()) / total);
        } catch (KafkaException e) {
            throw clients.failure("read the topic '" + topic + "'", e);
        }
        records.sort(Comparator.<ConsumerRecord<byte[], byte[]>>comparingInt(ConsumerRecord::partition)
                .thenComparingLong(ConsumerRecord::offset));
    }

    private void read(
            Consumer<byte[], byte[]> consumer,
            String topic,
            Map<TopicPartition, Long> from,
            Map<TopicPartition, Long> to) {
        from.forEach(consumer::seek);
        consumer.resume(consumer.paused());
        long[] bytes = {0};
        TopicReader.of(topic).read(consumer, to, polled -> {
            to.forEach((partition, end) -> {
                for (ConsumerRecord<byte[], byte[]> record : polled.records(partition)) {
                    if (record.offset() < end && bytes[0] < BYTES_MAX / 2) {
                        records.add(record);
                        bytes[0] += Math.max(0, record.serializedValueSize()) + Math.max(0, record.serializedKeySize());
                    }
                }
                if (consumer.position(partition) >= end) {
                    consumer.pause(List.of(partition));
                }
            });
            isCut |= bytes[0] >= BYTES_MAX / 2;
            return bytes[0] < BYTES_MAX / 2;
        });
    }
}
