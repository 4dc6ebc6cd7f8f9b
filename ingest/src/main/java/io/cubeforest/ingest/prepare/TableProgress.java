package io.cubeforest.ingest.prepare;

import static java.util.Objects.requireNonNull;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;

/**
 * Holds an event back until the tables have every row that was committed before it. Kafka Streams loads global tables
 * before it starts, but afterwards follows them on another thread, which an event could overtake.
 */
final class TableProgress implements AutoCloseable {
    private static final Duration POLL = Duration.ofMillis(10);
    private static final Duration TIMEOUT = Duration.ofSeconds(5);

    private final Consumer<byte[], byte[]> consumer;
    private final List<TopicPartition> tables;
    private final Map<TopicPartition, Long> applied = new ConcurrentHashMap<>();
    /** The last row in each partition. A partition's end would not do, as it may lie past a transaction's marker. */
    private final Map<TopicPartition, Long> lastRows = new HashMap<>();
    /** For each partition of events, the offset below which the tables are known to be new enough. */
    private final Map<TopicPartition, Long> covered = new ConcurrentHashMap<>();

    /** Takes over a consumer. The rows that exist now are those that Kafka Streams loads as it starts. */
    TableProgress(Consumer<byte[], byte[]> consumer, List<TopicPartition> tables) {
        this.consumer = consumer;
        this.tables = List.copyOf(tables);
        try {
            consumer.assign(tables);
            consumer.endOffsets(tables).forEach(consumer::seek);
        } catch (RuntimeException e) {
            consumer.close();
            throw e;
        }
    }

    void applied(TopicPartition table, long offset) {
        applied.put(table, offset);
    }

    /**
     * Returns when the event at this offset may be joined.
     *
     * @throws CubeforestException of kind UNAVAILABLE if that takes more than a few seconds
     */
    void await(TopicPartition events, long offset) {
        if (!tables.isEmpty() && offset >= covered.getOrDefault(events, 0L) && !catchUp(events)) {
            throw new CubeforestException(Kind.UNAVAILABLE, "the tables are behind the events");
        }
    }

    private synchronized boolean catchUp(TopicPartition events) {
        try {
            // The events' end is taken first, so that the tables' ends are at least as late.
            long eventsEnd =
                    requireNonNull(consumer.endOffsets(List.of(events), TIMEOUT).get(events));
            Map<TopicPartition, Long> ends = consumer.endOffsets(tables, TIMEOUT);
            long start = System.nanoTime();
            while (ends.entrySet().stream().anyMatch(end -> consumer.position(end.getKey(), TIMEOUT) < end.getValue())
                    || lastRows.entrySet().stream()
                            .anyMatch(row -> applied.getOrDefault(row.getKey(), -1L) < row.getValue())) {
                if (System.nanoTime() - start > TIMEOUT.toNanos()) {
                    return false;
                }
                for (ConsumerRecord<byte[], byte[]> row : consumer.poll(POLL)) {
                    if (row.key() != null) {
                        lastRows.put(new TopicPartition(row.topic(), row.partition()), row.offset());
                    }
                }
            }
            covered.put(events, eventsEnd);
            return true;
        } catch (RetriableException e) {
            return false;
        }
    }

    @Override
    public synchronized void close() {
        consumer.close();
    }
}
