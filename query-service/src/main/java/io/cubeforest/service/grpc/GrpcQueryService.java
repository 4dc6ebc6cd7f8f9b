package io.cubeforest.service.grpc;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Result;
import io.cubeforest.schemas.v1.DescribeRequest;
import io.cubeforest.schemas.v1.DescribeResponse;
import io.cubeforest.schemas.v1.QueryServiceGrpc;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.service.engine.Request;
import io.cubeforest.service.engine.SnapshotVersion;
import io.cubeforest.service.engine.View;
import io.cubeforest.service.engine.WatchScheduler;
import io.cubeforest.service.engine.Watcher;
import io.grpc.BindableService;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServiceDescriptor;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Serves the calls. They arrive on network threads, which answer point queries and hand all else to workers. */
final class GrpcQueryService implements BindableService {
    private static final long REPLY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final int QUICK_REQUEST_BYTES_MAX = 2048;

    private final Engine engine;

    private final WatchScheduler watches;
    private final Executor workers;
    private final OffloadExecutor offload;

    GrpcQueryService(Engine engine, WatchScheduler watches, Executor workers, OffloadExecutor offload) {
        this.engine = engine;

        this.watches = watches;
        this.workers = workers;
        this.offload = offload;
    }

    @Override
    public ServerServiceDefinition bindService() {
        var query = QueryMarshalling.of(QueryServiceGrpc.getQueryMethod());
        var watch = QueryMarshalling.of(QueryServiceGrpc.getWatchMethod());
        var describe = QueryServiceGrpc.getDescribeMethod();
        return ServerServiceDefinition.builder(ServiceDescriptor.newBuilder(QueryServiceGrpc.SERVICE_NAME)
                        .setSchemaDescriptor(
                                QueryServiceGrpc.getServiceDescriptor().getSchemaDescriptor())
                        .addMethod(query)
                        .addMethod(watch)
                        .addMethod(describe)
                        .build())
                .addMethod(query, ServerCalls.asyncServerStreamingCall(this::query))
                .addMethod(watch, ServerCalls.asyncServerStreamingCall(this::watch))
                .addMethod(describe, ServerCalls.asyncUnaryCall(this::describe))
                .build();
    }

    private void query(byte[] request, StreamObserver<ResponseEncoder> observer) {
        ServerCallStreamObserver<ResponseEncoder> call = (ServerCallStreamObserver<ResponseEncoder>) observer;
        QueryContext context = engine.newContext(timeout());
        call.setOnCancelHandler(context::cancel);
        call.setOnReadyHandler(context::wake);
        if (request.length <= QUICK_REQUEST_BYTES_MAX) {
            offload.run(() -> answerIfQuick(request, call, context));
        } else {
            answerOnWorker(request, call, context);
        }
    }

    private void answerIfQuick(byte[] request, ServerCallStreamObserver<ResponseEncoder> call, QueryContext context) {
        try {
            Request quick = RequestMapper.readIfQuick(request, engine.parser());
            if (quick == null || !engine.answerQuickly(quick, context, new ResponseStream(call, context))) {
                answerOnWorker(request, call, context);
            }
        } catch (RuntimeException | Error e) {
            call.onError(ResponseMapper.error(e));
        }
    }

    private void answerOnWorker(byte[] request, ServerCallStreamObserver<ResponseEncoder> call, QueryContext context) {
        onWorker(
                workers,
                call,
                () -> engine.answer(RequestMapper.read(request), context, new ResponseStream(call, context)));
    }

    private void watch(byte[] request, StreamObserver<ResponseEncoder> observer) {
        ServerCallStreamObserver<ResponseEncoder> call = (ServerCallStreamObserver<ResponseEncoder>) observer;
        try {
            WatchScheduler.Watch watch = watches.open(() -> RequestMapper.read(request), new CallWatcher(call));
            call.setOnCancelHandler(watch::close);
            call.setOnReadyHandler(watch::resume);
        } catch (CubeforestException e) {
            call.onError(ResponseMapper.error(e));
        }
    }

    private void describe(DescribeRequest message, StreamObserver<DescribeResponse> call) {
        QueryContext context = engine.newContext(timeout());
        onWorker(workers, call, () -> {
            try (View view = engine.views().covering(List.of(), context)) {
                call.onNext(ResponseMapper.description(view.source().cube(), view.version()));
            }
            call.onCompleted();
        });
    }

    static void onWorker(Executor workers, StreamObserver<?> call, Runnable work) {
        try {
            workers.execute(() -> {
                try {
                    work.run();
                } catch (RuntimeException | Error e) {
                    call.onError(ResponseMapper.error(e));
                }
            });
        } catch (RejectedExecutionException e) {
            call.onError(ResponseMapper.error(new CubeforestException(
                    CubeforestException.Kind.UNAVAILABLE, "the server is busy: its queue is full; try again soon")));
        }
    }

    /** Returns a little less than the client allows, so that it hears why it waited in vain. */
    private static @Nullable Duration timeout() {
        Deadline deadline = Context.current().getDeadline();
        if (deadline == null) {
            return null;
        }
        long nanos = Math.max(0, deadline.timeRemaining(TimeUnit.NANOSECONDS));
        return Duration.ofNanos(nanos - Math.min(nanos / 10, REPLY_NANOS));
    }

    private record CallWatcher(ServerCallStreamObserver<ResponseEncoder> call) implements Watcher {
        @Override
        public boolean isReady() {
            return call.isReady();
        }

        @Override
        public void send(SnapshotVersion version, Result result) {
            ResponseEncoder message = new ResponseEncoder();
            message.addVersion(version);
            message.addColumns(result.columns());
            result.rows().forEach(message::addRow);
            call.onNext(message);
        }

        @Override
        public void fail(Throwable cause) {
            call.onError(ResponseMapper.error(cause));
        }
    }
}
