package io.cubeforest.cluster.shard;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.consumer.ReadRange;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the operator's commands must do differently when a store is a replica in a node's directory. */
public final class NodeReplicas {
    private NodeReplicas() {}

    /** Refuses a node's directory, or a replica in one, for a command that would take it for the whole cube. */
    public static void requireSingle(Path store, String advice) {
        if (new NodeDirectory(store).exists() || nodeOf(store).isPresent()) {
            throw CubeforestException.invalid(store + " holds only part of a cluster's cube; " + advice);
        }
    }

    /** Returns where a store's backup goes. Those of shards get names of their own, so all nodes can share a target. */
    public static Path backupOf(Path store, Path target) {
        return Replica.at(store)
                .map(replica -> Replica.fresh(replica.shard(), target).directory())
                .orElse(target);
    }

    /** Returns the part of the topics that a store is for. */
    public static ReadRange rangeOf(Path store, List<String> topics) {
        return Replica.at(store).map(replica -> replica.shard().range(topics)).orElse(ReadRange.of(topics));
    }

    /** Returns the topics of the node that a store is a replica in, which a shard with no partition cannot name itself. */
    public static Optional<List<String>> topicsOf(Path store) {
        return nodeOf(store)
                .flatMap(NodeDirectory::identity)
                .map(identity -> identity.sharding().topics().names());
    }

    /** Refuses a rebuild of a shard that would leave it at odds with the others. */
    public static void requireRebuildable(Path store, Cube cube, boolean dropsDays) {
        if (nodeOf(store).isPresent()) {
            GroupConfigs.requireShardable(cube);
            if (dropsDays) {
                throw CubeforestException.invalid(
                        "with --since or --keep-since, shards would lose days one by one and answers would show part of a day; set 'retention' in the cube file");
            }
        }
    }

    /** Makes a rebuilt shard's cube the cube of its group: the one asked for, or after a rollback the one stored. */
    public static void proposeRebuiltCube(Path store, @Nullable Cube asked) {
        nodeOf(store)
                .ifPresent(node -> node.proposeCube(
                        asked != null ? asked : ReplicaSummary.of(store).cube()));
    }

    /** Returns the node that a directory is, or is a replica in. */
    public static Optional<NodeDirectory> containing(Path store) {
        return Optional.of(new NodeDirectory(store))
                .filter(NodeDirectory::exists)
                .or(() -> nodeOf(store));
    }

    private static Optional<NodeDirectory> nodeOf(Path store) {
        return Replica.at(store)
                .map(replica -> new NodeDirectory(
                        store.toAbsolutePath().normalize().resolve("..").normalize()))
                .filter(NodeDirectory::exists);
    }
}
