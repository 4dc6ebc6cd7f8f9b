package io.cubeforest.ingest.prepare;

import io.cubeforest.ingest.consumer.PositionValidator;
import io.cubeforest.ingest.consumer.TopicMonitor;
import io.cubeforest.ingest.kafka.Topic;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Callback;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.jspecify.annotations.Nullable;

/** Gives Kafka Streams a producer that commits the raw topic's positions in each transaction, beside its offsets. */
record StreamsClients(Topic input, TopicMonitor monitor, PositionLog log, TimestampSanitizer timestamps)
        implements KafkaClientSupplier {
    private static final long LOOKUP_SECONDS_MAX = 60;

    @Override
    public Admin getAdmin(Map<String, Object> settings) {
        return Admin.create(settings);
    }

    @Override
    public Producer<byte[], byte[]> getProducer(Map<String, Object> settings) {
        return new PositionProducer(settings);
    }

    @Override
    public Consumer<byte[], byte[]> getConsumer(Map<String, Object> settings) {
        return new KafkaConsumer<>(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    @Override
    public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> settings) {
        return getConsumer(settings);
    }

    @Override
    public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> settings) {
        return getConsumer(settings);
    }

    /** Records do not say which topic id they are of, so only a look-up that comes after them shows it. */
    private void requireSameTopic() {
        try {
            if (!monitor.isSameTopic().get(LOOKUP_SECONDS_MAX, TimeUnit.SECONDS)) {
                throw new KafkaException("the topic '" + input.name() + "' is no longer the one that was read");
            }
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        } catch (ExecutionException | java.util.concurrent.TimeoutException e) {
            throw new TimeoutException("cannot look at the topic '" + input.name() + "'", e);
        }
    }

    private final class PositionProducer extends KafkaProducer<byte[], byte[]> {
        PositionProducer(Map<String, Object> settings) {
            super(settings, new ByteArraySerializer(), new ByteArraySerializer());
        }

        @Override
        public Future<RecordMetadata> send(ProducerRecord<byte[], byte[]> record, @Nullable Callback callback) {
            return super.send(timestamps.accepted(record, System.currentTimeMillis()), callback);
        }

        @Override
        public void sendOffsetsToTransaction(
                Map<TopicPartition, OffsetAndMetadata> offsets, ConsumerGroupMetadata group) {
            requireSameTopic();
            super.sendOffsetsToTransaction(offsets, group);
            try {
                offsets.forEach((partition, offset) -> {
                    if (partition.topic().equals(input.name())) {
                        // If this fails later, so does the commit.
                        var unused = send(log.recordOf(PositionValidator.positionOf(partition, input.id(), offset)));
                    }
                });
            } catch (KafkaException e) {
                // Kafka Streams recovers from being fenced only if it sees that exception itself.
                throw e.getCause() instanceof ApiException cause ? cause : e;
            }
        }
    }
}
