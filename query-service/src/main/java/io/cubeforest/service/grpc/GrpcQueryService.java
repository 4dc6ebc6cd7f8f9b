package io.cubeforest.service.grpc;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Result;
import io.cubeforest.schemas.v1.DescribeRequest;
import io.cubeforest.schemas.v1.DescribeResponse;
import io.cubeforest.schemas.v1.QueryRequest;
import io.cubeforest.schemas.v1.QueryResponse;
import io.cubeforest.schemas.v1.QueryServiceGrpc;
import io.cubeforest.service.engine.Engine;
import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.service.engine.SnapshotVersion;
import io.cubeforest.service.engine.View;
import io.cubeforest.service.engine.WatchScheduler;
import io.cubeforest.service.engine.Watcher;
import io.grpc.Context;
import io.grpc.Deadline;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Serves the calls. They arrive on network threads, which answer point queries and hand all else to workers. */
final class GrpcQueryService extends QueryServiceGrpc.QueryServiceImplBase {
    private static final long REPLY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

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
    public void query(QueryRequest message, StreamObserver<QueryResponse> observer) {
        ServerCallStreamObserver<QueryResponse> call = (ServerCallStreamObserver<QueryResponse>) observer;
        QueryContext context = engine.newContext(timeout());
        call.setOnCancelHandler(context::cancel);
        call.setOnReadyHandler(context::wake);
        if (RequestMapper.looksQuick(message, engine.parser())) {
            offload.run(() -> answerQuickly(message, call, context));
        } else {
            answerOnWorker(message, call, context);
        }
    }

    private void answerQuickly(
            QueryRequest message, ServerCallStreamObserver<QueryResponse> call, QueryContext context) {
        try {
            if (!engine.answerQuickly(RequestMapper.read(message), context, new ResponseStream(call, context))) {
                answerOnWorker(message, call, context);
            }
        } catch (RuntimeException | Error e) {
            call.onError(ResponseMapper.error(e));
        }
    }

    private void answerOnWorker(
            QueryRequest message, ServerCallStreamObserver<QueryResponse> call, QueryContext context) {
        onWorker(
                workers,
                call,
                () -> engine.answer(RequestMapper.read(message), context, new ResponseStream(call, context)));
    }

    @Override
    public void watch(QueryRequest message, StreamObserver<QueryResponse> observer) {
        ServerCallStreamObserver<QueryResponse> call = (ServerCallStreamObserver<QueryResponse>) observer;
        try {
            WatchScheduler.Watch watch = watches.open(() -> RequestMapper.read(message), new CallWatcher(call));
            call.setOnCancelHandler(watch::close);
            call.setOnReadyHandler(watch::resume);
        } catch (CubeforestException e) {
            call.onError(ResponseMapper.error(e));
        }
    }

    @Override
    public void describe(DescribeRequest message, StreamObserver<DescribeResponse> call) {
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

    private record CallWatcher(ServerCallStreamObserver<QueryResponse> call) implements Watcher {
        @Override
        public boolean isReady() {
            return call.isReady();
        }

        @Override
        public void send(SnapshotVersion version, Result result) {
            call.onNext(ResponseMapper.whole(version, result));
        }

        @Override
        public void fail(Throwable cause) {
            call.onError(ResponseMapper.error(cause));
        }
    }
}
