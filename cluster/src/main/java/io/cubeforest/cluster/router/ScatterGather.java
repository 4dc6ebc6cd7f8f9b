package io.cubeforest.cluster.router;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.schemas.node.v1.CopyName;
import io.cubeforest.schemas.node.v1.ReadRequest;
import io.cubeforest.schemas.node.v1.ReadResponse;
import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.service.engine.ViewLostException;
import io.grpc.Context;
import io.grpc.Status;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.ClientResponseObserver;
import java.util.ArrayList;
import java.util.Arrays;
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
 * One statement's calls to a copy of each shard, each of which holds one snapshot. It asks all at once and takes the
 * responses as they come, with at most two of each call in memory.
 */
final class ScatterGather implements AutoCloseable {
    /** One call. */
    final class Line implements ClientResponseObserver<ReadRequest, ReadResponse> {
        private RemoteReplica copy;
        private @Nullable ClientCallStreamObserver<ReadRequest> call;
        private volatile @Nullable String broken;

        private Line(RemoteReplica copy) {
            this.copy = copy;
        }

        RemoteReplica copy() {
            return copy;
        }

        @Override
        public void beforeStart(ClientCallStreamObserver<ReadRequest> started) {
            call = started;
            started.disableAutoRequestWithInitial(2);
        }

        @Override
        public void onNext(ReadResponse response) {
            arrivals.add(new Arrival(this, response));
            ticket.wake();
        }

        @Override
        public void onError(Throwable cause) {
            broken = "failed with " + Status.fromThrowable(cause).getCode();
            ticket.wake();
        }

        @Override
        public void onCompleted() {
            broken = "ended the call";
            ticket.wake();
        }

        private ClientCallStreamObserver<ReadRequest> call() {
            return Objects.requireNonNull(call);
        }

        private boolean isLost() {
            return broken != null || copy.peer().isSilent();
        }
    }

    private record Arrival(Line line, ReadResponse response) {}

    private final QueryContext ticket;
    private final List<Line> lines;
    private final ConcurrentLinkedQueue<Arrival> arrivals = new ConcurrentLinkedQueue<>();
    private final Set<Line> awaited = new LinkedHashSet<>();

    ScatterGather(List<RemoteReplica> copies, QueryContext ticket) {
        this.ticket = ticket;
        this.lines = copies.stream().map(Line::new).toList();
    }

    /** Takes a snapshot of each copy, and returns the copies that did not give one, with the reason. */
    Map<RemoteReplica, String> open() {
        for (Line line : lines) {
            // The ticket stands for the client's deadline, which must not end these calls as if a node had failed.
            Context.ROOT.run(() -> line.copy.peer().stub().read(line));
        }
        Map<RemoteReplica, String> failed = new HashMap<>();
        for (Line line : lines) {
            send(
                    line,
                    ReadRequest.newBuilder()
                            .setOpen(CopyName.newBuilder()
                                    .setName(line.copy.state().getName()))
                            .build());
        }
        gather((line, response) -> {
                    if (response.hasFailure()) {
                        failed.put(line.copy, response.getFailure().getMessage());
                    } else if (!response.getOpened()
                            .getCubeDigest()
                            .equals(line.copy.state().getCubeDigest())) {
                        failed.put(line.copy, "has just been rebuilt");
                    } else {
                        line.copy = line.copy.at(response.getOpened());
                    }
                })
                .ifPresent(lost -> failed.put(lost.copy, reason(lost)));
        return failed;
    }

    List<Line> lines() {
        return lines;
    }

    /** Hands over the responses to a request. A shard's failure is thrown once the others have finished. */
    void ask(List<Line> whom, ReadRequest request, BiConsumer<Line, ReadResponse> sink) {
        if (!awaited.isEmpty()) {
            throw lost(awaited.iterator().next(), "did not finish an earlier part of the statement");
        }
        whom.forEach(line -> send(line, request));
        List<Arrival> failures = new ArrayList<>();
        Optional<Line> lost = gather((line, response) -> {
            if (response.hasFailure()) {
                failures.add(new Arrival(line, response));
            } else {
                sink.accept(line, response);
            }
        });
        if (lost.isPresent()) {
            throw lost(lost.get(), reason(lost.get()));
        } else if (!failures.isEmpty()) {
            throw failure(failures.get(0).line(), failures.get(0).response().getFailure());
        }
    }

    @Override
    public void close() {
        for (Line line : lines) {
            if (line.call != null && awaited.contains(line)) {
                line.call.cancel("the statement has ended", null);
            } else if (line.call != null) {
                line.call.onCompleted();
            }
        }
    }

    private void send(Line line, ReadRequest request) {
        awaited.add(line);
        line.call().onNext(request);
    }

    /** Takes responses until all are in, or returns the call that was lost. */
    private Optional<Line> gather(BiConsumer<Line, ReadResponse> sink) {
        while (!awaited.isEmpty()) {
            ticket.await(() -> !arrivals.isEmpty() || awaited.stream().anyMatch(Line::isLost), this::awaitedShard);
            Arrival arrival = arrivals.poll();
            if (arrival == null) {
                Optional<Line> lost = awaited.stream().filter(Line::isLost).findFirst();
                if (lost.isPresent()) {
                    return lost;
                }
                continue;
            }
            ticket.requireLive(() -> "");
            sink.accept(arrival.line(), arrival.response());
            arrival.line().call().request(1);
            if (!arrival.response().hasPartial()) {
                awaited.remove(arrival.line());
            }
        }
        return Optional.empty();
    }

    private String awaitedShard() {
        RemoteReplica copy = awaited.iterator().next().copy;
        return "shard %d on %s".formatted(copy.shard(), copy.peer().address());
    }

    private static String reason(Line line) {
        return Objects.requireNonNullElse(line.broken, "is silent");
    }

    private static CubeforestException lost(Line line, String reason) {
        return new ViewLostException("shard %d is unavailable: %s %s; try again"
                .formatted(line.copy.shard(), line.copy.peer().address(), reason));
    }

    private static CubeforestException failure(Line line, ReadResponse.Failure failure) {
        Kind kind = Arrays.stream(Kind.values())
                .filter(known -> known.name().equals(failure.getKind()))
                .findFirst()
                .orElse(Kind.IO);
        if (kind == Kind.UNREADABLE) {
            line.copy.peer().distrust(line.copy.state().getName());
        }
        return switch (kind) {
            case INVALID, UNSUPPORTED, LIMIT -> new CubeforestException(kind, failure.getMessage());
            case UNAVAILABLE, CANCELLED -> lost(line, "says: " + failure.getMessage());
            case CONFLICT, UNREADABLE, IO ->
                new CubeforestException(
                        kind,
                        "shard %d on %s: %s"
                                .formatted(line.copy.shard(), line.copy.peer().address(), failure.getMessage()));
        };
    }
}
