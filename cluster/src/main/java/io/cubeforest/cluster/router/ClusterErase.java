package io.cubeforest.cluster.router;

import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.metadata.NodeReport;
import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.cluster.shard.ShardGroup;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.Position;
import io.cubeforest.query.Condition;
import io.cubeforest.rollup.RollupSource;
import io.cubeforest.schemas.node.v1.CopyState;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.QueryContext;
import io.cubeforest.service.engine.View;
import io.cubeforest.store.Erase;
import io.cubeforest.store.StoreStatus;
import io.grpc.ManagedChannel;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Erases from a whole cluster, through one node's directory. It asks every shard what matches, as a router would, and leaves
 * the record for the node's ingest to announce. So the condition is stored nowhere, and no port takes an order to erase.
 */
public final class ClusterErase implements AutoCloseable {
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration READ_TIMEOUT = Duration.ofHours(1);
    private static final Duration POLL = Duration.ofMillis(100);

    /** Looks at all of the cluster's events, and at the erasure that a condition would make of them. */
    public interface Planner {
        Erasure plan(RollupSource events, Function<Condition, Erasure> erasureOf);
    }

    private final NodeDirectory directory;
    private final String group;
    private final ClusterViewProvider views;

    public ClusterErase(NodeDirectory directory, Function<String, ManagedChannel> channelFactory) {
        ShardGroup sharding = directory.identity().orElseThrow().sharding();
        this.directory = directory;
        this.group = sharding.group();
        this.views = new ClusterViewProvider(sharding.topic(), group, directory::clusterState, channelFactory);
    }

    /** Tells whether a directory is a running node, in a cluster that is served and has shards on other nodes. */
    public static boolean suits(NodeDirectory directory) {
        ClusterState cluster = directory.exists() ? directory.clusterState() : ClusterState.EMPTY;
        if (cluster.addresses().isEmpty()) {
            return false;
        }
        NodeDirectory.Identity node = directory.identity().orElseThrow();
        return running(cluster, node.node())
                .filter(report -> report.replicas().stream()
                                .filter(replica -> replica.owned() && replica.state() == NodeReport.State.READING)
                                .count()
                        < report.shards())
                .isPresent();
    }

    private static Optional<NodeReport> running(ClusterState cluster, String node) {
        return ClusterState.values(cluster.reports())
                .filter(report -> report.node().equals(node) && report.isAlive(Instant.now()))
                .findFirst();
    }

    /** Runs a planner on one snapshot of every shard. Nothing changes. */
    public Erasure plan(Planner planner) {
        long deadline = System.nanoTime() + CONNECT_TIMEOUT.toNanos();
        while (!isWhole() && System.nanoTime() - deadline < 0) {
            LockSupport.parkNanos(POLL.toNanos());
        }
        try (View view = views.covering(List.of(), QueryContext.alone(READ_TIMEOUT))) {
            List<RemoteReplica> replicas = replicas();
            if (replicas.stream()
                            .map(replica -> replica.cube().schemaId())
                            .distinct()
                            .count()
                    > 1) {
                throw new CubeforestException(
                        Kind.CONFLICT,
                        "the shards have different cubes; finish the rebuild on every node, and then erase");
            }
            List<Position> positions = view.version().offsets().stream()
                    .map(at -> new Position(at.topic(), topicId(replicas, at), at.partition(), at.nextOffset(), -1))
                    .toList();
            List<Erasure> earlier = directory.replicas().stream()
                    .limit(1)
                    .flatMap(replica -> StoreStatus.erasures(replica.directory()).stream())
                    .toList();
            return planner.plan(view.source(), where -> Erase.describe(view.source(), where, positions, earlier));
        }
    }

    private static String topicId(List<RemoteReplica> replicas, Offset at) {
        return replicas.stream()
                .flatMap(replica -> replica.position(at.topic(), at.partition()).stream())
                .map(CopyState.Position::getTopicId)
                .findFirst()
                .orElseThrow(() -> new CubeforestException(
                        Kind.UNAVAILABLE,
                        "this group has no copy of partition %d now; try again".formatted(at.partition())));
    }

    /**
     * Has every replica make an erasure, and returns when those that the group serves have. It goes on if this is stopped.
     *
     * @param pending hears of the shards that are waited for, when those change
     */
    public void apply(Erasure erasure, Consumer<Set<Integer>> pending) {
        directory.proposeErasure(erasure);
        Set<Integer> told = Set.of();
        for (long wholeAt = System.nanoTime(); ; LockSupport.parkNanos(POLL.toNanos())) {
            List<RemoteReplica> lacking = replicas().stream()
                    .filter(replica -> lacks(replica, erasure))
                    .toList();
            boolean isWhole = isWhole();
            if (isWhole && lacking.isEmpty()) {
                return;
            } else if (isWhole) {
                wholeAt = System.nanoTime();
            } else if (System.nanoTime() - wholeAt > CONNECT_TIMEOUT.toNanos()) {
                throw unfinished("a shard can no longer be reached");
            }
            lacking.forEach(this::requireWorking);
            Set<Integer> shards =
                    lacking.stream().map(RemoteReplica::shard).collect(Collectors.toCollection(TreeSet::new));
            if (!shards.isEmpty() && !shards.equals(told)) {
                told = shards;
                pending.accept(shards);
            }
        }
    }

    private List<RemoteReplica> replicas() {
        return views.nodes().replicas(this::isOwn);
    }

    private boolean isOwn(RemoteReplica replica) {
        return replica.isLive() && replica.group().equals(group);
    }

    private boolean isWhole() {
        return views.nodes().select(this::isOwn, List.of()) instanceof ReplicaSelection.Complete;
    }

    private static boolean lacks(RemoteReplica replica, Erasure erasure) {
        return replica.state().getPositionsList().stream()
                        .anyMatch(at -> erasure.end(at.getTopic(), at.getTopicId(), at.getPartition()) > 0)
                && replica.state().getErasuresList().stream()
                        .noneMatch(made -> made.getId().equals(erasure.id().toString()));
    }

    private void requireWorking(RemoteReplica replica) {
        ClusterState cluster = directory.clusterState();
        NodeReport report = ClusterState.values(cluster.addresses())
                .filter(address -> address.hostAndPort().equals(replica.node().address()))
                .findFirst()
                .flatMap(address -> running(cluster, address.node()))
                .orElseThrow(
                        () -> unfinished(replica.place() + " has no ingest that runs, or this node's has stopped"));
        report.reportOn(replica.shard())
                .map(NodeReport.ShardReport::detail)
                .filter(detail -> detail.startsWith(NodeReport.ERASURE_FAILED))
                .ifPresent(detail -> {
                    throw unfinished(replica.place() + " " + detail);
                });
    }

    private static CubeforestException unfinished(String cause) {
        return new CubeforestException(
                Kind.UNAVAILABLE,
                "the erasure is recorded but not finished: %s. Each copy makes it as soon as it can.".formatted(cause));
    }

    @Override
    public void close() {
        views.close();
    }
}
