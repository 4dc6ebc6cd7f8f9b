package io.cubeforest.service.grpc;

import io.cubeforest.schemas.v1.QueryServiceGrpc;
import io.cubeforest.service.metrics.ServerMetrics;
import io.grpc.ServerStreamTracer;
import io.grpc.Status;

/** Times and counts one call. Unlike an interceptor, a tracer also sees the calls that are refused or cancelled. */
final class CallTimer extends ServerStreamTracer {
    private static final String QUERY = QueryServiceGrpc.getQueryMethod().getFullMethodName();

    private final ServerMetrics metrics;
    private final OffloadExecutor offload;
    private final long startNanos = System.nanoTime();
    private volatile String method = "other";

    CallTimer(ServerMetrics metrics, OffloadExecutor offload) {
        this.offload = offload;
        this.metrics = metrics;
    }

    @Override
    public void serverCallStarted(ServerCallInfo<?, ?> call) {
        method = call.getMethodDescriptor().getFullMethodName();
        countQuery(1);
    }

    @Override
    public void streamClosed(Status status) {
        metrics.record("grpc", method, status.getCode().name(), System.nanoTime() - startNanos);
        countQuery(-1);
    }

    private void countQuery(int open) {
        if (method.equals(QUERY)) {
            offload.noteOpen(open);
        }
    }
}
