package io.cubeforest.cli.ingest;

import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.cluster.shard.Replica;
import io.cubeforest.cluster.shard.ShardGroup;
import io.cubeforest.error.CubeforestException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that make {@code ingest} one node of a cluster. */
final class ShardOptions {
    @Option(
            names = "--shards",
            paramLabel = "S",
            description = "Be one node of --group, whose nodes share S shards. --store then holds this node's.")
    private @Nullable Integer shards;

    @Option(
            names = "--restore-from",
            paramLabel = "DIR",
            description = "With --shards: backups to use for a shard that no live node has.")
    private @Nullable Path backups;

    /** Tells whether this is a cluster's node, and refuses flags and directories that suit only the other kind. */
    boolean isNode(Path store) {
        if (shards == null && backups != null) {
            throw CubeforestException.invalid(
                    "--restore-from needs --shards; a single store's backup is a store itself");
        }
        if (shards == null
                && (new NodeDirectory(store).exists() || Replica.at(store).isPresent())) {
            throw CubeforestException.invalid(
                    store + " belongs to a cluster; give --shards, --group and the node's directory");
        }
        return shards != null;
    }

    ShardGroup sharding(String topic, @Nullable String group) {
        if (group == null) {
            throw CubeforestException.invalid("--shards needs --group, which names the nodes that share them");
        }
        return new ShardGroup(topic, group, Objects.requireNonNull(shards));
    }

    @Nullable
    Path backups() {
        if (backups != null && !Files.isDirectory(backups)) {
            throw CubeforestException.invalid("there is no directory " + backups + " to restore from");
        }

        return backups;
    }
}
