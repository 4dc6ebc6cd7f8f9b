package io.cubeforest.cluster.shard;

import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.metadata.NodeReport;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Decides when a node may let go of a shard that it has lost. It trusts only a report that follows its own release in
 * the log, so two nodes can never each delete a replica on the strength of the other's.
 */
final class HandoffPolicy {
    private final String node;
    private final String group;
    private final Map<Integer, Long> releasedAt = new HashMap<>();

    HandoffPolicy(String node, String group) {
        this.node = node;
        this.group = group;
    }

    /** Notes where the log first shows each shard as no longer this node's. */
    void observe(ClusterState cluster, Set<Integer> owned) {
        releasedAt.keySet().removeAll(owned);
        for (ClusterState.Announcement<NodeReport> posted : cluster.reports()) {
            if (posted.value().node().equals(node)) {
                for (NodeReport.ShardReport replica : posted.value().replicas()) {
                    if (replica.owned()) {
                        releasedAt.remove(replica.shard());
                    } else if (!owned.contains(replica.shard())) {
                        releasedAt.putIfAbsent(replica.shard(), posted.offset());
                    }
                }
            }
        }
    }

    /** Returns the replica of a running owner that has caught up, and that routers can reach if they can reach this node. */
    Optional<NodeReport.Stored> successor(ClusterState cluster, int shard, Instant now) {
        long released = releasedAt.getOrDefault(shard, Long.MAX_VALUE);
        return cluster.reports().stream()
                .filter(posted -> posted.offset() > released)
                .map(ClusterState.Announcement::value)
                .filter(report -> report.group().equals(group) && !report.node().equals(node) && report.isAlive(now))
                .filter(report -> isServed(cluster, report.node(), now) || !isServed(cluster, node, now))
                .flatMap(report -> report.reportOn(shard).stream())
                .filter(replica -> replica.owned() && replica.state() == NodeReport.State.READING)
                .flatMap(replica -> Stream.ofNullable(replica.stored()))
                .reduce((earlier, later) -> later);
    }

    private static boolean isServed(ClusterState cluster, String node, Instant now) {
        return cluster.addressOf(node).filter(address -> address.isRecent(now)).isPresent();
    }
}
