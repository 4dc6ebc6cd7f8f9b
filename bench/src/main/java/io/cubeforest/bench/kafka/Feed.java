package io.cubeforest.bench.kafka;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Sends events to a topic's partitions in turn. Closing waits for them all, and fails if one was lost. */
public final class Feed implements AutoCloseable {
    private final Producer<byte[], byte[]> producer;
    private final String topic;
    private final AtomicReference<Exception> failure = new AtomicReference<>();
    private int sent;

    public Feed(Broker broker, String topic, Duration linger) {
        // With more in flight, a new partition that refuses the first batch can leave the later ones stuck.
        this.producer = broker.clients()
                .producer(Map.of(
                        "linger.ms",
                        (int) linger.toMillis(),
                        "batch.size",
                        256 << 10,
                        "max.in.flight.requests.per.connection",
                        1));
        this.topic = topic;
        producer.partitionsFor(topic);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback hears of failures.
    public void send(byte[] event) {
        producer.send(new ProducerRecord<>(topic, sent++ % Broker.PARTITIONS, null, event), (metadata, e) -> {
            if (e != null) {
                failure.set(e);
            }
        });
    }

    @Override
    public void close() {
        producer.close();
        if (failure.get() != null) {
            throw new IllegalStateException("cannot send to " + topic, failure.get());
        }
    }
}
