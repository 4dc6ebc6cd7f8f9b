package io.cubeforest.cluster.node;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.schemas.node.v1.Chunk;
import io.cubeforest.schemas.node.v1.CopyName;
import io.cubeforest.schemas.node.v1.FollowRequest;
import io.cubeforest.schemas.node.v1.Holdings;
import io.cubeforest.schemas.node.v1.NodeServiceGrpc;
import io.cubeforest.schemas.node.v1.ReadRequest;
import io.cubeforest.schemas.node.v1.ReadResponse;
import io.cubeforest.schemas.node.v1.Sizes;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.WorkerPools;
import io.cubeforest.store.Snapshot;
import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** Serves a node's copies to routers and to new owners. Call {@link #leave} before the server drains. */
public final class NodeService extends NodeServiceGrpc.NodeServiceImplBase implements AutoCloseable {
    private static final long LOOK_EVERY_MILLIS = 100;
    private static final long HEARTBEAT_MILLIS = 500;
    private static final int QUEUED_MAX = 16_384;
    private static final int EXPORTS_MAX = 16;

    private final String topic;
    private final ReplicaReaders copies;
    private final RouterSubscriptions followers = new RouterSubscriptions();
    private final AtomicBoolean tellingDue = new AtomicBoolean();
    private final ScheduledExecutorService timer =
            Executors.newScheduledThreadPool(2, WorkerPools.daemons("node-holdings"));
    private final ExecutorService light;
    private final ExecutorService heavy;
    private final ExecutorService exports = WorkerPools.pool("export", EXPORTS_MAX, EXPORTS_MAX);
    private final ShardRead.Pools pools;

    public NodeService(String topic, Supplier<LocalReplicas> shelf, Limits limits) {
        this.topic = topic;
        this.copies = new ReplicaReaders(shelf, this::tellSoon);
        this.light =
                WorkerPools.pool("shard-light", Math.max(2, Runtime.getRuntime().availableProcessors()), QUEUED_MAX);
        this.heavy = WorkerPools.pool("shard-heavy", limits.heavyQueries(), QUEUED_MAX);
        this.pools = new ShardRead.Pools(light, heavy, Math.max(1, limits.memoryBytes() / 2));
        copies.refresh();
        var unusedLooks = timer.scheduleWithFixedDelay(copies::refresh, 0, LOOK_EVERY_MILLIS, TimeUnit.MILLISECONDS);
        var unusedBeats = timer.scheduleWithFixedDelay(this::tellSoon, 0, HEARTBEAT_MILLIS, TimeUnit.MILLISECONDS);
    }

    @Override
    public void follow(FollowRequest request, StreamObserver<Holdings> responses) {
        if (timer.isShutdown()) {
            responses.onCompleted();
        } else if (request.getTopic().equals(topic)) {
            followers.add((ServerCallStreamObserver<Holdings>) responses);
            tellSoon();
        } else {
            responses.onError(Status.FAILED_PRECONDITION
                    .withDescription("it serves the topic '" + topic + "'")
                    .asRuntimeException());
        }
    }

    @Override
    public StreamObserver<ReadRequest> read(StreamObserver<ReadResponse> responses) {
        return new ShardRead(copies, pools, responses);
    }

    @Override
    public void export(CopyName request, StreamObserver<Chunk> responses) {
        FlowControlledStream<Chunk> out = new FlowControlledStream<>(responses);
        try {
            exports.execute(() -> ReplicaTransfer.export(copies, request.getName(), out));
        } catch (RejectedExecutionException e) {
            out.end(Status.UNAVAILABLE.withDescription("the node is sending as many copies as it may"));
        }
    }

    @Override
    public void measure(CopyName request, StreamObserver<Sizes> responses) {
        try (ReplicaReaders.Held held = copies.take(request.getName())) {
            Snapshot snapshot = held.snapshot();
            Sizes.Builder sizes = Sizes.newBuilder();
            snapshot.template()
                    .nodes()
                    .forEach(node -> sizes.putByPath(
                            node.toString(),
                            Sizes.Size.newBuilder()
                                    .setEntries(snapshot.entries(node))
                                    .setBytes(snapshot.bytes(node))
                                    .build()));
            responses.onNext(sizes.build());
            responses.onCompleted();
        } catch (CubeforestException e) {
            responses.onError(Status.UNAVAILABLE.withDescription(e.getMessage()).asRuntimeException());
        }
    }

    /** Tells the routers to go elsewhere. Reads that are under way go on. */
    public void leave() {
        timer.shutdown();
        followers.dismiss();
    }

    @Override
    public void close() {
        leave();
        List.of(light, heavy, exports).forEach(ExecutorService::shutdown);
        copies.close();
    }

    private void tellSoon() {
        try {
            if (tellingDue.compareAndSet(false, true)) {
                timer.execute(() -> {
                    tellingDue.set(false);
                    followers.tell(copies);
                });
            }
        } catch (RejectedExecutionException expected) {
            // The node has left.
        }
    }
}
