package io.cubeforest.ingest.consumer;

import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;

/** Asks Kafka what a range of topics holds, without reading any of it. One thread uses it at a time. */
public final class TopicOffsets implements AutoCloseable {
    private final KafkaClients clients;
    private final List<Topic> topics;
    private final ReadRange range;
    private final Consumer<byte[], byte[]> consumer;

    public TopicOffsets(KafkaClients clients, TopicAdmin admin, ReadRange range) {
        this.clients = clients;
        this.topics = range.topics().stream().map(admin::require).toList();
        this.range = range;
        this.consumer = clients.consumer(Map.of("client.id", "cubeforest-survey"));
    }

    public List<Topic> topics() {
        return topics;
    }

    public ReadRange range() {
        return range;
    }

    /** Returns where a new store would start in each partition. */
    public Map<TopicPartition, Long> starts() {
        return ask(Progress.NONE, PositionValidator::progress).positions().stream()
                .collect(Collectors.toMap(PositionValidator::partitionOf, Position::nextOffset));
    }

    /** Returns each partition's last stable offset. */
    public Map<TopicPartition, Long> ends() {
        return ask(Progress.NONE, PositionValidator::ends);
    }

    /** Returns how far a store has read a partition of the topic as it is now, unless it has not. */
    public Optional<Long> reached(Progress stored, TopicPartition partition) {
        return stored.position(partition.topic(), partition.partition())
                .filter(position -> topics.stream().anyMatch(topic -> topic.isThatOf(position)))
                .map(Position::nextOffset);
    }

    /** Returns where a topic no longer agrees with a store. */
    public List<Gap> gaps(Progress stored) {
        return ask(stored, PositionValidator::gaps);
    }

    private <T> T ask(Progress stored, Function<PositionValidator, T> question) {
        try {
            return question.apply(new PositionValidator(consumer, topics, range, stored));
        } catch (KafkaException e) {
            throw clients.failure("look at " + Topic.describe(range.topics()), e);
        }
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
