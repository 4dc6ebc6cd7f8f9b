package io.cubeforest.cluster.router;

import com.google.common.base.Enums;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.schemas.node.v1.ReadRequest;
import io.cubeforest.schemas.node.v1.ReadResponse;
import io.cubeforest.service.engine.DeferredView;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.service.engine.ViewLostException;
import io.cubeforest.service.engine.WorkerPools;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One statement's calls to a replica of each shard. It asks all at once, and takes the responses as they come. Unless
 * the snapshots have been opened before, the first request does that on its way.
 */
final class ScatterGather implements AutoCloseable, NodeCall.Listener {
    /** All routers of a process share its cores. */
    private static final SpinWait SPIN = new SpinWait(System::nanoTime, WorkerPools::spinWhileEmpty);

    private final List<Offset> offsets;
    private final Watermarks watermarks;
    private final QueryContext context;
    private final List<ShardCall> calls = new ArrayList<>();
    private final List<NodeCall> nodes = new ArrayList<>();
    private final ConcurrentLinkedQueue<NodeCall.Message> arrivals = new ConcurrentLinkedQueue<>();
    private final AtomicInteger unanswered = new AtomicInteger();
    private final Set<ShardCall> awaited = new LinkedHashSet<>();
    private boolean started;

    /** The snapshots must have reached the offsets, and will raise the watermarks. */
    ScatterGather(List<RemoteReplica> replicas, List<Offset> offsets, Watermarks watermarks, QueryContext context) {
        this.offsets = offsets;
        this.watermarks = watermarks;
        this.context = context;
        Map<NodeClient, NodeCall> latest = new HashMap<>();
        for (RemoteReplica replica : replicas) {
            NodeCall node = latest.get(replica.node());
            if (node == null || !node.hasRoom()) {
                node = new NodeCall(replica.node(), this);
                latest.put(replica.node(), node);
                nodes.add(node);
            }
            calls.add(node.add(replica));
        }
    }

    List<ShardCall> calls() {
        return calls;
    }

    List<RemoteReplica> replicas() {
        return calls.stream().map(ShardCall::replica).toList();
    }

    /** Takes a snapshot of each replica, and returns any that did not give one, with the reason. */
    Map<RemoteReplica, String> tryOpen() {
        return start(null, (call, response) -> {});
    }

    /** Takes the snapshots unless that has been done, or throws {@link DeferredView.Stale}. */
    void open() {
        if (!started && !tryOpen().isEmpty()) {
            throw new DeferredView.Stale();
        }
    }

    /**
     * Hands over the responses to a request. A shard's failure is thrown once the others have finished. If this also
     * opens the snapshots, it may throw {@link DeferredView.Stale} after some responses.
     */
    void ask(List<ShardCall> targets, ReadRequest request, BiConsumer<ShardCall, ReadResponse> sink) {
        if (!awaited.isEmpty()) {
            throw lost(awaited.iterator().next(), "did not finish an earlier part of the statement");
        }
        Map<ShardCall, ReadResponse.Failure> failures = new LinkedHashMap<>();
        BiConsumer<ShardCall, ReadResponse> unlessFailed = (call, response) -> {
            if (response.hasFailure()) {
                failures.put(call, response.getFailure());
            } else {
                sink.accept(call, response);
            }
        };
        if (started) {
            expect(targets).forEach(node -> node.send(awaited, request));
            gather(unlessFailed).ifPresent(loss -> {
                throw lost(loss.call(), loss.reason());
            });
        } else if (!start(request, unlessFailed).isEmpty()) {
            throw new DeferredView.Stale();
        }
        failures.forEach((call, failure) -> {
            throw failure(call, failure);
        });
    }

    /** Each waking of the statement's thread costs more than reading a short answer, so it is woken for all at once. */
    @Override
    public void arrived(NodeCall.Message message, boolean pressing) {
        // The count comes first, since the statement may go on to its next request as soon as it sees the message.
        boolean complete = message.last() && unanswered.decrementAndGet() == 0;
        arrivals.add(message);
        if (complete || pressing) {
            context.wake();
        }
    }

    @Override
    public void ended() {
        context.wake();
    }

    @Override
    public void close() {
        Set<NodeCall> busy = awaitedNodes();
        nodes.forEach(node -> node.close(busy.contains(node)));
    }

    private Map<RemoteReplica, String> start(@Nullable ReadRequest first, BiConsumer<ShardCall, ReadResponse> sink) {
        started = true;
        expect(calls).forEach(node -> node.start(first));
        Optional<Loss> loss = gather(sink);
        if (loss.isPresent()) {
            return Map.of(loss.get().call().replica(), loss.get().reason());
        }
        calls.forEach(call -> watermarks.raiseTo(call.replica()));
        return Map.of();
    }

    /** Notes which shards are about to be asked, and returns the calls to their nodes. */
    private Set<NodeCall> expect(List<ShardCall> targets) {
        awaited.addAll(targets);
        Set<NodeCall> asked = awaitedNodes();
        unanswered.set(asked.size());
        return asked;
    }

    private Set<NodeCall> awaitedNodes() {
        Set<NodeCall> found = new LinkedHashSet<>();
        awaited.forEach(call -> found.add(call.node()));
        return found;
    }

    private record Loss(ShardCall call, String reason) {}

    /** Takes responses until all are in, or a call is lost or gives no snapshot. */
    private Optional<Loss> gather(BiConsumer<ShardCall, ReadResponse> sink) {
        while (!awaited.isEmpty()) {
            NodeCall.Message message = arrivals.poll();
            if (message == null) {
                SPIN.whileEmpty(arrivals);
                context.await(
                        () -> !arrivals.isEmpty() || firstLost() != null,
                        () -> awaited.iterator().next().replica().place());
                ShardCall lost = firstLost();
                if (lost != null && arrivals.isEmpty()) {
                    return Optional.of(new Loss(lost, lost.node().whyLost()));
                }
                continue;
            }

            context.requireLive(() -> "");
            for (NodeCall.Response response : message.responses()) {
                ShardCall call = response.shard();
                if (call.isOpen()) {
                    sink.accept(call, response.body());
                } else {
                    Optional<String> problem = call.opened(response.body(), offsets);
                    if (problem.isPresent()) {
                        return Optional.of(new Loss(call, problem.get()));
                    }
                }
                if (response.last()) {
                    awaited.remove(call);
                }
            }
            message.node().consumed(message);
        }
        return Optional.empty();
    }

    private @Nullable ShardCall firstLost() {
        for (ShardCall call : awaited) {
            if (call.node().isLost()) {
                return call;
            }
        }
        return null;
    }

    private static CubeforestException lost(ShardCall call, String reason) {
        return new ViewLostException("shard %d is unavailable: %s %s; try again"
                .formatted(call.replica().shard(), call.replica().node().address(), reason));
    }

    private static CubeforestException failure(ShardCall call, ReadResponse.Failure failure) {
        Kind kind = Enums.getIfPresent(Kind.class, failure.getKind()).or(Kind.IO);
        if (kind == Kind.UNREADABLE) {
            call.replica().node().markDamaged(call.replica().state().getName());
        }
        return switch (kind) {
            case INVALID, UNSUPPORTED, LIMIT -> new CubeforestException(kind, failure.getMessage());
            case UNAVAILABLE, CANCELLED -> lost(call, "says: " + failure.getMessage());
            case CONFLICT, UNREADABLE, IO ->
                new CubeforestException(kind, call.replica().place() + ": " + failure.getMessage());
        };
    }
}
