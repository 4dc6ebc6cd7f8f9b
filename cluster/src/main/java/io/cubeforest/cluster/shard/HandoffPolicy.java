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
 * the log, so two nodes can never each delete a copy on the strength of the other's.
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
    void observe(ClusterState board, Set<Integer> owned) {
        releasedAt.keySet().removeAll(owned);
        for (ClusterState.Posted<NodeReport> posted : board.reports()) {
            if (posted.value().node().equals(node)) {
                for (NodeReport.Copy copy : posted.value().copies()) {
                    if (copy.owned()) {
                        releasedAt.remove(copy.shard());
                    } else if (!owned.contains(copy.shard())) {
                        releasedAt.putIfAbsent(copy.shard(), posted.offset());
                    }
                }
            }
        }
    }

    /** Returns the copy of a running owner that has caught up, and that routers can reach if they can reach this node. */
    Optional<NodeReport.Stored> successor(ClusterState board, int shard, Instant now) {
        long released = releasedAt.getOrDefault(shard, Long.MAX_VALUE);
        return board.reports().stream()
                .filter(posted -> posted.offset() > released)
                .map(ClusterState.Posted::value)
                .filter(report -> report.group().equals(group) && !report.node().equals(node) && report.isAlive(now))
                .filter(report -> isServed(board, report.node(), now) || !isServed(board, node, now))
                .flatMap(report -> report.copyOf(shard).stream())
                .filter(copy -> copy.owned() && copy.state() == NodeReport.State.READING)
                .flatMap(copy -> Stream.ofNullable(copy.stored()))
                .reduce((earlier, later) -> later);
    }

    private static boolean isServed(ClusterState board, String node, Instant now) {
        return board.addressOf(node).filter(address -> address.isRecent(now)).isPresent();
    }
}
