package io.cubeforest.ingest.deadletter;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.RecordSender;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes dead letters, each to the topic beside its own, which is created for the first. One thread uses it at a time. */
public final class DeadLetterWriter implements AutoCloseable {
    private static final int ADDED_BYTES_MAX = 64 << 10;

    private final KafkaClients clients;
    private final TopicAdmin topics;

    private @Nullable RecordSender sender;

    public DeadLetterWriter(KafkaClients clients, TopicAdmin topics) {
        this.clients = clients;
        this.topics = topics;
    }

    /** Creates the dead-letter topic if it is not there, and returns its name. */
    public String createTopic(String topic) {
        String name = DeadLetter.topicFor(topic);
        if (topics.find(name).isEmpty()) {
            topics.createIfAbsent(name, 1, settings(topic));
        }
        return name;
    }

    /** Returns once Kafka has acknowledged them all. */
    public void write(List<DeadLetter> letters) {
        letters.stream()
                .collect(Collectors.groupingBy(letter -> letter.record().topic()))
                .forEach(this::write);
    }

    private void write(String topic, List<DeadLetter> letters) {
        String name = createTopic(topic);
        if (sender == null) {
            sender = new RecordSender(clients);
        }
        try {
            sender.send(letters.stream().map(DeadLetter::toLetter).toList(), "write dead letters to '" + name + "'");
        } catch (CubeforestException e) {
            close(); // Or the producer would go on sending what the next try sends again.
            throw e;
        }
    }

    @Override
    public void close() {
        if (sender != null) {
            sender.close();
            sender = null;
        }
    }

    private Map<String, String> settings(String topic) {
        Map<String, String> settings = new HashMap<>(Map.of("cleanup.policy", "delete", "retention.ms", "-1"));
        topics.settingIfAllowed(topic, "max.message.bytes")
                .map(bytes -> Math.min(Integer.MAX_VALUE, Long.parseLong(bytes) + ADDED_BYTES_MAX))
                .ifPresent(bytes -> settings.put("max.message.bytes", bytes.toString()));
        return settings;
    }
}
