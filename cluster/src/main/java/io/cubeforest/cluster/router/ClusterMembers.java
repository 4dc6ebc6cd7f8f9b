package io.cubeforest.cluster.router;

import io.cubeforest.service.status.Status;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the nodes have announced. It says where to look; only a node's own word says what it holds.
 *
 * @param group the router's own, or null until an ingest process has founded it
 * @param addresses of the nodes of every group that has the same history
 * @param shards the copies in the router's group
 * @param ingest null if no shard is being read
 * @param lags by partition
 */
public record ClusterMembers(
        @Nullable Group group,
        Set<String> addresses,
        List<Status.Shard> shards,
        Status.@Nullable Ingest ingest,
        Map<Integer, Long> lags) {
    /** What all nodes of a group share. */
    public record Group(int shards, String cubeFile) {}
}
