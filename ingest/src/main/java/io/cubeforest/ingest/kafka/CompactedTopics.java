package io.cubeforest.ingest.kafka;

import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;

/** Reads the compacted topics in which commands keep their own state. */
public final class CompactedTopics {
    /** The newest segment is never compacted, so its size bounds what a reader has to pass over. */
    public static final Map<String, String> SETTINGS =
            Map.of("cleanup.policy", "compact", "segment.bytes", String.valueOf(64 << 20));

    private CompactedTopics() {}

    /** Gives a visitor every committed record that is there now, in the order of its partition. */
    public static void read(
            KafkaClients clients, Topic topic, java.util.function.Consumer<ConsumerRecord<byte[], byte[]>> visitor) {
        Consumer<byte[], byte[]> consumer = clients.consumer(Map.of("fetch.max.wait.ms", 10));
        try {
            consumer.assign(topic.partitions());
            consumer.seekToBeginning(topic.partitions());
            TopicReader.of(topic.name()).read(consumer, consumer.endOffsets(topic.partitions()), records -> {
                records.forEach(visitor);
                return true;
            });
        } catch (KafkaException e) {
            throw clients.failure("read '" + topic.name() + "'", e);
        } finally {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }
}
