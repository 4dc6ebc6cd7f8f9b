package io.cubeforest.ingest.consumer;

import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;

/** How ingest is doing, for any thread to read. It outlasts sessions, as an outage does. */
public final class IngestHealth {
    final Backoff sessions = new Backoff("committing again");
    final Backoff kafka = new Backoff("Kafka answers again");
    final Backoff registry = new Backoff("the schema registry answers again");
    private volatile Map<TopicPartition, Long> lags = Map.of();
    private volatile Optional<String> awaitedTopic = Optional.empty();

    IngestHealth() {}

    /** Returns each partition's offsets that are readable and not yet durable, as last known. */
    public Map<TopicPartition, Long> lags() {
        return lags;
    }

    /** Returns what ingest is waiting for, unless it can read. */
    public Optional<String> waitingFor() {
        return kafka.cause().or(registry::cause).or(sessions::cause).or(() -> awaitedTopic);
    }

    void awaitsTopic(String name) {
        awaitedTopic = Optional.of("the topic '" + name + "' does not exist yet");
    }

    void foundTopic() {
        awaitedTopic = Optional.empty();
    }

    void measured(Map<TopicPartition, Long> newLags) {
        lags = Map.copyOf(newLags);
    }

    /** Called after a commit, and when there is nothing to commit. */
    void recovered() {
        sessions.ended();
        registry.ended();
    }
}
