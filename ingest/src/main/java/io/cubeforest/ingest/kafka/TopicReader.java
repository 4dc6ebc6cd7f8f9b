package io.cubeforest.ingest.kafka;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.time.Duration;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/**
 * Polls an assigned consumer up to given offsets.
 *
 * @param stalled the error's message if Kafka sends nothing for {@code stallMax}
 */
public record TopicReader(Duration stallMax, String stalled) {
    private static final Duration POLL = Duration.ofMillis(100);

    public static TopicReader of(String topic) {
        return new TopicReader(Duration.ofSeconds(30), "Kafka has stopped sending '" + topic + "'");
    }

    /** Gives a visitor every committed record that is there now, in the order of its partition. */
    public static void forEach(
            KafkaClients clients, Topic topic, java.util.function.Consumer<ConsumerRecord<byte[], byte[]>> visitor) {
        Consumer<byte[], byte[]> consumer = clients.consumer(Map.of("fetch.max.wait.ms", 10));
        try {
            consumer.assign(topic.partitions());
            consumer.seekToBeginning(topic.partitions());
            of(topic.name()).read(consumer, consumer.endOffsets(topic.partitions()), records -> {
                records.forEach(visitor);
                return true;
            });
        } catch (KafkaException e) {
            throw clients.failure("read '" + topic.name() + "'", e);
        } finally {
            consumer.close(CloseOptions.timeout(Duration.ZERO));
        }
    }

    /** Gives a visitor each poll's records, which may reach past the ends, until it returns false. */
    public void read(
            Consumer<byte[], byte[]> consumer,
            Map<TopicPartition, Long> ends,
            Predicate<ConsumerRecords<byte[], byte[]>> visitor) {
        long movedAtNanos = System.nanoTime();
        while (ends.entrySet().stream().anyMatch(end -> consumer.position(end.getKey()) < end.getValue())) {
            ConsumerRecords<byte[], byte[]> records = consumer.poll(POLL);
            if (!records.nextOffsets().isEmpty()) {
                if (!visitor.test(records)) {
                    return;
                }
                movedAtNanos = System.nanoTime();
            } else if (System.nanoTime() - movedAtNanos > stallMax.toNanos()) {
                throw new CubeforestException(Kind.UNAVAILABLE, stalled);
            }
        }
    }
}
