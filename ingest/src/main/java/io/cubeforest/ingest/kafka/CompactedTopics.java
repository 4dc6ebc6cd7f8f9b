package io.cubeforest.ingest.kafka;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Reads the compacted topics in which commands keep their own notes. */
public final class CompactedTopics {
    /** The newest segment is never compacted, so its size bounds what a reader has to pass over. */
    public static final Map<String, String> SETTINGS =
            Map.of("cleanup.policy", "compact", "segment.bytes", String.valueOf(64 << 20));

    private static final Duration SILENCE_MAX = Duration.ofSeconds(30);
    private static final Duration POLL = Duration.ofMillis(100);

    private CompactedTopics() {}

    /** Gives a visitor every committed record that is there now, in the order of its partition. */
    public static void read(
            KafkaClients clients, Topic topic, java.util.function.Consumer<ConsumerRecord<byte[], byte[]>> visitor) {
        Consumer<byte[], byte[]> consumer = clients.consumer(Map.of("fetch.max.wait.ms", 10));
        try {
            consumer.assign(topic.partitions());
            consumer.seekToBeginning(topic.partitions());
            Map<TopicPartition, Long> ends = consumer.endOffsets(topic.partitions());
            long heardNanos = System.nanoTime();
            while (ends.entrySet().stream().anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
                ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
                records.forEach(visitor);
                if (!records.nextOffsets().isEmpty()) {
                    heardNanos = System.nanoTime();
                } else if (System.nanoTime() - heardNanos > SILENCE_MAX.toNanos()) {
                    throw new CubeforestException(Kind.UNAVAILABLE, "Kafka has stopped sending '" + topic.name() + "'");
                }
            }
        } catch (KafkaException e) {
            throw clients.failure("read '" + topic.name() + "'", e);
        } finally {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }
}
