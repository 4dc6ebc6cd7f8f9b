package io.cubeforest.cluster.node;

import io.cubeforest.cluster.partial.BoundsWriter;
import io.cubeforest.cluster.partial.PartialWriter;
import io.cubeforest.cluster.partial.RollupCodec;
import io.cubeforest.cluster.partial.ScanCodec;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.ReadHints;
import io.cubeforest.rollup.Rollup;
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
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A router's call, which reads one snapshot of a replica for a statement, and may then be opened for another. */
final class ShardRead implements StreamObserver<ReadRequest> {
    private static final int LIGHT_BYTES_MAX = 256 * 1024;
    private static final int QUICK_REQUEST_BYTES_MAX = 4096;

    /** So few groups take less time to send than another round trip for some of them. */
    private static final int FEW_GROUPS = 128;

    /**
     * Where roll-ups run. Light ones never wait for a reader or behind a heavy one.
     *
     * @param memoryBytes for the groups of each
     * @param keptKib the room for all {@link KeptGroups}
     */
    record Pools(ExecutorService light, ExecutorService heavy, long memoryBytes, Semaphore keptKib) {}

    private final ReplicaReaders replicas;
    private final Pools pools;
    private final FlowControlledStream<ReadResponse> out;
    private final KeptGroups kept;
    private ReplicaReaders.@Nullable Lease opened;
    private volatile boolean ended;

    /** That of the request in hand, which kept groups may need long after their own. */
    private volatile Runnable checkpoint = () -> {};

    private int checkpoints;
    private long bufferedBytes;

    ShardRead(ReplicaReaders replicas, Pools pools, StreamObserver<ReadResponse> responses) {
        this.replicas = replicas;
        this.pools = pools;
        this.kept = new KeptGroups(pools.keptKib());
        this.out = new FlowControlledStream<>(responses);
    }

    @Override
    public void onNext(ReadRequest request) {
        Snapshot snapshot = opened == null ? null : opened.snapshot();
        if (request.hasOpen()) {
            kept.drop();
            release();
            answer(() -> open(request.getOpen().getName()));
        } else if (request.hasRollUp() && snapshot != null) {
            RollupRequest rollup = request.getRollUp();
            if (rollup.getHeavy()) {
                answerOn(pools.heavy(), () -> rollUp(snapshot, rollup, out::requireLive, out::send));
            } else if (!looksQuick(rollup) || !answerQuickly(snapshot, rollup)) {
                answerOn(pools.light(), () -> rollUpWithin(QueryContext.FREE_CHECKPOINTS, snapshot, rollup));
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
        kept.close();
        release();
    }

    private void release() {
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

    private static boolean looksQuick(RollupRequest request) {
        return !request.hasScan()
                && (request.getGroupByCount() == 0 || !request.getBuckets().isEmpty())
                && request.getSerializedSize() <= QUICK_REQUEST_BYTES_MAX;
    }

    /** Answers on the network thread, if that takes less work than one checkpoint, and so less than a hand-over. */
    private boolean answerQuickly(Snapshot snapshot, RollupRequest request) {
        try {
            ReadResponse response = rollUpWithin(0, snapshot, request);
            if (response.hasDeclined()) {
                return false;
            }
            out.sendAtOnce(response);
        } catch (RuntimeException | Error e) {
            fail(ErrorMapper.report(e));
        }
        return true;
    }

    /** Sends all of the groups or none, so that the router can ask again once the statement has its turn. */
    private ReadResponse rollUpWithin(int checkpointsMax, Snapshot snapshot, RollupRequest request) {
        List<ReadResponse> buffered = new ArrayList<>();
        checkpoints = 0;
        bufferedBytes = 0;
        try {
            ReadResponse done = rollUp(snapshot, request, () -> declineIf(++checkpoints > checkpointsMax), part -> {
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

    private ReadResponse rollUp(Snapshot snapshot, RollupRequest request, Runnable check, Consumer<ReadResponse> sink) {
        checkpoint = check;
        Budget budget = new Budget(pools.memoryBytes(), () -> checkpoint.run());
        PartialWriter writer = new PartialWriter(
                snapshot.cube(),
                request,
                check,
                part -> sink.accept(ReadResponse.newBuilder().setPartial(part).build()));
        ReadResponse.Builder response = ReadResponse.newBuilder();
        if (request.hasScan()) {
            response.setDone(encode(snapshot.scan(ScanCodec.decode(request.getScan()), budget, writer)));
        } else if (request.hasRanking()) {
            response.setBounds(bound(snapshot, request, budget, writer));
        } else {
            response.setDone(encode(read(snapshot, request, budget, writer)));
        }
        writer.flush();
        return response.build();
    }

    private ReadCounts read(Snapshot snapshot, RollupRequest request, Budget budget, PartialWriter writer) {
        Rollup rollup = RollupCodec.decode(request);
        ReadHints hints = RollupCodec.hints(request);
        KeptGroups.Whole again = kept.of(rollup, hints);
        if (again != null) {
            again.delivery().accept(groups -> writer.write(groups, again.hashes()));
            return ReadCounts.NONE;
        }
        kept.drop();
        return snapshot.rollUp(rollup, hints, budget, writer);
    }

    private ReadResponse.Bounds bound(Snapshot snapshot, RollupRequest request, Budget budget, PartialWriter writer) {
        Rollup rollup = RollupCodec.decode(request);
        ReadHints hints = RollupCodec.hints(request);
        BoundsWriter bounds = new BoundsWriter(request, budget.checkpoint());
        kept.drop();
        ReadCounts counts = snapshot.rollUp(rollup, hints, budget, groups -> {
            boolean firstPass = bounds.groups() == 0;
            bounds.accept(groups);
            if (bounds.groups() <= FEW_GROUPS) {
                writer.accept(groups);
            }
            if (firstPass) {
                kept.keep(snapshot, groups, request.getGroupByCount() + request.getMeasuresCount());
            } else {
                kept.drop();
            }
        });
        kept.complete(rollup, hints, bounds.lastHashes());
        return ReadResponse.Bounds.newBuilder()
                .setReads(encode(counts))
                .setBuckets(bounds.bounds())
                .setWhole(bounds.groups() <= FEW_GROUPS)
                .build();
    }

    private static ReadResponse.Reads encode(ReadCounts counts) {
        return ReadResponse.Reads.newBuilder()
                .setDescents(counts.descents())
                .setEntries(counts.entries())
                .setBlocks(counts.blocks())
                .build();
    }

    private ReadResponse explain(Snapshot snapshot, RollupRequest request) {
        ReadResponse.Paths.Builder paths = ReadResponse.Paths.newBuilder();
        Budget budget = new Budget(pools.memoryBytes(), out::requireLive);
        for (PathChoice choice : request.hasScan()
                ? snapshot.explainScan(ScanCodec.decode(request.getScan()), budget)
                : snapshot.explain(RollupCodec.decode(request), RollupCodec.hints(request), budget)) {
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
