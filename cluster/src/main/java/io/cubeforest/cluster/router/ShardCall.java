package io.cubeforest.cluster.router;

import io.cubeforest.schemas.node.v1.ReadResponse;
import io.cubeforest.service.engine.Offset;
import java.util.List;
import java.util.Optional;

/** One statement's part in a replica, whose requests are all answered from one snapshot. */
final class ShardCall {
    private final NodeCall node;
    private RemoteReplica replica;
    private boolean open;

    ShardCall(RemoteReplica replica, NodeCall node) {
        this.replica = replica;
        this.node = node;
    }

    /** Returns the replica, which is as of its snapshot once that is open. */
    RemoteReplica replica() {
        return replica;
    }

    /** Returns the call that carries its requests. */
    NodeCall node() {
        return node;
    }

    boolean isOpen() {
        return open;
    }

    /** Takes the first response, and says why its snapshot will not do, if so. */
    Optional<String> opened(ReadResponse response, List<Offset> offsets) {
        if (response.hasFailure()) {
            return Optional.of(response.getFailure().getMessage());
        } else if (!response.getOpened().getCubeDigest().equals(replica.state().getCubeDigest())) {
            return Optional.of("has just been rebuilt");
        }
        replica = replica.at(response.getOpened());
        open = replica.isSound() && replica.firstUnreached(offsets).isEmpty();
        return open ? Optional.empty() : Optional.of("has changed");
    }
}
