package io.cubeforest.ingest.consumer;

import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.KafkaException;

/** Asks Kafka what a range of a topic holds, without reading any of it. One thread uses it at a time. */
public final class TopicOffsets implements AutoCloseable {
    private final KafkaClients clients;
    private final Topic topic;
    private final ReadRange range;
    private final Consumer<byte[], byte[]> consumer;

    public TopicOffsets(KafkaClients clients, Topic topic, ReadRange range) {
        this.clients = clients;
        this.topic = topic;
        this.range = range;
        this.consumer = clients.consumer(Map.of("client.id", "cubeforest-survey"));
    }

    public Topic topic() {
        return topic;
    }

    public ReadRange range() {
        return range;
    }

    /** Returns where a new store would start in each partition. */
    public Map<Integer, Long> starts() {
        return ask(Progress.NONE, PositionValidator::progress).positions().stream()
                .collect(Collectors.toMap(Position::partition, Position::nextOffset));
    }

    /** Returns each partition's last stable offset. */
    public Map<Integer, Long> ends() {
        return ask(Progress.NONE, PositionValidator::ends);
    }

    /** Returns where the topic no longer agrees with a store. */
    public List<Gap> gaps(Progress stored) {
        return ask(stored, PositionValidator::gaps);
    }

    private <T> T ask(Progress stored, Function<PositionValidator, T> question) {
        try {
            return question.apply(new PositionValidator(consumer, topic, range, stored));
        } catch (KafkaException e) {
            throw clients.failure("look at the topic '" + topic.name() + "'", e);
        }
    }

    @Override
    public void close() {
        consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
}
