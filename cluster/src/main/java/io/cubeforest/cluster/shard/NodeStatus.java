package io.cubeforest.cluster.shard;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.status.Status;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What {@code status} says of a node: who holds each of the group's shards, as the node's ingest last saw it, and the
 * status of each replica that is here. The components are the keys of the JSON.
 *
 * @param ageSeconds of {@code shards}, or null if ingest has never looked
 */
public record NodeStatus(
        String node,
        String group,
        String topic,
        int shardCount,
        boolean ingestRunning,
        @Nullable Long ageSeconds,
        List<ClusterState.ReplicaStatus> shards,
        @JsonProperty("copies") List<LocalReplica> replicas) {
    private static final long SILENCE_SECONDS = 10;

    /** A replica in this node's directory. */
    public record LocalReplica(int shard, String directory, Status status) {}

    public static NodeStatus of(NodeDirectory directory, Function<Path, Status> statusOf) {
        List<LocalReplica> replicas = new ArrayList<>();
        for (Replica replica : directory.replicas()) {
            try {
                replicas.add(new LocalReplica(
                        replica.shard().number(), replica.directory().toString(), statusOf.apply(replica.directory())));
            } catch (CubeforestException e) {
                // A replica may move to another node at any moment.
                if (Files.exists(replica.directory())) {
                    throw e;
                }
            }
        }
        NodeDirectory.Identity identity = directory.identity().orElseThrow();
        Optional<NodeDirectory.GroupStatus> groupStatus = directory.groupStatus();
        Optional<Long> age = groupStatus.map(last -> Math.max(0, System.currentTimeMillis() - last.atMillis()) / 1000);
        return new NodeStatus(
                identity.node(),
                identity.sharding().group(),
                identity.sharding().topic(),
                identity.sharding().shards(),
                groupStatus.filter(NodeDirectory.GroupStatus::running).isPresent()
                        && age.orElseThrow() < SILENCE_SECONDS,
                age.orElse(null),
                groupStatus.map(NodeDirectory.GroupStatus::replicas).orElse(List.of()),
                replicas);
    }
}
