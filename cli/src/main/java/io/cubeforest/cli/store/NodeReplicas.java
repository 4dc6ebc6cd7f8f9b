package io.cubeforest.cli.store;

import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.cluster.shard.Replica;
import io.cubeforest.cluster.shard.ShardedIngest;
import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.consumer.ReadRange;
import io.cubeforest.store.Snapshot;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Lets the operator's tools take a node's directory, by running them on each of its copies. */
public final class NodeReplicas {
    private NodeReplicas() {}

    /** Runs a tool on a single store, or on each copy of a node under the shard's heading. */
    static void forEachStore(Path store, PrintWriter out, Consumer<Path> tool) {
        NodeDirectory node = new NodeDirectory(store);
        if (!node.exists()) {
            tool.accept(store);
            return;
        }
        List<Replica> copies = node.copies();
        if (copies.isEmpty()) {
            out.println("This node holds no complete shard.");
        }
        for (Replica copy : copies) {
            out.println("Shard " + copy.shard().number() + ":");
            try {
                tool.accept(copy.directory());
            } catch (CubeforestException e) {
                if (Files.exists(copy.directory())) {
                    throw e;
                }
                out.println("It has moved to another node meanwhile; run this there.");
            }
        }
    }

    /** Refuses a node's directory, or a copy in one, for a command that would take it for the whole cube. */
    public static void requireSingle(Path store, String advice) {
        if (new NodeDirectory(store).exists() || nodeOf(store).isPresent()) {
            throw CubeforestException.invalid(store + " holds only part of a cluster's cube; " + advice);
        }
    }

    /** Returns where a store's backup goes. Those of shards get names of their own, so all nodes can share a target. */
    static Path backupOf(Path store, Path target) {
        return Replica.at(store)
                .map(copy -> Replica.fresh(copy.shard(), target).directory())
                .orElse(target);
    }

    /** Returns the part of a topic that a store is for. */
    public static ReadRange extentOf(Path store, String topic) {
        return Replica.at(store).map(copy -> copy.shard().extent(topic)).orElse(ReadRange.of(topic));
    }

    /** Returns the topic of the node that a store is a copy in, which a shard with no partition cannot name itself. */
    public static Optional<String> topicOf(Path store) {
        return nodeOf(store)
                .flatMap(NodeDirectory::identity)
                .map(identity -> identity.sharding().topic());
    }

    /** Refuses a rebuild of a shard that would leave it at odds with the others. */
    static void requireRebuildable(Path store, Cube cube, boolean dropsDays) {
        if (nodeOf(store).isPresent()) {
            ShardedIngest.requireShardable(cube);
            if (dropsDays) {
                throw CubeforestException.invalid(
                        "with --since or --keep-since, shards would lose days one by one and answers would show part of a day; set 'retention' in the cube file");
            }
        }
    }

    /** Makes a rebuilt shard's cube the cube of its group. */
    static void rebuilt(Path store) {
        nodeOf(store).ifPresent(node -> node.proposeCube(Stores.read(store, Snapshot::cube)));
    }

    private static Optional<NodeDirectory> nodeOf(Path store) {
        return Replica.at(store)
                .map(copy -> new NodeDirectory(
                        store.toAbsolutePath().normalize().resolve("..").normalize()))
                .filter(NodeDirectory::exists);
    }
}
