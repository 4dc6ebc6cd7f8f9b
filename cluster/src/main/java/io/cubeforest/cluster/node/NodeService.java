package io.cubeforest.cluster.node;

import com.google.common.primitives.Ints;
import com.google.protobuf.ByteString;
import io.cubeforest.cluster.shard.Replica;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.schemas.node.v1.Chunk;
import io.cubeforest.schemas.node.v1.CopyName;
import io.cubeforest.schemas.node.v1.FollowRequest;
import io.cubeforest.schemas.node.v1.Holdings;
import io.cubeforest.schemas.node.v1.NodeServiceGrpc;
import io.cubeforest.schemas.node.v1.ReadRequest;
import io.cubeforest.schemas.node.v1.ReadResponse;
import io.cubeforest.schemas.node.v1.RecordedWorkload;
import io.cubeforest.schemas.node.v1.Sizes;
import io.cubeforest.schemas.node.v1.TuneCopyRequest;
import io.cubeforest.schemas.node.v1.TuneCopyResponse;
import io.cubeforest.service.engine.ErrorMapper;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.WorkerPools;
import io.cubeforest.service.security.Security;
import io.cubeforest.store.Backup;
import io.cubeforest.store.Snapshot;
import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** Serves a node's replicas to routers and to new owners. Call {@link #leave} before the server drains. */
public final class NodeService extends NodeServiceGrpc.NodeServiceImplBase implements AutoCloseable {
    /** The most copies that one read may open. */
    public static final int COPIES_PER_READ_MAX = 16;

    private static final long POLL_MILLIS = 100;
    private static final long HEARTBEAT_MILLIS = 500;
    private static final int QUEUED_MAX = 16_384;
    private static final int EXPORTS_MAX = 16;
    private static final int CHUNK_BYTES = 256 * 1024;

    private final String topic;
    private final ReplicaReaders replicas;
    private final RouterSubscriptions subscriptions;
    private final AtomicBoolean publishDue = new AtomicBoolean();
    private final ScheduledExecutorService timer =
            Executors.newScheduledThreadPool(2, WorkerPools.daemons("node-holdings"));

    private final ExecutorService exports = WorkerPools.pool("export", EXPORTS_MAX, EXPORTS_MAX);
    private final ShardRead.Pools pools;
    private final ReplicaTuning tuning;

    public NodeService(String topic, String group, Supplier<List<Replica>> listing, Limits limits, Security security) {
        this.topic = topic;
        this.subscriptions = new RouterSubscriptions(group);
        this.replicas = new ReplicaReaders(listing, this::schedulePublish);
        this.tuning = new ReplicaTuning(replicas, security.knowsCallers());
        int cores = Runtime.getRuntime().availableProcessors();
        this.pools = new ShardRead.Pools(
                WorkerPools.pool("shard-light", Math.max(2, cores), QUEUED_MAX),
                WorkerPools.pool("shard-heavy", limits.heavyQueries(), QUEUED_MAX),
                Math.max(1, limits.memoryBytes() / 2),
                new Semaphore(Ints.saturatedCast(limits.memoryBytes() / 2 / 1024)));
        replicas.refresh();
        var unusedPolls = timer.scheduleWithFixedDelay(replicas::refresh, 0, POLL_MILLIS, TimeUnit.MILLISECONDS);
        var unusedBeats =
                timer.scheduleWithFixedDelay(this::schedulePublish, 0, HEARTBEAT_MILLIS, TimeUnit.MILLISECONDS);
    }

    @Override
    public void follow(FollowRequest request, StreamObserver<Holdings> responses) {
        if (timer.isShutdown()) {
            responses.onCompleted();
        } else if (request.getTopic().equals(topic)) {
            subscriptions.add((ServerCallStreamObserver<Holdings>) responses);
            schedulePublish();
        } else {
            responses.onError(Status.FAILED_PRECONDITION
                    .withDescription("it serves the topic '" + topic + "'")
                    .asRuntimeException());
        }
    }

    @Override
    public StreamObserver<ReadRequest> read(StreamObserver<ReadResponse> responses) {
        return new ReadCall(replicas, pools, responses);
    }

    @Override
    public void export(CopyName request, StreamObserver<Chunk> responses) {
        FlowControlledStream<Chunk> out = new FlowControlledStream<>(responses);
        try {
            exports.execute(() -> export(request.getName(), out));
        } catch (RejectedExecutionException e) {
            out.end(Status.UNAVAILABLE.withDescription("the node is sending as many copies as it may"));
        }
    }

    @Override
    public void measure(CopyName request, StreamObserver<Sizes> responses) {
        try (ReplicaReaders.Lease lease = replicas.take(request.getName())) {
            Snapshot snapshot = lease.snapshot();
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

    @Override
    public void getWorkload(CopyName request, StreamObserver<RecordedWorkload> responses) {
        tuning.workload(request.getName(), responses);
    }

    @Override
    public void tuneCopy(TuneCopyRequest request, StreamObserver<TuneCopyResponse> responses) {
        tuning.tune(request, responses);
    }

    /** Tells the routers to go elsewhere. Reads that are under way go on. */
    public void leave() {
        timer.shutdown();
        subscriptions.completeAll();
    }

    @Override
    public void close() {
        leave();
        List.of(pools.light(), pools.heavy(), exports).forEach(ExecutorService::shutdown);
        tuning.close();
        replicas.close();
    }

    private void schedulePublish() {
        try {
            if (publishDue.compareAndSet(false, true)) {
                timer.execute(() -> {
                    publishDue.set(false);
                    subscriptions.publish(replicas);
                });
            }
        } catch (RejectedExecutionException expected) {
            // The node has left.
        }
    }

    private void export(String name, FlowControlledStream<Chunk> out) {
        try (ReplicaReaders.Lease lease = replicas.take(name)) {
            Backup.export(lease.snapshot(), new BufferedOutputStream(chunked(out), CHUNK_BYTES));
            out.end(Status.OK);
        } catch (IOException | RuntimeException e) {
            out.end(Status.UNAVAILABLE.withDescription(ErrorMapper.report(e).getMessage()));
        }
    }

    private static OutputStream chunked(FlowControlledStream<Chunk> out) {
        return new OutputStream() {
            @Override
            public void write(int value) {
                write(new byte[] {(byte) value}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int from, int length) {
                for (int sent = 0; sent < length; sent += CHUNK_BYTES) {
                    ByteString data = ByteString.copyFrom(bytes, from + sent, Math.min(CHUNK_BYTES, length - sent));
                    out.send(Chunk.newBuilder().setData(data).build());
                }
            }
        };
    }
}
