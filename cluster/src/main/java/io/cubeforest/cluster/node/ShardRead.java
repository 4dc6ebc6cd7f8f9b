package io.cubeforest.cluster.node;

import io.cubeforest.cluster.partial.PartialWriter;
import io.cubeforest.cluster.partial.RollupCodec;
import io.cubeforest.cluster.partial.ScanCodec;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.schemas.node.v1.ReadRequest;
import io.cubeforest.schemas.node.v1.ReadResponse;
import io.cubeforest.schemas.node.v1.RollupRequest;
import io.cubeforest.service.engine.ErrorMapper;
import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.store.Snapshot;
import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One statement's reading of one snapshot of a replica. */
final class ShardRead implements StreamObserver<ReadRequest> {
    private static final int LIGHT_BYTES_MAX = 256 * 1024;

    /**
     * Where roll-ups run. Light ones never wait for a reader or behind a heavy one.
     *
     * @param memoryBytes for the groups of each
     */
    record Pools(ExecutorService light, ExecutorService heavy, long memoryBytes) {}

    private final ReplicaReaders replicas;
    private final Pools pools;
    private final FlowControlledStream<ReadResponse> out;
    private ReplicaReaders.@Nullable Lease opened;
    private volatile boolean ended;
    private int checkpoints;
    private long bufferedBytes;

    ShardRead(ReplicaReaders replicas, Pools pools, StreamObserver<ReadResponse> responses) {
        this.replicas = replicas;
        this.pools = pools;
        this.out = new FlowControlledStream<>(responses);
    }

    @Override
    public void onNext(ReadRequest request) {
        Snapshot snapshot = opened == null ? null : opened.snapshot();
        if (request.hasOpen() && snapshot == null) {
            answer(() -> open(request.getOpen().getName()));
        } else if (request.hasRollUp() && snapshot != null) {
            RollupRequest rollup = request.getRollUp();
            if (rollup.getHeavy()) {
                answerOn(pools.heavy(), () -> rollUp(snapshot, rollup, out::requireLive, out::send));
            } else {
                answerOn(pools.light(), () -> rollUpIfLight(snapshot, rollup));
            }
        } else if (request.hasExplain() && snapshot != null) {
            answerOn(pools.light(), () -> explain(snapshot, request.getExplain()));
        } else {
            out.end(Status.INVALID_ARGUMENT.withDescription("a read opens one copy, and then asks of it"));
        }
    }

    @Override
    public void onError(Throwable cause) {
        onCompleted();
    }

    @Override
    public void onCompleted() {
        ended = true;
        out.end(Status.OK);
        if (opened != null) {
            opened.close();
            opened = null;
        }
    }

    private void answerOn(ExecutorService pool, Supplier<ReadResponse> work) {
        try {
            pool.execute(() -> answer(work));
        } catch (RejectedExecutionException e) {
            fail(new CubeforestException(Kind.UNAVAILABLE, "the node is too busy, or stopping"));
        }
    }

    private void answer(Supplier<ReadResponse> work) {
        try {
            out.sendAtOnce(work.get());
        } catch (RuntimeException | Error e) {
            if (!ended) {
                fail(ErrorMapper.report(e));
            }
        }
    }

    private void fail(CubeforestException failure) {
        out.sendAtOnce(ReadResponse.newBuilder().setFailure(encode(failure)).build());
    }

    static ReadResponse.Failure encode(CubeforestException failure) {
        return ReadResponse.Failure.newBuilder()
                .setKind(failure.kind().name())
                .setMessage(String.valueOf(failure.getMessage()))
                .build();
    }

    private ReadResponse open(String name) {
        opened = replicas.take(name);
        return ReadResponse.newBuilder().setOpened(opened.state()).build();
    }

    /** Sends all of the groups or none, so that the router can ask again once the statement has its turn. */
    private ReadResponse rollUpIfLight(Snapshot snapshot, RollupRequest request) {
        List<ReadResponse> buffered = new ArrayList<>();
        checkpoints = 0;
        bufferedBytes = 0;
        try {
            ReadResponse done =
                    rollUp(snapshot, request, () -> declineIf(++checkpoints > QueryContext.FREE_CHECKPOINTS), part -> {
                        bufferedBytes += part.getSerializedSize();
                        declineIf(bufferedBytes > LIGHT_BYTES_MAX);
                        buffered.add(part);
                    });
            buffered.forEach(out::sendAtOnce);
            return done;
        } catch (NotLight e) {
            return ReadResponse.newBuilder()
                    .setDeclined(ReadResponse.Declined.getDefaultInstance())
                    .build();
        }
    }

    private ReadResponse rollUp(
            Snapshot snapshot, RollupRequest request, Runnable checkpoint, Consumer<ReadResponse> sink) {
        PartialWriter writer = new PartialWriter(
                snapshot.cube(),
                request,
                checkpoint,
                part -> sink.accept(ReadResponse.newBuilder().setPartial(part).build()));
        Budget budget = new Budget(pools.memoryBytes(), checkpoint);
        ReadCounts counts = request.hasScan()
                ? snapshot.scan(ScanCodec.decode(request.getScan()), budget, writer)
                : snapshot.rollUp(RollupCodec.decode(request), budget, writer);
        writer.flush();
        return ReadResponse.newBuilder()
                .setDone(ReadResponse.Reads.newBuilder()
                        .setDescents(counts.descents())
                        .setEntries(counts.entries())
                        .setBlocks(counts.blocks()))
                .build();
    }

    private ReadResponse explain(Snapshot snapshot, RollupRequest request) {
        ReadResponse.Paths.Builder paths = ReadResponse.Paths.newBuilder();
        Budget budget = new Budget(pools.memoryBytes(), out::requireLive);
        for (PathChoice choice : request.hasScan()
                ? snapshot.explainScan(ScanCodec.decode(request.getScan()), budget)
                : snapshot.explain(RollupCodec.decode(request), budget)) {
            paths.addPathsBuilder()
                    .setPath(choice.path())
                    .setCompatible(choice.compatible())
                    .setEstimatedCost(choice.estimatedCost());
        }
        return ReadResponse.newBuilder().setExplained(paths).build();
    }

    private static void declineIf(boolean heavy) {
        if (heavy) {
            throw new NotLight();
        }
    }

    private static final class NotLight extends RuntimeException {
        NotLight() {
            super(null, null, false, false);
        }
    }
}
