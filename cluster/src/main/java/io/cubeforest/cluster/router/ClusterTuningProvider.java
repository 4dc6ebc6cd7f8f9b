package io.cubeforest.cluster.router;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.schemas.node.v1.NodeServiceGrpc;
import io.cubeforest.schemas.node.v1.RecordedWorkload;
import io.cubeforest.schemas.node.v1.TuneCopyRequest;
import io.cubeforest.schemas.node.v1.TuneCopyResponse;
import io.cubeforest.service.tuning.TuningCodec;
import io.cubeforest.service.tuning.TuningProvider;
import io.cubeforest.service.tuning.TuningReport;
import io.cubeforest.service.tuning.TuningRequest;
import io.cubeforest.tuning.Question;
import io.cubeforest.tuning.Workload;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Tunes each shard of the router's group, from its own events and for the questions of the whole cluster. */
record ClusterTuningProvider(String group, NodeClients nodes) implements TuningProvider {
    private static final long WORKLOAD_TIMEOUT_SECONDS = 5;
    private static final long POLL_MILLIS = 50;

    /** A query reads one replica of every shard. So a shard's replicas add up, and the shards repeat each other. */
    @Override
    public Workload workload() {
        int shards = requireEveryShard().get(0).state().getShards();
        Map<RemoteReplica, Future<RecordedWorkload>> calls = new LinkedHashMap<>();
        for (RemoteReplica replica : nodes.replicas(replica -> replica.isLive()
                && replica.state().getShards() == shards
                && !replica.node().isQuiet())) {
            calls.put(
                    replica,
                    stub(replica)
                            .withDeadlineAfter(WORKLOAD_TIMEOUT_SECONDS, TimeUnit.SECONDS)
                            .getWorkload(replica.copyName()));
        }
        Map<Integer, Workload> byShard = new HashMap<>();
        calls.forEach((replica, call) ->
                byShard.merge(replica.shard(), TuningCodec.decode(await(replica, call, () -> {})), Workload::plus));
        Map<String, Question> byShape = new HashMap<>();
        byShard.values().stream()
                .flatMap(workload -> workload.questions().stream())
                .forEach(question -> byShape.merge(question.shape(), question, ClusterTuningProvider::sideBySide));
        return new Workload(byShape.values());
    }

    @Override
    public TuningReport tune(TuningRequest request, Runnable checkpoint) {
        Workload workload = workload();
        TuneCopyRequest.Builder message = TuneCopyRequest.newBuilder()
                .setTune(TuningCodec.encode(request))
                .setWorkload(TuningCodec.encode(workload));
        Map<RemoteReplica, Future<TuneCopyResponse>> calls = new LinkedHashMap<>();
        try {
            for (RemoteReplica replica : requireEveryShard()) {
                calls.put(
                        replica,
                        stub(replica)
                                .tuneCopy(message.setCopy(replica.copyName()).build()));
            }
            List<TuningReport> reports = new ArrayList<>();
            calls.forEach((replica, call) -> reports.add(report(replica, await(replica, call, checkpoint))));
            return TuningReport.ofShards(workload, reports);
        } finally {
            calls.values().forEach(call -> call.cancel(true));
        }
    }

    /** Another group's replicas may answer for this one, but are not its to change. */
    private List<RemoteReplica> requireEveryShard() {
        ReplicaSelection selection =
                nodes.select(replica -> replica.isLive() && replica.group().equals(group), List.of());
        if (selection instanceof ReplicaSelection.Missing missing) {
            throw nodes.unavailable(missing, List.of());
        }
        return ((ReplicaSelection.Complete) selection).replicas();
    }

    private static Question sideBySide(Question one, Question other) {
        double count = Math.max(one.count(), other.count());
        return new Question(
                one.groupBy(),
                one.filters(),
                one.needsEvents(),
                count,
                count * Math.max(one.meanMicros(), other.meanMicros()));
    }

    private static TuningReport report(RemoteReplica replica, TuneCopyResponse response) {
        if (response.hasFailure()) {
            throw new CubeforestException(
                    Kind.valueOf(response.getFailure().getKind()),
                    replica.place() + ": " + response.getFailure().getMessage());
        }
        return TuningCodec.decode(response.getReport());
    }

    private static NodeServiceGrpc.NodeServiceFutureStub stub(RemoteReplica replica) {
        return NodeServiceGrpc.newFutureStub(replica.node().stub().getChannel());
    }

    private static <T> T await(RemoteReplica replica, Future<T> call, Runnable checkpoint) {
        while (true) {
            try {
                return call.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
            } catch (TimeoutException notYet) {
                checkpoint.run();
            } catch (ExecutionException e) {
                Status status = Status.fromThrowable(e);
                throw new CubeforestException(
                        Kind.UNAVAILABLE,
                        status.getCode() == Status.Code.UNIMPLEMENTED
                                ? replica.place() + " is served by a release that cannot tune"
                                : replica.place() + " is unavailable: " + status.getDescription(),
                        e);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new CubeforestException(Kind.CANCELLED, "the tuning was stopped", e);
            }
        }
    }
}
