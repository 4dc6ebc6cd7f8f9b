package io.cubeforest.cluster.node;

import io.cubeforest.cluster.node.ResponseBatch.Reply;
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
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One snapshot of a replica, which answers one statement's requests, one at a time. */
final class ShardRead implements AutoCloseable {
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

    private final Pools pools;
    private final KeptGroups kept;
    private ReplicaReaders.@Nullable Lease opened;
    private volatile boolean closed;

    /** That of the request in hand, which kept groups may need long after their own. */
    private volatile Runnable checkpoint = () -> {};

    private int checkpoints;
    private long bufferedBytes;

    ShardRead(Pools pools) {
        this.pools = pools;
        this.kept = new KeptGroups(pools.keptKib());
    }

    void open(ReplicaReaders replicas, String name, Reply reply) {
        reply.end(orFailure(() -> {
            opened = replicas.take(name);
            return ReadResponse.newBuilder().setOpened(opened.state()).build();
        }));
    }

    /** Answers a roll-up or explains one, now or on another thread. */
    void answer(ReadRequest request, Reply reply) {
        if (opened == null) {
            reply.end(failure(new CubeforestException(Kind.UNAVAILABLE, "the copy could not be opened")));
            return;
        }
        Snapshot snapshot = opened.snapshot();
        RollupRequest rollup = request.getRollUp();
        if (request.hasExplain()) {
            answerOn(pools.light(), reply, () -> explain(snapshot, request.getExplain(), reply));
        } else if (rollup.getHeavy()) {
            answerOn(pools.heavy(), reply, () -> rollUp(snapshot, rollup, reply::requireLive, reply::send));
        } else if (!looksQuick(rollup) || !answerQuickly(snapshot, rollup, reply)) {
            answerOn(pools.light(), reply, () -> rollUpWithin(QueryContext.FREE_CHECKPOINTS, snapshot, rollup, reply));
        }
    }

    /** Sends some of the groups that it has just bounded, if they are at hand and that is light, and tells whether it has. */
    boolean sendKept(RollupRequest request, Reply reply) {
        ReplicaReaders.Lease lease = opened;
        return lease != null
                && kept.isWhole()
                && orFailure(() -> rollUpWithin(QueryContext.FREE_CHECKPOINTS, lease.snapshot(), request, reply))
                        .hasDone();
    }

    @Override
    public void close() {
        closed = true;
        kept.close();
        if (opened != null) {
            opened.close();
        }
    }

    private void answerOn(ExecutorService pool, Reply reply, Supplier<ReadResponse> work) {
        try {
            pool.execute(() -> reply.end(orFailure(work)));
        } catch (RejectedExecutionException e) {
            reply.end(failure(new CubeforestException(Kind.UNAVAILABLE, "the node is too busy, or stopping")));
        }
    }

    private ReadResponse orFailure(Supplier<ReadResponse> work) {
        try {
            return work.get();
        } catch (RuntimeException | Error e) {
            // Work on a snapshot that was closed under it fails through no fault of the node's.
            return failure(
                    closed ? new CubeforestException(Kind.CANCELLED, "the read has ended") : ErrorMapper.report(e));
        }
    }

    private static ReadResponse failure(CubeforestException cause) {
        return ReadResponse.newBuilder().setFailure(encode(cause)).build();
    }

    static ReadResponse.Failure encode(CubeforestException failure) {
        return ReadResponse.Failure.newBuilder()
                .setKind(failure.kind().name())
                .setMessage(String.valueOf(failure.getMessage()))
                .build();
    }

    private static boolean looksQuick(RollupRequest request) {
        return !request.hasScan()
                && (request.getGroupByCount() == 0 || !request.getBuckets().isEmpty())
                && request.getSerializedSize() <= QUICK_REQUEST_BYTES_MAX;
    }

    /** Answers on the network thread, if that takes less work than one checkpoint, and so less than a hand-over. */
    private boolean answerQuickly(Snapshot snapshot, RollupRequest request, Reply reply) {
        ReadResponse response = orFailure(() -> rollUpWithin(0, snapshot, request, reply));
        if (response.hasDeclined()) {
            return false;
        }
        reply.end(response);
        return true;
    }

    /** Sends all of the groups or none, so that the router can ask again once the statement has its turn. */
    private ReadResponse rollUpWithin(int checkpointsMax, Snapshot snapshot, RollupRequest request, Reply reply) {
        List<ReadResponse> buffered = new ArrayList<>();
        checkpoints = 0;
        bufferedBytes = 0;
        try {
            ReadResponse done = rollUp(snapshot, request, () -> declineIf(++checkpoints > checkpointsMax), part -> {
                bufferedBytes += part.getSerializedSize();
                declineIf(bufferedBytes > LIGHT_BYTES_MAX);
                buffered.add(part);
            });
            buffered.forEach(reply::sendAtOnce);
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

    private ReadResponse explain(Snapshot snapshot, RollupRequest request, Reply reply) {
        ReadResponse.Paths.Builder paths = ReadResponse.Paths.newBuilder();
        Budget budget = new Budget(pools.memoryBytes(), reply::requireLive);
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
