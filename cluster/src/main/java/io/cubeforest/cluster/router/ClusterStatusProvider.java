package io.cubeforest.cluster.router;

import io.cubeforest.cube.Cube;
import io.cubeforest.progress.Gap;
import io.cubeforest.schemas.node.v1.CopyName;
import io.cubeforest.schemas.node.v1.CopyState;
import io.cubeforest.schemas.node.v1.NodeServiceGrpc;
import io.cubeforest.schemas.node.v1.Sizes;
import io.cubeforest.service.engine.SnapshotVersion;
import io.cubeforest.service.engine.ViewLostException;
import io.cubeforest.service.status.ForestSizes;
import io.cubeforest.service.status.Status;
import io.cubeforest.service.status.StatusProvider;
import io.cubeforest.template.Template;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reports on the copies that a query would use. While a shard is missing, the sums are of the others. */
record ClusterStatusProvider(String topic, NodeClients peers) implements StatusProvider {
    private static final long TIMEOUT_SECONDS = 5;

    @Override
    public Status status() {
        ClusterMembers roster = peers.roster();
        ReplicaSelection choice = peers.choose(copy -> true, List.of());
        Cube cube = peers.homeCube();
        List<RemoteReplica> copies = choice instanceof ReplicaSelection.Missing missing
                ? missing.others()
                : ((ReplicaSelection.Whole) choice).copies();
        List<CopyState> states = copies.stream().map(RemoteReplica::state).toList();
        SnapshotVersion version = ClusterViewProvider.version(topic, copies);
        return new Status(
                new Status.Stored(
                        cube.name(),
                        version.snapshot(),
                        version.committedAt(),
                        states.stream().mapToLong(CopyState::getEvents).sum(),
                        null,
                        states.stream().mapToLong(CopyState::getRejected).sum(),
                        states.stream().mapToLong(CopyState::getTombstones).sum(),
                        states.stream().mapToInt(CopyState::getSegments).sum(),
                        states.stream().mapToLong(CopyState::getBytes).sum(),
                        null),
                roster.ingest(),
                version.offsets().stream()
                        .map(at -> new Status.Partition(
                                topic,
                                at.partition(),
                                at.nextOffset(),
                                roster.lags().get(at.partition()),
                                roster.lags().get(at.partition())))
                        .toList(),
                states.stream()
                        .flatMap(state -> state.getGapsList().stream())
                        .map(gap -> new Gap(
                                topic, gap.getPartition(), gap.getStart(), gap.getEndExclusive(), gap.getReason()))
                        .toList(),
                List.of(),
                List.of(),
                states.stream()
                        .flatMap(state -> state.getWarningsMap().entrySet().stream())
                        .map(warning -> new Status.Warning(warning.getKey(), warning.getValue()))
                        .distinct()
                        .toList(),
                rebuild(copies),
                null,
                roster.shards());
    }

    /** Shows the first shard's template, as the others' differ from it only during a rebuild. */
    @Override
    public ForestSizes forest() {
        ReplicaSelection choice = peers.choose(copy -> true, List.of());
        if (choice instanceof ReplicaSelection.Missing missing) {
            throw peers.unavailable(missing, List.of());
        }
        List<RemoteReplica> copies = ((ReplicaSelection.Whole) choice).copies();
        List<Sizes> sizes = copies.stream().map(ClusterStatusProvider::measure).toList();
        Template template = Template.of(copies.get(0).cube().cube());
        return new ForestSizes(
                template,
                template.nodes().stream()
                        .map(node -> sum(sizes, node.toString()))
                        .toList());
    }

    /** Tells how far a rebuild has come that keeps answers on the cube before it. */
    private static Status.@Nullable Rebuild rebuild(List<RemoteReplica> copies) {
        List<RemoteReplica> switched = copies.stream()
                .flatMap(copy -> Stream.ofNullable(copy.successor()))
                .toList();
        return switched.isEmpty()
                ? null
                : new Status.Rebuild(
                        true,
                        "another cube for every shard",
                        switched.stream()
                                .mapToLong(copy -> copy.state().getEvents())
                                .sum(),
                        switched.size() / (double) copies.size());
    }

    private static ForestSizes.Size sum(List<Sizes> shards, String path) {
        List<Sizes.Size> parts = shards.stream()
                .map(shard -> shard.getByPathOrDefault(path, Sizes.Size.getDefaultInstance()))
                .toList();
        return new ForestSizes.Size(
                parts.stream().mapToLong(Sizes.Size::getEntries).sum(),
                parts.stream().mapToLong(Sizes.Size::getBytes).sum());
    }

    private static Sizes measure(RemoteReplica copy) {
        try {
            return NodeServiceGrpc.newBlockingStub(copy.peer().stub().getChannel())
                    .withDeadlineAfter(TIMEOUT_SECONDS, TimeUnit.SECONDS)
                    .measure(CopyName.newBuilder()
                            .setName(copy.state().getName())
                            .build());
        } catch (StatusRuntimeException e) {
            throw new ViewLostException("shard %d is unavailable: %s".formatted(copy.shard(), e.getMessage()));
        }
    }
}
