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

/** Commits the store's offsets to the consumer group. Only lag monitors read them, so a failure stops nothing. */
final class GroupOffsets {
    private static final Logger LOG = LoggerFactory.getLogger(GroupOffsets.class);
    private static final Duration SYNC_TIMEOUT = Duration.ofSeconds(5);
    private static final long RETRY_NANOS = Duration.ofMillis(500).toNanos();
    private static final long INTERVAL_NANOS = Duration.ofMillis(100).toNanos();

    private final KafkaClients clients;
    private final Consumer<byte[], byte[]> consumer;
    private final @Nullable String group;
    private final Scheduler scheduler;
    private @Nullable Progress committed;
    private boolean inFlight;
    private boolean warned;
    private long nextTryNanos;

    GroupOffsets(KafkaClients clients, Consumer<byte[], byte[]> consumer, @Nullable String group, Scheduler scheduler) {
        this.clients = clients;
        this.consumer = consumer;
        this.group = group;
        this.scheduler = scheduler;
        this.nextTryNanos = scheduler.nanos();
    }

    /** Does nothing if the group has these offsets, or a commit is in flight or was sent a moment ago. */
    void commitAsync(Progress durable) {
        if (group == null || inFlight || durable.equals(committed) || scheduler.nanos() - nextTryNanos < 0) {
            return;
        }
        inFlight = true;
        nextTryNanos = scheduler.nanos() + INTERVAL_NANOS;
        consumer.commitAsync(offsets(durable), (offsets, failure) -> {
            inFlight = false;
            if (failure == null) {
                committed = durable;
            } else {
                nextTryNanos = scheduler.nanos() + RETRY_NANOS;
                if (!(failure instanceof RetriableException)) {
                    warn(failure);
                }
            }
        });
    }

    void commitSync(Progress durable) {
        try {
            if (group != null && !durable.equals(committed)) {
                consumer.commitSync(offsets(durable), SYNC_TIMEOUT);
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
