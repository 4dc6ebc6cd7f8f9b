package io.cubeforest.service.grpc;

import io.cubeforest.schemas.node.v1.TuneRequest;
import io.cubeforest.schemas.node.v1.TuneResponse;
import io.cubeforest.schemas.node.v1.TuningServiceGrpc;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.service.engine.WorkerPools;
import io.cubeforest.service.tuning.TuningCodec;
import io.cubeforest.service.tuning.TuningReport;
import io.cubeforest.service.tuning.TuningRequest;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.Executor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves {@code tune --server}. It is the one call on a query port that can change a store. */
public final class GrpcTuningService extends TuningServiceGrpc.TuningServiceImplBase {
    private static final Logger LOG = LoggerFactory.getLogger(GrpcTuningService.class);
    private static final int CALLS_MAX = 4;

    private final Engine engine;
    private final boolean callersAreKnown;
    private final Executor workers = WorkerPools.pool("tune", CALLS_MAX, CALLS_MAX);

    public GrpcTuningService(Engine engine, boolean callersAreKnown) {
        this.engine = engine;
        this.callersAreKnown = callersAreKnown;
    }

    @Override
    public void tune(TuneRequest message, StreamObserver<TuneResponse> call) {
        QueryContext context = engine.newContext(null);
        ((ServerCallStreamObserver<TuneResponse>) call).setOnCancelHandler(context::cancel);
        GrpcQueryService.onWorker(workers, call, () -> {
            TuningRequest request = TuningCodec.decode(message);
            request.requireSafeOnQueryPort(callersAreKnown);
            TuningReport report = engine.tune(request, context);
            if (report.proposal() != null && report.proposal().applied()) {
                LOG.info("tuned the forest, as a caller asked");
            }
            call.onNext(TuningCodec.encode(report));
            call.onCompleted();
        });
    }
}
