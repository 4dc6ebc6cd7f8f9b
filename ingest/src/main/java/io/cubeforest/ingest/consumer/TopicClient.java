package io.cubeforest.ingest.consumer;

import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.ingest.deadletter.DeadLetterWriter;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.Consumer;

/** All that the consumer loop asks of Kafka about its topics, so that a simulation can answer instead. */
interface TopicClient extends AutoCloseable {
    /** Looks a topic up, and runs a task now and then while Kafka has not answered. */
    Optional<Topic> find(String topic, Runnable meanwhile);

    Topic require(String topic);

    Consumer<byte[], byte[]> newConsumer(Map<String, ?> defaults);

    /** Returns once Kafka has acknowledged them all. */
    void writeDeadLetters(List<DeadLetter> letters);

    @Override
    void close();

    static TopicClient connect(KafkaClients clients) {
        TopicAdmin admin = clients.topics();
        DeadLetterWriter deadLetters = new DeadLetterWriter(clients, admin);
        return new TopicClient() {
            @Override
            public Optional<Topic> find(String topic, Runnable meanwhile) {
                return admin.find(topic, meanwhile);
            }

            @Override
            public Topic require(String topic) {
                return admin.require(topic);
            }

            @Override
            public Consumer<byte[], byte[]> newConsumer(Map<String, ?> defaults) {
                return clients.consumer(defaults);
            }

            @Override
            public void writeDeadLetters(List<DeadLetter> letters) {
                deadLetters.write(letters);
            }

            @Override
            public void close() {
                try (admin) {
                    deadLetters.close();
                }
            }
        };
    }
}
