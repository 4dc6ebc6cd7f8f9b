package io.cubeforest.cli.demo;

import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;

/** How much of a topic with one partition has reached the store. */
final class IngestProgress implements AutoCloseable {
    private final TopicPartition partition;
    private final StoreReader reader;
    private final Consumer<byte[], byte[]> consumer;

    IngestProgress(KafkaClients clients, String topic, Path store) {
        this.partition = new TopicPartition(topic, 0);
        this.reader = StoreReader.open(store);
        this.consumer = clients.consumer(Map.of());
    }

    long events() {
        return progress().accepted();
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
        try (reader) {
            consumer.close();
        }
    }

    private long nextOffset() {
        return progress()
                .position(partition.topic(), 0)
                .map(Position::nextOffset)
                .orElse(0L);
    }

    private Progress progress() {
        try (Snapshot snapshot = reader.snapshot()) {
            return snapshot.progress();
        }
    }
}
