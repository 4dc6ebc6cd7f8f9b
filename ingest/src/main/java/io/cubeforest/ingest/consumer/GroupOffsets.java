package io.cubeforest.ingest.consumer;

import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the consumer group how far the store is. Only lag monitors read that, so a failure stops nothing. */
final class GroupOffsets {
    private static final Logger LOG = LoggerFactory.getLogger(GroupOffsets.class);
    private static final Duration LAST_TIMEOUT = Duration.ofSeconds(5);
    private static final long RETRY_NANOS = Duration.ofMillis(500).toNanos();

    private final KafkaClients clients;
    private final Consumer<byte[], byte[]> consumer;
    private final @Nullable String group;
    private @Nullable Progress told;
    private boolean inFlight;
    private boolean warned;
    private long nextTryNanos = System.nanoTime();

    GroupOffsets(KafkaClients clients, Consumer<byte[], byte[]> consumer, @Nullable String group) {
        this.clients = clients;
        this.consumer = consumer;
        this.group = group;
    }

    /** Starts telling, unless the group has been told this or is being told something. */
    void tell(Progress durable) {
        if (group == null || inFlight || durable.equals(told) || System.nanoTime() - nextTryNanos < 0) {
            return;
        }
        inFlight = true;
        consumer.commitAsync(offsets(durable), (offsets, failure) -> {
            inFlight = false;
            if (failure == null) {
                told = durable;
            } else {
                nextTryNanos = System.nanoTime() + RETRY_NANOS;
                if (!(failure instanceof RetriableException)) {
                    warn(failure);
                }
            }
        });
    }

    void tellAndWait(Progress durable) {
        try {
            if (group != null && !durable.equals(told)) {
                consumer.commitSync(offsets(durable), LAST_TIMEOUT);
            }
        } catch (KafkaException e) {
            warn(e);
        }
    }

    private Map<TopicPartition, OffsetAndMetadata> offsets(Progress durable) {
        Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
        for (Position position : durable.positions()) {
            offsets.put(PositionValidator.partitionOf(position), PositionValidator.offsetOf(position));
        }
        offsets.keySet().retainAll(consumer.assignment());
        return offsets;
    }

    private void warn(Exception failure) {
        if (!warned) {
            warned = true;
            LOG.warn(
                    "the store is unharmed, but lag monitors will be behind: {}",
                    clients.failure("commit offsets for the group '" + group + "'", failure)
                            .getMessage());
        }
    }
}
