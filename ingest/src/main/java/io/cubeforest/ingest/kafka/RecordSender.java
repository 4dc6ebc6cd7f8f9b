package io.cubeforest.ingest.kafka;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;

/** Sends records as large as a topic may have held, and waits for their acknowledgement. */
public final class RecordSender implements AutoCloseable {
    private static final int RECORD_BYTES_MAX = 96 << 20;
    private static final int WAIT_MS = 15_000;

    private final KafkaClients clients;
    private final Producer<byte[], byte[]> producer;

    public RecordSender(KafkaClients clients) {
        this.clients = clients;
        // A record may have fitted its topic only because its producer compressed it.
        this.producer = clients.producer(Map.ofEntries(
                Map.entry("compression.type", "gzip"),
                Map.entry("max.request.size", RECORD_BYTES_MAX),
                Map.entry("buffer.memory", (long) RECORD_BYTES_MAX),
                Map.entry("max.block.ms", WAIT_MS)));
    }

    public void send(List<ProducerRecord<byte[], byte[]>> records, String action) {
        try {
            List<Future<?>> sent = new ArrayList<>();
            for (ProducerRecord<byte[], byte[]> record : records) {
                Future<?> acknowledgement = producer.send(record);
                if (acknowledgement.isDone()) {
                    acknowledgement.get(); // Or an outage would cost each record a wait of its own.
                }
                sent.add(acknowledgement);
            }
            for (Future<?> acknowledgement : sent) {
                acknowledgement.get(WAIT_MS, TimeUnit.MILLISECONDS);
            }
        } catch (ExecutionException | KafkaException e) {
            throw clients.failure(action, e);
        } catch (TimeoutException e) {
            throw new CubeforestException(Kind.UNAVAILABLE, "cannot " + action + ": Kafka does not acknowledge", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new CubeforestException(Kind.CANCELLED, "stopped while trying to " + action, e);
        }
    }

    @Override
    public void close() {
        producer.close(Duration.ZERO);
    }
}
