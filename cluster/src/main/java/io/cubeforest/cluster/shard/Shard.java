package io.cubeforest.cluster.shard;

import io.cubeforest.ingest.consumer.ReadRange;
import io.cubeforest.ingest.kafka.Topic;
import java.util.List;
import java.util.stream.IntStream;

/** Shard {@code number} of {@code of}, which holds the partitions that leave this remainder. */
public record Shard(int number, int of) {
    public boolean has(int partition) {
        return partition % of == number;
    }

    public ReadRange range(String topic) {
        return ReadRange.of(topic).only(this::has);
    }

    List<Integer> partitions(Topic topic) {
        return IntStream.range(0, topic.partitionCount())
                .filter(this::has)
                .boxed()
                .toList();
    }

    /** Returns how its directories' names start. */
    String label() {
        return "shard-" + number + "-of-" + of;
    }

    @Override
    public String toString() {
        return "shard " + number;
    }
}
