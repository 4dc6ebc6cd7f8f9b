package io.cubeforest.cli.demo;

import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.progress.Position;
import io.cubeforest.store.StoreStatus;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;

/** How much of a topic with one partition has reached the store. */
final class IngestProgress implements AutoCloseable {
    private final TopicPartition partition;
    private final Path store;
    private final Consumer<byte[], byte[]> consumer;

    IngestProgress(KafkaClients clients, String topic, Path store) {
        this.partition = new TopicPartition(topic, 0);
        this.store = store;
        this.consumer = clients.consumer(Map.of());
    }

    long events() {
        return StoreStatus.progress(store).accepted();
    }

    boolean isCaughtUp() {
        return consumer.endOffsets(List.of(partition)).equals(Map.of(partition, nextOffset()));
    }

    /** Returns the flags that make a query wait for all that has arrived. */
    List<String> queryFlags() {
        long next = nextOffset();
        return next == 0 ? List.of() : List.of("--after", partition.topic() + ":0:" + (next - 1));
    }

    @Override
    public void close() {
        consumer.close();
    }

    private long nextOffset() {
        return StoreStatus.progress(store)
                .position(partition.topic(), 0)
                .map(Position::nextOffset)
                .orElse(0L);
    }
}
