package io.cubeforest.cluster.router;

import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.metadata.GroupConfig;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.schemas.node.v1.CopyState;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.ViewLostException;
import io.cubeforest.service.engine.WorkerPools;
import io.grpc.ManagedChannel;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows every announced node, and chooses among their replicas by what each node itself says it holds. */
final class NodeClients implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(NodeClients.class);
    private static final long POLL_MILLIS = 100;
    private static final int NAMED_MAX = 3;
    private static final ReplicaSelection.Missing NO_GROUP =
            new ReplicaSelection.Missing(List.of(), List.of(), List.of());

    private final String topic;
    private final String group;
    private final Supplier<ClusterState> source;
    private final Function<String, ManagedChannel> channelFactory;
    private final Runnable changed;
    private final SchemaCompatibility schemas = new SchemaCompatibility();
    private final Set<CopyState.Gap> ownGaps = ConcurrentHashMap.newKeySet();
    private final Map<String, NodeClient> nodes = new ConcurrentHashMap<>();
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(WorkerPools.daemons("router-peers"));
    private @Nullable GroupConfig config;
    private volatile ReplicaSelection.@Nullable OwnGroup ownGroup;
    private final Set<String> reported = new HashSet<>();

    NodeClients(
            String topic,
            String group,
            Supplier<ClusterState> source,
            Function<String, ManagedChannel> channelFactory,
            Runnable changed) {
        this.topic = topic;
        this.group = group;
        this.source = source;
        this.channelFactory = channelFactory;
        this.changed = changed;
        var unused =
                timer.scheduleWithFixedDelay(() -> logFailures(this::refresh), 0, POLL_MILLIS, TimeUnit.MILLISECONDS);
    }

    ClusterState clusterState() {
        return source.get();
    }

    /** Returns the cube of the router's group, or fails as unavailable if that has not been created. */
    Cube groupCube() {
        ReplicaSelection.OwnGroup known = ownGroup;
        if (known == null) {
            throw unavailable(NO_GROUP, List.of());
        }
        return known.cube().cube();
    }

    List<RemoteReplica> replicas(Predicate<RemoteReplica> usable) {
        List<RemoteReplica> replicas = new ArrayList<>();
        nodes.values().forEach(node -> node.replicas().stream().filter(usable).forEach(replicas::add));
        return replicas;
    }

    ReplicaSelection select(Predicate<RemoteReplica> usable, List<Offset> offsets) {
        ReplicaSelection.OwnGroup known = ownGroup;
        return known == null
                ? NO_GROUP
                : ReplicaSelection.among(replicas(usable.and(this::hasOnlyOwnGaps)), known, offsets);
    }

    /** A loss that another group's operator accepted would lower this group's totals, with nothing to show it. */
    private boolean hasOnlyOwnGaps(RemoteReplica replica) {
        return replica.group().equals(group)
                || ownGaps.containsAll(replica.state().getGapsList());
    }

    /** Names the shards that cannot be had, with all that is known of why. */
    CubeforestException unavailable(ReplicaSelection.Missing missing, Collection<String> failures) {
        if (missing.shards().isEmpty()) {
            return new ViewLostException(
                    "the group '%s' has no shards of '%s' yet; start 'ingest --shards S --group %s'"
                            .formatted(group, topic, group));
        }
        Set<String> reasons = new LinkedHashSet<>(failures);
        for (int shard :
                missing.shards().subList(0, Math.min(NAMED_MAX, missing.shards().size()))) {
            if (missing.otherCube().contains(shard)) {
                reasons.add("shard %d has yet to be rebuilt with the group's cube".formatted(shard));
            } else if (!replicas(replica -> replica.isLive()
                                    && replica.shard() == shard
                                    && replica.group().equals(group))
                            .isEmpty()
                    && failures.isEmpty()) {
                reasons.add("the copies of shard %d are behind an earlier answer".formatted(shard));
            }
            clusterState().replicaStatuses(group, Instant.now()).stream()
                    .map(ClusterStatusProvider::summary)
                    .filter(replica -> replica.shard() == shard)
                    .forEach(replica -> reasons.add("shard %d%s: %s"
                            .formatted(shard, replica.node() == null ? "" : " on " + replica.node(), replica.state())));
        }
        nodes.values().stream()
                .flatMap(node -> node.problem().stream())
                .limit(NAMED_MAX)
                .forEach(reasons::add);
        return new ViewLostException("no complete copy of %s can be reached%s"
                .formatted(
                        missing.shards().stream().map(shard -> "shard " + shard).collect(Collectors.joining(", ")),
                        reasons.stream().map(reason -> "; " + reason).collect(Collectors.joining())));
    }

    @Override
    public synchronized void close() {
        timer.shutdown();
        nodes.values().forEach(NodeClient::close);
    }

    private synchronized void refresh() {
        if (timer.isShutdown()) {
            return;
        }
        ClusterState now = clusterState();
        GroupConfig current = now.config(group).orElse(null);
        if (current != null && !current.equals(config)) {
            ownGroup = new ReplicaSelection.OwnGroup(
                    group, current.shards(), schemas.of(CubeFile.parse(current.cubeFile(), "the group's cube")));
            changed.run();
        }
        config = current;
        Set<String> addresses = now.addressesFor(group);
        replicas(replica -> replica.group().equals(group))
                .forEach(replica -> ownGaps.addAll(replica.state().getGapsList()));
        for (NodeClient node : List.copyOf(nodes.values())) {
            node.endIdleStreams();
            if (!addresses.contains(node.address())) {
                nodes.remove(node.address());
                node.close();
            }
        }
        for (String address : addresses) {
            logFailures(() -> nodes.computeIfAbsent(
                            address, unused -> new NodeClient(address, topic, channelFactory, schemas, changed))
                    .ensureSubscribed());
        }
    }

    /** One bad announcement must not end the timer, or hide the other nodes. */
    private void logFailures(Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            if (reported.add(String.valueOf(e.getMessage()))) {
                LOG.warn("cannot follow a node: {}", e.getMessage());
            }
        }
    }
}
