package io.cubeforest.cluster.shard;

import io.cubeforest.ingest.consumer.ReadRange;
import java.util.List;

/** Shard {@code number} of {@code of}, which holds each topic's partitions that leave this remainder. */
public record Shard(int number, int of) {
    public boolean has(int partition) {
        return partition % of == number;
    }

    public ReadRange range(List<String> topics) {
        return ReadRange.of(topics).only(this::has);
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
