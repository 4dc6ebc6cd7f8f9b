package io.cubeforest.service.grpc;

import io.cubeforest.schemas.v1.QueryServiceGrpc;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.WatchScheduler;
import io.cubeforest.service.engine.WorkerPools;
import io.cubeforest.service.metrics.ServerMetrics;
import io.grpc.BindableService;
import io.grpc.Metadata;
import io.grpc.Server;
import io.grpc.ServerStreamTracer;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.netty.shaded.io.netty.util.ResourceLeakDetector;
import io.grpc.netty.shaded.io.netty.util.internal.ThreadExecutorMap;
import io.grpc.protobuf.services.HealthStatusManager;
import io.grpc.protobuf.services.ProtoReflectionServiceV1;
import java.io.IOException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Listens for gRPC: the query service, health and reflection. */
public final class GrpcServer implements AutoCloseable {
    private static final int QUEUED_MAX = 1024;
    private static final int CALLS_PER_CONNECTION_MAX = 1024;
    private static final long KEEP_ALIVE_SECONDS = 60;
    private static final long PING_SECONDS_MIN = 10;
    private static final long DRAIN_SECONDS = 5;
    private static final long HEALTH_EVERY_MILLIS = 50;

    private final Engine engine;
    private final HealthStatusManager health = new HealthStatusManager();
    private final ExecutorService workers;
    private final OffloadExecutor offload = new OffloadExecutor(
            Runtime.getRuntime().availableProcessors(), System::nanoTime, ThreadExecutorMap::currentExecutor);
    private final Server server;
    private final ScheduledExecutorService healthTimer =
            Executors.newSingleThreadScheduledExecutor(WorkerPools.daemons("grpc-health"));

    /** Starts to listen. The builder brings the address, the security and any further services. */
    public GrpcServer(NettyServerBuilder builder, Engine engine, WatchScheduler watches, ServerMetrics metrics)
            throws IOException {
        this.engine = engine;
        this.workers = WorkerPools.pool("query", engine.limits().threads(), QUEUED_MAX);
        updateHealth();
        builder.addStreamTracerFactory(new ServerStreamTracer.Factory() {
            @Override
            public ServerStreamTracer newServerStreamTracer(String method, Metadata headers) {
                return new CallTimer(metrics, offload);
            }
        });
        this.server = withTransportSettings(builder)
                .addService(new GrpcQueryService(engine, watches, workers, offload))
                .addService(health.getHealthService())
                .addService(ProtoReflectionServiceV1.newInstance())
                .addService(earlierReflection())
                .build()
                .start();
        // Nothing announces that a store has gone or that a node has fallen silent, so it has to be asked.
        var unused =
                healthTimer.scheduleWithFixedDelay(this::updateHealth, 0, HEALTH_EVERY_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Gives a server the threads and limits of this one's transport. */
    public static NettyServerBuilder withTransportSettings(NettyServerBuilder builder) {
        // Netty would note a stack trace for some buffers of every few calls, to help debug itself.
        ResourceLeakDetector.setLevel(ResourceLeakDetector.Level.DISABLED);
        return builder.directExecutor()
                .maxInboundMessageSize(Limits.REQUEST_BYTES_MAX)
                .maxConcurrentCallsPerConnection(CALLS_PER_CONNECTION_MAX)
                .keepAliveTime(KEEP_ALIVE_SECONDS, TimeUnit.SECONDS) // Frees the watches of clients that vanished.
                .permitKeepAliveTime(PING_SECONDS_MIN, TimeUnit.SECONDS);
    }

    public int port() {
        return server.getPort();
    }

    /** Takes no more calls, and gives those under way a few seconds to finish. */
    public void drain() throws InterruptedException {
        healthTimer.shutdown();
        health.enterTerminalState();
        server.shutdown().awaitTermination(DRAIN_SECONDS, TimeUnit.SECONDS);
    }

    @Override
    public void close() {
        healthTimer.shutdown();
        offload.close();
        workers.shutdown();
        try {
            workers.awaitTermination(DRAIN_SECONDS, TimeUnit.SECONDS);
            server.shutdownNow().awaitTermination(DRAIN_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            server.shutdownNow();
            Thread.currentThread().interrupt();
        }
    }

    private void updateHealth() {
        ServingStatus status = engine.isReady() ? ServingStatus.SERVING : ServingStatus.NOT_SERVING;
        health.setStatus(HealthStatusManager.SERVICE_NAME_ALL_SERVICES, status);
        health.setStatus(QueryServiceGrpc.SERVICE_NAME, status);
    }

    @SuppressWarnings("deprecation") // Many clients still ask only for v1alpha.
    private static BindableService earlierReflection() {
        return io.grpc.protobuf.services.ProtoReflectionService.newInstance();
    }
}
