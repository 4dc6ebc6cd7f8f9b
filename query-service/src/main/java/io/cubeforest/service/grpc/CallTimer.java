package io.cubeforest.service.grpc;

import io.cubeforest.service.metrics.ServerMetrics;
import io.grpc.ServerStreamTracer;
import io.grpc.Status;

/** Times one call. Unlike an interceptor, a tracer also sees the calls that are refused or cancelled. */
final class CallTimer extends ServerStreamTracer {
    private final ServerMetrics metrics;
    private final long startNanos = System.nanoTime();
    private volatile String method = "other";

    CallTimer(ServerMetrics metrics) {
        this.metrics = metrics;
    }

    @Override
    public void serverCallStarted(ServerCallInfo<?, ?> call) {
        method = call.getMethodDescriptor().getFullMethodName();
    }

    @Override
    public void streamClosed(Status status) {
        metrics.record("grpc", method, status.getCode().name(), System.nanoTime() - startNanos);
    }
}
