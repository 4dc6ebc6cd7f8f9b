package io.cubeforest.cluster.router;

import com.google.common.base.Enums;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.schemas.node.v1.ReadRequest;
import io.cubeforest.schemas.node.v1.ReadResponse;
import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.service.engine.ViewLostException;
import io.grpc.Context;
import io.grpc.Status;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.ClientResponseObserver;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One statement's calls to a replica of each shard, each of which holds one snapshot. It asks all at once and takes the
 * responses as they come, with at most two of each call in memory.
 */
final class ScatterGather implements AutoCloseable {
    /** One call. */
    final class Call implements ClientResponseObserver<ReadRequest, ReadResponse> {
        private RemoteReplica replica;
        private @Nullable ClientCallStreamObserver<ReadRequest> stream;
        private volatile @Nullable String failure;

        private Call(RemoteReplica replica) {
            this.replica = replica;
        }

        RemoteReplica replica() {
            return replica;
        }

        @Override
        public void beforeStart(ClientCallStreamObserver<ReadRequest> started) {
            stream = started;
            started.disableAutoRequestWithInitial(2);
        }

        @Override
        public void onNext(ReadResponse response) {
            arrivals.add(new Arrival(this, response));
            context.wake();
        }

        @Override
        public void onError(Throwable cause) {
            failure = "failed with " + Status.fromThrowable(cause).getCode();
            context.wake();
        }

        @Override
        public void onCompleted() {
            failure = "ended the call";
            context.wake();
        }

        private ClientCallStreamObserver<ReadRequest> stream() {
            return Objects.requireNonNull(stream);
        }

        private boolean isLost() {
            return failure != null || replica.node().isSilent();
        }
    }

    private record Arrival(Call call, ReadResponse response) {}

    private final QueryContext context;
    private final List<Call> calls;
    private final ConcurrentLinkedQueue<Arrival> arrivals = new ConcurrentLinkedQueue<>();
    private final Set<Call> awaited = new LinkedHashSet<>();

    ScatterGather(List<RemoteReplica> replicas, QueryContext context) {
        this.context = context;
        this.calls = replicas.stream().map(Call::new).toList();
    }

    /** Takes a snapshot of each replica, and returns the replicas that did not give one, with the reason. */
    Map<RemoteReplica, String> open() {
        for (Call call : calls) {
            // The query context holds the client's deadline, which must not end these calls as if a node had failed.
            Context.ROOT.run(() -> call.replica.node().stub().read(call));
            send(call, ReadRequest.newBuilder().setOpen(call.replica.copyName()).build());
        }
        Map<RemoteReplica, String> failed = new HashMap<>();
        gather((call, response) -> {
                    if (response.hasFailure()) {
                        failed.put(call.replica, response.getFailure().getMessage());
                    } else if (!response.getOpened()
                            .getCubeDigest()
                            .equals(call.replica.state().getCubeDigest())) {
                        failed.put(call.replica, "has just been rebuilt");
                    } else {
                        call.replica = call.replica.at(response.getOpened());
                    }
                })
                .ifPresent(lost -> failed.put(lost.replica, reason(lost)));
        return failed;
    }

    List<Call> calls() {
        return calls;
    }

    /** Hands over the responses to a request. A shard's failure is thrown once the others have finished. */
    void ask(List<Call> targets, ReadRequest request, BiConsumer<Call, ReadResponse> sink) {
        if (!awaited.isEmpty()) {
            throw lost(awaited.iterator().next(), "did not finish an earlier part of the statement");
        }
        targets.forEach(call -> send(call, request));
        List<Arrival> failures = new ArrayList<>();
        Optional<Call> lost = gather((call, response) -> {
            if (response.hasFailure()) {
                failures.add(new Arrival(call, response));
            } else {
                sink.accept(call, response);
            }
        });
        if (lost.isPresent()) {
            throw lost(lost.get(), reason(lost.get()));
        } else if (!failures.isEmpty()) {
            throw failure(failures.get(0).call(), failures.get(0).response().getFailure());
        }
    }

    @Override
    public void close() {
        for (Call call : calls) {
            if (call.stream != null && awaited.contains(call)) {
                call.stream.cancel("the statement has ended", null);
            } else if (call.stream != null) {
                call.stream.onCompleted();
            }
        }
    }

    private void send(Call call, ReadRequest request) {
        awaited.add(call);
        call.stream().onNext(request);
    }

    /** Takes responses until all are in, or returns the call that was lost. */
    private Optional<Call> gather(BiConsumer<Call, ReadResponse> sink) {
        while (!awaited.isEmpty()) {
            context.await(
                    () -> !arrivals.isEmpty() || awaited.stream().anyMatch(Call::isLost),
                    () -> awaited.iterator().next().replica.place());
            Arrival arrival = arrivals.poll();
            if (arrival == null) {
                Optional<Call> lost = awaited.stream().filter(Call::isLost).findFirst();
                if (lost.isPresent()) {
                    return lost;
                }
                continue;
            }
            context.requireLive(() -> "");
            sink.accept(arrival.call(), arrival.response());
            arrival.call().stream().request(1);
            if (!arrival.response().hasPartial()) {
                awaited.remove(arrival.call());
            }
        }
        return Optional.empty();
    }

    private static String reason(Call call) {
        return Objects.requireNonNullElse(call.failure, "is silent");
    }

    private static CubeforestException lost(Call call, String reason) {
        return new ViewLostException("shard %d is unavailable: %s %s; try again"
                .formatted(call.replica.shard(), call.replica.node().address(), reason));
    }

    private static CubeforestException failure(Call call, ReadResponse.Failure failure) {
        Kind kind = Enums.getIfPresent(Kind.class, failure.getKind()).or(Kind.IO);
        if (kind == Kind.UNREADABLE) {
            call.replica.node().markDamaged(call.replica.state().getName());
        }
        return switch (kind) {
            case INVALID, UNSUPPORTED, LIMIT -> new CubeforestException(kind, failure.getMessage());
            case UNAVAILABLE, CANCELLED -> lost(call, "says: " + failure.getMessage());
            case CONFLICT, UNREADABLE, IO ->
                new CubeforestException(kind, call.replica.place() + ": " + failure.getMessage());
        };
    }
}
