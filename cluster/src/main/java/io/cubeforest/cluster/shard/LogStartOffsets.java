package io.cubeforest.cluster.shard;

import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.KafkaException;

/** Finds the first offset that each partition still holds. */
final class LogStartOffsets {
    private static final Duration TIMEOUT = Duration.ofSeconds(15);

    private LogStartOffsets() {}

    static Map<Integer, Long> of(KafkaClients clients, GroupTopics topics) {
        Consumer<byte[], byte[]> consumer = clients.consumer(Map.of("client.id", "cubeforest-node"));
        try {
            return consumer.beginningOffsets(topics.partitions(), TIMEOUT).entrySet().stream()
                    .collect(Collectors.toMap(start -> topics.number(start.getKey()), Map.Entry::getValue));
        } catch (KafkaException e) {
            throw clients.failure(
                    "find the start of " + Topic.describe(topics.set().names()), e);
        } finally {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }
}
