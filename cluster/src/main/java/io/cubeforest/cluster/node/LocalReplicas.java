package io.cubeforest.cluster.node;

import java.nio.file.Path;
import java.util.List;

/** The complete copies of shards that a node's directory holds. */
public record LocalReplicas(String group, List<Copy> copies) {
    /** The shelf of a directory in which ingest has not started. */
    public static final LocalReplicas EMPTY = new LocalReplicas("", List.of());

    /** A store whose directory is never used for another. */
    public record Copy(int shard, int shards, Path directory) {
        String name() {
            return directory.getFileName().toString();
        }
    }

    public LocalReplicas {
        copies = List.copyOf(copies);
    }
}
