package io.cubeforest.cluster.shard;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.metadata.NodeAddress;
import io.cubeforest.cluster.metadata.NodeReport;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class HandoffPolicyTest {
    private static final Instant NOW = Instant.parse("2024-03-01T00:00:00Z");

    private final HandoffPolicy handoff = new HandoffPolicy("old", "g");
    private final ClusterState.Announcement<NodeReport> release = report(10, "old", "g", false, NodeReport.State.KEPT);

    @Test
    void trustsOnlyAnOwnerThatHasSpokenSinceTheRelease() {
        assertThat(hasSuccessor(report(9, "new", "g", true, NodeReport.State.READING), NOW))
                .isFalse();
        assertThat(hasSuccessor(report(11, "new", "g", true, NodeReport.State.READING), NOW))
                .isTrue();
    }

    @Test
    void keepsItsReplicaForAnOwnerThatIsBehindSilentOrOfAnotherGroup() {
        assertThat(hasSuccessor(report(11, "new", "g", true, NodeReport.State.CATCHING_UP), NOW))
                .isFalse();
        assertThat(hasSuccessor(report(12, "new", "g", false, NodeReport.State.READING), NOW))
                .isFalse();
        assertThat(hasSuccessor(report(13, "new", "h", true, NodeReport.State.READING), NOW))
                .isFalse();
        assertThat(hasSuccessor(report(14, "new", "g", true, NodeReport.State.READING), NOW.plusSeconds(60)))
                .isFalse();
    }

    @Test
    void keepsTheOnlyReplicaThatRoutersCanReach() {
        ClusterState cluster = new ClusterState(
                List.of(),
                List.of(release, report(11, "new", "g", true, NodeReport.State.READING)),
                List.of(new ClusterState.Announcement<>(
                        "", 12, new NodeAddress("old", "old:7070", NOW.toEpochMilli()))),
                List.of());
        handoff.observe(cluster, Set.of());

        assertThat(handoff.successor(cluster, 0, NOW)).isEmpty();
    }

    @Test
    void aReplicaIsSupersededOnlyByOneThatLacksNothingOfIt() {
        NodeReport.Stored old = new NodeReport.Stored("", "id", Map.of(0, 5L, 2, 5L), 0, true);

        assertThat(old.supersedes(old)).isTrue();
        assertThat(List.of(
                        new NodeReport.Stored("", "id", Map.of(0, 99L, 2, 4L), 0, true),
                        new NodeReport.Stored("", "other", old.offsets(), 0, true),
                        new NodeReport.Stored("", "id", old.offsets(), 1, true),
                        new NodeReport.Stored("", "id", old.offsets(), 0, false)))
                .noneMatch(other -> other.supersedes(old));
    }

    private boolean hasSuccessor(ClusterState.Announcement<NodeReport> other, Instant now) {
        ClusterState cluster = new ClusterState(List.of(), List.of(release, other), List.of(), List.of());
        handoff.observe(cluster, Set.of());
        return handoff.successor(cluster, 0, now).isPresent();
    }

    private static ClusterState.Announcement<NodeReport> report(
            long offset, String node, String group, boolean owned, NodeReport.State state) {
        NodeReport.ShardReport replica = new NodeReport.ShardReport(
                0, owned, state, "", new NodeReport.Stored("", "id", Map.of(0, 5L), 0, true), Map.of(), 0);
        return new ClusterState.Announcement<>(
                node, offset, new NodeReport(node, group, 1, true, NOW.toEpochMilli(), List.of(replica)));
    }
}
