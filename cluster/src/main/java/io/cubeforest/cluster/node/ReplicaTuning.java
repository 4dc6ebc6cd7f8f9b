package io.cubeforest.cluster.node;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.schemas.node.v1.RecordedWorkload;
import io.cubeforest.schemas.node.v1.TuneCopyRequest;
import io.cubeforest.schemas.node.v1.TuneCopyResponse;
import io.cubeforest.service.engine.ErrorMapper;
import io.cubeforest.service.engine.WorkerPools;
import io.cubeforest.service.tuning.StoreTuner;
import io.cubeforest.service.tuning.TuningCodec;
import io.cubeforest.service.tuning.TuningReport;
import io.cubeforest.service.tuning.TuningRequest;
import io.cubeforest.tuning.Workload;
import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.nio.file.Path;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tunes a node's replicas for routers, one at a time. */
final class ReplicaTuning implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ReplicaTuning.class);
    private static final int QUEUED_MAX = 1024;

    private final ReplicaReaders replicas;
    private final boolean callersAreKnown;
    private final ExecutorService worker = WorkerPools.pool("tune-shard", 1, QUEUED_MAX);

    ReplicaTuning(ReplicaReaders replicas, boolean callersAreKnown) {
        this.replicas = replicas;
        this.callersAreKnown = callersAreKnown;
    }

    void workload(String name, StreamObserver<RecordedWorkload> responses) {
        try {
            responses.onNext(TuningCodec.encode(replicas.tuner(name).workload()));
            responses.onCompleted();
        } catch (CubeforestException e) {
            responses.onError(Status.UNAVAILABLE.withDescription(e.getMessage()).asRuntimeException());
        }
    }

    void tune(TuneCopyRequest message, StreamObserver<TuneCopyResponse> responses) {
        AtomicBoolean cancelled = new AtomicBoolean();
        ((ServerCallStreamObserver<TuneCopyResponse>) responses).setOnCancelHandler(() -> cancelled.set(true));
        try {
            worker.execute(() -> {
                responses.onNext(answer(message, () -> {
                    if (cancelled.get() || worker.isShutdown()) {
                        throw new CubeforestException(CubeforestException.Kind.CANCELLED, "the tuning was stopped");
                    }
                }));
                responses.onCompleted();
            });
        } catch (RejectedExecutionException e) {
            responses.onError(Status.UNAVAILABLE
                    .withDescription("the node is too busy, or stopping")
                    .asRuntimeException());
        }
    }

    @Override
    public void close() {
        worker.shutdown();
    }

    private TuneCopyResponse answer(TuneCopyRequest message, Runnable checkpoint) {
        try {
            checkpoint.run();
            TuningRequest request = TuningCodec.decode(message.getTune());
            request.requireSafeOnQueryPort(callersAreKnown);
            Path directory = replicas.tuner(message.getCopy().getName()).directory();
            Workload workload = TuningCodec.decode(message.getWorkload());
            TuningReport report = new StoreTuner(directory, () -> workload).tune(request, checkpoint);
            if (report.proposal() != null && report.proposal().applied()) {
                LOG.info("tuned the forest in {}, as a caller asked", directory);
            }
            return TuneCopyResponse.newBuilder()
                    .setReport(TuningCodec.encode(report))
                    .build();
        } catch (RuntimeException | Error e) {
            return TuneCopyResponse.newBuilder()
                    .setFailure(ShardRead.encode(ErrorMapper.report(e)))
                    .build();
        }
    }
}
