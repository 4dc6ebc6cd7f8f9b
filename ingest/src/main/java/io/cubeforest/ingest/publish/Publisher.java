package io.cubeforest.ingest.publish;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.ReadListener;
import io.cubeforest.formats.registry.RegistryClient;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;

/** Sends {@link EncodedEvents} to a topic. */
public final class Publisher implements AutoCloseable {
    /** The most that a broker allows a transaction unless its operator says otherwise. */
    private static final Duration TRANSACTION_MAX = Duration.ofMinutes(15);

    private static final Duration TRANSACTION_MIN = Duration.ofMinutes(1);
    private static final long SLOW_BYTES_PER_SECOND = 100_000;

    private final KafkaClients clients;
    private final TopicAdmin topics;
    private final RegistryClient registry;
    private final String topic;
    private final boolean transactional;

    /**
     * Connects to the cluster, so that a wrong address shows before any file is read.
     *
     * @param transactional whether a {@code read_committed} consumer is to see all of the events or none
     */
    public Publisher(KafkaClients clients, RegistryClient registry, String topic, boolean transactional) {
        this.clients = clients;
        this.topics = clients.topics();
        this.registry = registry;
        this.topic = topic;
        this.transactional = transactional;
    }

    /** Registers the schema, creates the topic with this many partitions if it is missing, and sends the events. */
    public Topic send(EncodedEvents events, int partitions, ReadListener listener) {
        events.register(schema -> EventSubjects.register(registry, topic, schema, listener::note));
        Topic found = topics.createIfAbsent(topic, partitions, Map.of());
        if (!events.isEmpty()) {
            PublishedFiles published = new PublishedFiles(clients, topics, found, listener);
            published.warnOfRepeats(events.files());
            Producer<byte[], byte[]> producer = clients.producer(settings(events.bytes()));
            try {
                listener.pass("sending", events.bytes());
                if (transactional) {
                    sendAtomically(producer, events, listener);
                } else {
                    sendAll(producer, events, listener);
                }
            } catch (KafkaException e) {
                throw failure(e, transactional ? "Nothing was published." : "Some of the events may have been sent.");
            } finally {
                producer.close(Duration.ofSeconds(5));
            }
            published.add(events.files());
        }
        return found;
    }

    private Map<String, Object> settings(long bytes) {
        Map<String, Object> settings =
                new HashMap<>(Map.of("batch.size", 1 << 16, "linger.ms", 20, "compression.type", "lz4"));
        if (transactional) {
            // If this process is killed, consumers wait out the timeout, so it is no longer than the size calls for.
            long millis =
                    TRANSACTION_MIN.plusSeconds(bytes / SLOW_BYTES_PER_SECOND).toMillis();
            settings.put("transaction.timeout.ms", (int) Math.min(millis, TRANSACTION_MAX.toMillis()));
            settings.put("transactional.id", "cubeforest-publish-" + UUID.randomUUID());
        }
        return settings;
    }

    private void sendAtomically(Producer<byte[], byte[]> producer, EncodedEvents events, ReadListener listener) {
        try {
            producer.initTransactions();
        } catch (KafkaException e) {
            throw failure(e, "Nothing was published. If this cluster allows no transactions, pass --no-transaction.");
        }
        producer.beginTransaction();
        try {
            sendAll(producer, events, listener);
        } catch (RuntimeException e) {
            abort(producer);
            throw e;
        }
        try {
            producer.commitTransaction();
        } catch (KafkaException e) {
            abort(producer);
            throw failure(e, "The topic has either all of the events or none; look before publishing them again.");
        }
    }

    private static void abort(Producer<byte[], byte[]> producer) {
        try {
            producer.abortTransaction();
        } catch (KafkaException | IllegalStateException expected) {
            // The broker ends the transaction at its timeout, and the first failure is the one to report.
        }
    }

    private void sendAll(Producer<byte[], byte[]> producer, EncodedEvents events, ReadListener listener) {
        AtomicReference<Exception> firstFailure = new AtomicReference<>();
        Callback outcome = (position, failure) -> {
            if (failure != null) {
                firstFailure.compareAndSet(null, failure);
            }
        };
        events.forEach(topic, record -> {
            var unused = producer.send(record, outcome);
            listener.advanced(record.value() == null ? 0 : record.value().length);
            throwIfSet(firstFailure);
        });
        producer.flush();
        throwIfSet(firstFailure);
    }

    private static void throwIfSet(AtomicReference<Exception> failure) {
        if (failure.get() != null) {
            throw new KafkaException(failure.get());
        }
    }

    private CubeforestException failure(KafkaException cause, String outcome) {
        CubeforestException failure = clients.failure("publish to the topic '" + topic + "'", cause);
        return new CubeforestException(failure.kind(), failure.getMessage() + "\n" + outcome);
    }

    @Override
    public void close() {
        topics.close();
    }
}
