package io.cubeforest.cluster.router;

import io.cubeforest.schemas.node.v1.ReadRequest;
import io.cubeforest.schemas.node.v1.ReadResponse;
import io.cubeforest.service.engine.Offset;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One statement's requests to a replica, which are all answered from one snapshot. */
final class ShardCall implements ReadStream.Reader {
    /** Hears of a call on its network thread. */
    interface Listener {
        /**
         * Takes a response.
         *
         * @param last whether it ends what the call has been asked
         * @param pressing whether the node may soon have to wait for it to be read
         */
        void arrived(ShardCall call, ReadResponse response, boolean last, boolean pressing);

        void ended();
    }

    private final Listener listener;
    private RemoteReplica replica;
    private @Nullable ReadStream stream;
    private boolean open;
    private volatile boolean asked;

    // These two belong to the network thread.
    private boolean heard;
    private int partials;

    ShardCall(RemoteReplica replica, Listener listener) {
        this.replica = replica;
        this.listener = listener;
    }

    /** Returns the replica, which is as of its snapshot once that is open. */
    RemoteReplica replica() {
        return replica;
    }

    boolean isOpen() {
        return open;
    }

    /** Asks for a snapshot, and without waiting for it sends any first request. */
    void start(@Nullable ReadRequest first) {
        asked = first != null;
        stream = replica.node().takeStream();
        stream.readBy(this);
        stream().send(ReadRequest.newBuilder().setOpen(replica.copyName()).build());
        if (first != null) {
            stream().send(first);
        }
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

    void send(ReadRequest request) {
        stream().send(request);
    }

    void consumed(boolean last) {
        stream().consumed(!last);
    }

    boolean isLost() {
        return stream().failure() != null || replica.node().isSilent();
    }

    String whyLost() {
        return Objects.requireNonNullElse(stream().failure(), "is silent");
    }

    void close(boolean busy) {
        ReadStream used = stream;
        stream = null;
        if (used != null) {
            used.readBy(null);
            if (busy) {
                used.cancel();
            } else {
                replica.node().giveBack(used);
            }
        }
    }

    @Override
    public void arrived(ReadResponse response) {
        boolean last = heard ? !response.hasPartial() : !asked;
        heard = true;
        partials = response.hasPartial() ? partials + 1 : 0;
        listener.arrived(this, response, last, partials > 1);
    }

    @Override
    public void ended() {
        listener.ended();
    }

    private ReadStream stream() {
        return Objects.requireNonNull(stream);
    }
}
