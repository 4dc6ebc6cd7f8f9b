package io.cubeforest.cluster.router;

import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.metadata.GroupConfig;
import io.cubeforest.cluster.metadata.NodeReport;
import io.cubeforest.cluster.metadata.NodeReport.ShardReport;
import io.cubeforest.cluster.metadata.TopicSet;
import io.cubeforest.cube.Cube;
import io.cubeforest.progress.ChangeCounts;
import io.cubeforest.progress.Gap;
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
import java.time.Instant;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reports on the replicas that a query would use. While a shard is missing, the sums are of the others. */
record ClusterStatusProvider(String topic, String group, NodeClients nodes) implements StatusProvider {
    private static final long TIMEOUT_SECONDS = 5;

    @Override
    public Status status() {
        ClusterState cluster = nodes.clusterState();
        Instant now = Instant.now();
        TopicSet topics = TopicSet.named(topic);
        List<ShardReport> owned = cluster.owned(group, now);
        Map<Integer, Long> lags = new HashMap<>();
        owned.forEach(replica -> lags.putAll(replica.lags()));
        ReplicaSelection selection = nodes.select(replica -> true, List.of());
        Cube cube = nodes.groupCube();
        List<RemoteReplica> replicas = selection instanceof ReplicaSelection.Missing missing
                ? missing.others()
                : ((ReplicaSelection.Complete) selection).replicas();
        List<CopyState> states = replicas.stream().map(RemoteReplica::state).toList();
        SnapshotVersion version = ClusterViewProvider.version(topic, replicas);
        return new Status(
                new Status.Stored(
                        cube.name(),
                        version.snapshot(),
                        version.committedAt(),
                        states.stream().mapToLong(CopyState::getEvents).sum(),
                        null,
                        states.stream().mapToLong(CopyState::getRejected).sum(),
                        states.stream().mapToLong(CopyState::getTombstones).sum(),
                        states.stream().mapToLong(CopyState::getLeftOut).sum(),
                        cube.takesChanges() ? changes(states) : null,
                        states.stream()
                                .map(CopyState::getRetainedSince)
                                .filter(day -> !day.isEmpty())
                                .map(LocalDate::parse)
                                .max(LocalDate::compareTo)
                                .orElse(null),
                        states.stream()
                                .mapToLong(CopyState::getExpiredOnArrival)
                                .sum(),
                        states.stream().mapToInt(CopyState::getSegments).sum(),
                        states.stream().mapToLong(CopyState::getBytes).sum(),
                        cube.keepsEvents()
                                ? states.stream()
                                        .mapToLong(CopyState::getEventBytes)
                                        .sum()
                                : null,
                        null),
                ingest(cluster, owned),
                version.offsets().stream()
                        .map(at -> new Status.Partition(
                                at.topic(),
                                at.partition(),
                                at.nextOffset(),
                                lags.get(topics.number(at.topic(), at.partition())),
                                lags.get(topics.number(at.topic(), at.partition()))))
                        .toList(),
                states.stream()
                        .flatMap(state -> state.getGapsList().stream())
                        .map(gap -> new Gap(
                                gap.getTopic().isEmpty() ? topic : gap.getTopic(),
                                gap.getPartition(),
                                gap.getStart(),
                                gap.getEndExclusive(),
                                gap.getReason()))
                        .toList(),
                List.of(),
                List.of(),
                erasures(states),
                warnings(states),
                rebuild(replicas),
                null,
                cluster.replicaStatuses(group, now).stream()
                        .map(ClusterStatusProvider::summary)
                        .toList());
    }

    /** Shows the first shard's template. The others' differ from it during a rebuild, or if each has planned its own. */
    @Override
    public ForestSizes forest() {
        ReplicaSelection selection = nodes.select(replica -> true, List.of());
        if (selection instanceof ReplicaSelection.Missing missing) {
            throw nodes.unavailable(missing, List.of());
        }
        List<RemoteReplica> replicas = ((ReplicaSelection.Complete) selection).replicas();
        List<Sizes> sizes =
                replicas.stream().map(ClusterStatusProvider::measure).toList();
        Template template = Template.of(replicas.get(0).cube().cube());
        return new ForestSizes(
                template,
                template.nodes().stream()
                        .map(node -> sum(sizes, node.toString()))
                        .toList());
    }

    /** Tells how far a rebuild has come that keeps answers on the cube before it. */
    private static Status.@Nullable Rebuild rebuild(List<RemoteReplica> replicas) {
        List<RemoteReplica> switched = replicas.stream()
                .flatMap(replica -> Stream.ofNullable(replica.successor()))
                .toList();
        return switched.isEmpty()
                ? null
                : new Status.Rebuild(
                        true,
                        "another cube for every shard",
                        switched.stream()
                                .mapToLong(replica -> replica.state().getEvents())
                                .sum(),
                        switched.size() / (double) replicas.size());
    }

    private static ForestSizes.Size sum(List<Sizes> shards, String path) {
        List<Sizes.Size> parts = shards.stream()
                .map(shard -> shard.getByPathOrDefault(path, Sizes.Size.getDefaultInstance()))
                .toList();
        return new ForestSizes.Size(
                parts.stream().mapToLong(Sizes.Size::getEntries).sum(),
                parts.stream().mapToLong(Sizes.Size::getBytes).sum());
    }

    private static Sizes measure(RemoteReplica replica) {
        try {
            return NodeServiceGrpc.newBlockingStub(replica.node().stub().getChannel())
                    .withDeadlineAfter(TIMEOUT_SECONDS, TimeUnit.SECONDS)
                    .measure(replica.copyName());
        } catch (StatusRuntimeException e) {
            throw new ViewLostException("shard %d is unavailable: %s".formatted(replica.shard(), e.getMessage()));
        }
    }

    private Status.@Nullable Ingest ingest(ClusterState cluster, List<ShardReport> owned) {
        if (owned.isEmpty()) {
            return null;
        }
        long behind = cluster.config(group).map(GroupConfig::shards).orElse(0)
                - owned.stream()
                        .filter(replica -> replica.state() == NodeReport.State.READING)
                        .count();
        return new Status.Ingest(
                behind == 0 ? "reading" : "waiting",
                behind == 0 ? "" : "shards that have no owner, or have yet to catch up: " + behind,
                Instant.ofEpochMilli(cluster.reportsOf(group).stream()
                        .mapToLong(NodeReport::atMillis)
                        .max()
                        .orElse(0)),
                owned.stream().mapToDouble(ShardReport::eventsPerSecond).sum(),
                owned.stream().mapToLong(replica -> replica.lag().orElse(0)).sum());
    }

    static Status.Shard summary(ClusterState.ReplicaStatus holding) {
        String why = holding.detail()
                .lines()
                .findFirst()
                .map(line -> " (" + line.replaceFirst(":$", "") + ")")
                .orElse("");
        return new Status.Shard(holding.shard(), holding.node(), holding.lag(), holding.state() + why);
    }

    private static List<Status.Erased> erasures(List<CopyState> states) {
        return states.stream()
                .flatMap(state -> state.getErasuresList().stream())
                .distinct()
                .sorted(Comparator.comparingLong(CopyState.Erasure::getAtMillis))
                .map(erasure -> new Status.Erased(
                        Instant.ofEpochMilli(erasure.getAtMillis()), erasure.getEvents(), erasure.getColumnsList()))
                .toList();
    }

    private static List<Status.Warning> warnings(List<CopyState> states) {
        Set<Status.Warning> warnings = new LinkedHashSet<>();
        states.forEach(state ->
                state.getWarningsMap().forEach((field, text) -> warnings.add(new Status.Warning(field, text))));
        if (states.size() > 1 && changes(states).unmatched() > 0) {
            warnings.add(new Status.Warning(
                    "source.changes",
                    "an old row matched no event in its shard. If the row has changed its Kafka key, another shard still"
                            + " counts it; give the cube a 'source.key'."));
        }
        return List.copyOf(warnings);
    }

    private static ChangeCounts changes(List<CopyState> states) {
        return states.stream()
                .map(CopyState::getChanges)
                .map(of -> new ChangeCounts(
                        of.getRemoved(), of.getUnmatched(), of.getStale(), of.getMoved(), of.getUnknownValues()))
                .reduce(ChangeCounts.NONE, ChangeCounts::plus);
    }
}
