package io.cubeforest.cluster.router;

import io.cubeforest.schemas.node.v1.CopyName;
import io.cubeforest.schemas.node.v1.CopyState;
import io.cubeforest.service.engine.Offset;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A replica of a shard, as its node last described it.
 *
 * @param successor null unless this is a previous generation; then the live one, which has another cube
 */
record RemoteReplica(
        NodeClient node,
        String group,
        CopyState state,
        SchemaCompatibility.Schema cube,
        @Nullable RemoteReplica successor) {
    boolean isLive() {
        return successor == null;
    }

    /** Returns how many offsets the live generation has read since it replaced this one. */
    long offsetsBehind() {
        return successor == null ? 0 : Math.max(0, successor.offsetsSum() - offsetsSum());
    }

    /** Returns what stays the same until the replica is rebuilt. */
    String generationId() {
        return id() + " " + state.getCubeDigest();
    }

    int shard() {
        return state.getShard();
    }

    /** Returns what stays the same while the replica grows. */
    String id() {
        return node.address() + "/" + state.getName();
    }

    CopyName copyName() {
        return CopyName.newBuilder().setName(state.getName()).build();
    }

    /** Names it in messages. */
    String place() {
        return "shard %d on %s".formatted(shard(), node.address());
    }

    boolean isFor(int partition) {
        return partition % state.getShards() == shard();
    }

    /** Tells whether it holds only its own partitions, without which an event could count twice. */
    boolean isSound() {
        return shard() < state.getShards()
                && state.getPositionsList().stream().allMatch(at -> isFor(at.getPartition()));
    }

    /** An empty name, from a node of an earlier release, stands for the group's only topic. */
    Optional<CopyState.Position> position(String topic, int partition) {
        return state.getPositionsList().stream()
                .filter(at -> at.getPartition() == partition
                        && (topic.isEmpty()
                                || at.getTopic().isEmpty()
                                || at.getTopic().equals(topic)))
                .findFirst();
    }

    long reached(Offset wanted) {
        return position(wanted.topic(), wanted.partition())
                .map(CopyState.Position::getNextOffset)
                .orElse(0L);
    }

    long offsetsSum() {
        return state.getPositionsList().stream()
                .mapToLong(CopyState.Position::getNextOffset)
                .sum();
    }

    Optional<Offset> firstUnreached(List<Offset> offsets) {
        return offsets.stream()
                .filter(wanted -> isFor(wanted.partition()) && reached(wanted) < wanted.nextOffset())
                .findFirst();
    }

    RemoteReplica at(CopyState newer) {
        return new RemoteReplica(node, group, newer, cube, successor);
    }
}
