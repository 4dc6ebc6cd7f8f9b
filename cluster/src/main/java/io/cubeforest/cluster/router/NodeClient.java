package io.cubeforest.cluster.router;

import io.cubeforest.cube.CubeFile;
import io.cubeforest.schemas.node.v1.CopyState;
import io.cubeforest.schemas.node.v1.FollowRequest;
import io.cubeforest.schemas.node.v1.Holdings;
import io.cubeforest.schemas.node.v1.NodeServiceGrpc;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Follows what one node holds. The router's own node is followed like any other. */
final class NodeClient implements AutoCloseable {
    private static final long QUIET_NANOS = Duration.ofMillis(1500).toNanos();
    private static final long SILENT_NANOS = Duration.ofSeconds(5).toNanos();
    private static final long RECONNECT_NANOS = Duration.ofSeconds(20).toNanos();
    private static final long RETRY_NANOS = Duration.ofMillis(500).toNanos();

    private final String address;
    private final FollowRequest request;
    private final Function<String, ManagedChannel> channelFactory;
    private final SchemaCompatibility schemas;
    private final Runnable changed;
    private final Set<String> damaged = ConcurrentHashMap.newKeySet();
    private final IdleStreams idle = new IdleStreams();
    private volatile ManagedChannel channel;
    private volatile boolean batchesReads;
    private volatile List<RemoteReplica> replicas = List.of();
    private volatile long heardNanos = System.nanoTime();
    private volatile String problem = "has not answered yet";
    private @Nullable Subscription subscription;
    private long triedNanos = System.nanoTime() - RETRY_NANOS;

    NodeClient(
            String address,
            String topic,
            Function<String, ManagedChannel> channelFactory,
            SchemaCompatibility schemas,
            Runnable changed) {
        this.address = address;
        this.request = FollowRequest.newBuilder().setTopic(topic).build();
        this.channelFactory = channelFactory;
        this.schemas = schemas;
        this.changed = changed;
        this.channel = channelFactory.apply(address);
    }

    String address() {
        return address;
    }

    NodeServiceGrpc.NodeServiceStub stub() {
        return NodeServiceGrpc.newStub(channel).withExecutor(Runnable::run);
    }

    /** Tells whether one call can read several of its replicas, which a node of an earlier release cannot. */
    boolean batchesReads() {
        return batchesReads;
    }

    ReadStream takeStream() {
        ReadStream stream = idle.take();
        return stream == null ? ReadStream.start(stub()) : stream;
    }

    /** Takes back a stream whose requests have all been answered. */
    void giveBack(ReadStream stream) {
        if (batchesReads) {
            idle.add(stream);
        } else {
            stream.complete();
        }
    }

    void endIdleStreams() {
        idle.endOld();
    }

    List<RemoteReplica> replicas() {
        return isSilent() ? List.of() : replicas;
    }

    /** Tells whether it has missed a few heartbeats, so that another replica is preferred. */
    boolean isQuiet() {
        return System.nanoTime() - heardNanos > QUIET_NANOS;
    }

    /** Notes that a replica has failed a checksum, so that any other is tried before it. */
    void markDamaged(String name) {
        damaged.add(name);
    }

    boolean isUndamaged(String name) {
        return !damaged.contains(name);
    }

    boolean isSilent() {
        return System.nanoTime() - heardNanos > SILENT_NANOS;
    }

    /** Says why it offers nothing, if it cannot be heard. */
    Optional<String> problem() {
        String known = problem;
        return known.isEmpty() && !isSilent()
                ? Optional.empty()
                : Optional.of(address + " " + (known.isEmpty() ? "is silent" : known));
    }

    /** Follows again after a failure. A host that vanished closes no connection, so long silence counts as one. */
    void ensureSubscribed() {
        Subscription next;
        synchronized (this) {
            long now = System.nanoTime();
            if (subscription != null && now - heardNanos > RECONNECT_NANOS && now - triedNanos > RECONNECT_NANOS) {
                subscription = null;
                channel.shutdownNow();
                channel = channelFactory.apply(address);
            }
            if (subscription != null || now - triedNanos < RETRY_NANOS) {
                return;
            }
            triedNanos = now;
            next = new Subscription();
            subscription = next;
        }
        channel.resetConnectBackoff();
        stub().follow(request, next);
    }

    @Override
    public void close() {
        channel.shutdownNow();
    }

    private final class Subscription implements StreamObserver<Holdings> {
        private final Map<String, SchemaCompatibility.Schema> cubes = new HashMap<>();

        @Override
        public void onNext(Holdings holdings) {
            holdings.getCubeFilesMap()
                    .forEach((digest, file) ->
                            cubes.put(digest, schemas.of(CubeFile.parse(file, "the cube of " + address))));
            batchesReads = holdings.getBatchesReads();
            List<RemoteReplica> now = new ArrayList<>();
            for (CopyState state : holdings.getCopiesList()) {
                RemoteReplica live =
                        new RemoteReplica(NodeClient.this, holdings.getGroup(), state, cubeOf(state), null);
                now.add(live);
                CopyState previous = holdings.getPreviousMap().get(state.getName());
                if (previous != null
                        && cubeOf(previous).schemaId() != live.cube().schemaId()) {
                    now.add(new RemoteReplica(NodeClient.this, holdings.getGroup(), previous, cubeOf(previous), live));
                }
            }
            update(now, "");
        }

        @Override
        public void onError(Throwable cause) {
            Status status = Status.fromThrowable(cause);
            Throwable root = status.getCause();
            String reason = root == null ? status.getDescription() : root.getMessage();
            update(List.of(), "cannot be reached (%s)".formatted(reason == null ? status.getCode() : reason));
        }

        @Override
        public void onCompleted() {
            update(List.of(), "has stopped");
        }

        private SchemaCompatibility.Schema cubeOf(CopyState state) {
            return Objects.requireNonNull(cubes.get(state.getCubeDigest()));
        }

        private void update(List<RemoteReplica> now, String failure) {
            boolean differs;
            synchronized (NodeClient.this) {
                if (subscription != this) {
                    return;
                }
                differs = isQuiet() || !now.equals(replicas);
                replicas = now;
                problem = failure;
                if (failure.isEmpty()) {
                    heardNanos = System.nanoTime();
                } else {
                    subscription = null;
                    differs = false;
                }
            }
            if (differs) {
                changed.run();
            }
        }
    }
}
