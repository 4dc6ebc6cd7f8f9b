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
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One statement's calls to a replica of each shard. It asks all at once, and takes the responses as they come. Unless
 * the snapshots have been opened before, the first request does that on its way.
 */
final class ScatterGather implements AutoCloseable, ShardCall.Listener {
    private static final long LINGER_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    /** One statement at a time may linger, which bounds the processor time that this takes. */
    private static final AtomicBoolean LINGERING = new AtomicBoolean();

    private record Arrival(ShardCall call, ReadResponse response, boolean last) {}

    private final List<Offset> offsets;
    private final Watermarks watermarks;
    private final QueryContext context;
    private final List<ShardCall> calls = new ArrayList<>();
    private final ConcurrentLinkedQueue<Arrival> arrivals = new ConcurrentLinkedQueue<>();
    private final AtomicInteger unanswered = new AtomicInteger();
    private final Set<ShardCall> awaited = new LinkedHashSet<>();
    private boolean started;

    /** The snapshots must have reached the offsets, and will raise the watermarks. */
    ScatterGather(List<RemoteReplica> replicas, List<Offset> offsets, Watermarks watermarks, QueryContext context) {
        this.offsets = offsets;
        this.watermarks = watermarks;
        this.context = context;
        replicas.forEach(replica -> calls.add(new ShardCall(replica, this)));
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
            expect(targets);
            targets.forEach(call -> call.send(request));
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
    public void arrived(ShardCall call, ReadResponse response, boolean last, boolean pressing) {
        arrivals.add(new Arrival(call, response, last));
        if (last ? unanswered.decrementAndGet() == 0 : pressing) {
            context.wake();
        }
    }

    @Override
    public void ended() {
        context.wake();
    }

    @Override
    public void close() {
        calls.forEach(call -> call.close(awaited.contains(call)));
    }

    private Map<RemoteReplica, String> start(@Nullable ReadRequest first, BiConsumer<ShardCall, ReadResponse> sink) {
        started = true;
        expect(calls);
        calls.forEach(call -> call.start(first));
        Optional<Loss> loss = gather(sink);
        if (loss.isPresent()) {
            return Map.of(loss.get().call().replica(), loss.get().reason());
        }
        calls.forEach(call -> watermarks.raiseTo(call.replica()));
        return Map.of();
    }

    private void expect(List<ShardCall> targets) {
        awaited.addAll(targets);
        unanswered.set(targets.size());
    }

    private record Loss(ShardCall call, String reason) {}

    /** Takes responses until all are in, or a call is lost or gives no snapshot. */
    private Optional<Loss> gather(BiConsumer<ShardCall, ReadResponse> sink) {
        while (!awaited.isEmpty()) {
            Arrival arrival = arrivals.poll();
            if (arrival == null) {
                linger();
                context.await(
                        () -> !arrivals.isEmpty() || firstLost() != null,
                        () -> awaited.iterator().next().replica().place());
                ShardCall lost = firstLost();
                if (lost != null && arrivals.isEmpty()) {
                    return Optional.of(new Loss(lost, lost.whyLost()));
                }
                continue;
            }

            context.requireLive(() -> "");
            ShardCall call = arrival.call();
            if (call.isOpen()) {
                sink.accept(call, arrival.response());
            } else {
                Optional<String> problem = call.opened(arrival.response(), offsets);
                if (problem.isPresent()) {
                    return Optional.of(new Loss(call, problem.get()));
                }
            }
            call.consumed(arrival.last());
            if (arrival.last()) {
                awaited.remove(call);
            }
        }
        return Optional.empty();
    }

    /** Stays awake for an answer that comes soon, since waking an idle core can take longer than the shards' work. */
    @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on it: another thread may need this core.
    private void linger() {
        if (LINGERING.compareAndSet(false, true)) {
            for (long start = System.nanoTime(); arrivals.isEmpty() && System.nanoTime() - start < LINGER_NANOS; ) {
                Thread.yield();
            }
            LINGERING.set(false);
        }
    }

    private @Nullable ShardCall firstLost() {
        for (ShardCall call : awaited) {
            if (call.isLost()) {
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
