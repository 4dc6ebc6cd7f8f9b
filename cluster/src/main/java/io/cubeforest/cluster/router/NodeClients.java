package io.cubeforest.cluster.router;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.schemas.node.v1.CopyState;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.ViewLostException;
import io.cubeforest.service.engine.WorkerPools;
import io.grpc.ManagedChannel;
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

/** Follows every node on the roster, and chooses among their copies. */
final class NodeClients implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(NodeClients.class);
    private static final long LOOK_EVERY_MILLIS = 100;
    private static final int NAMED_MAX = 3;

    private final String topic;
    private final String group;
    private final Supplier<ClusterMembers> source;
    private final Function<String, ManagedChannel> dialer;
    private final Runnable changed;
    private final SchemaCompatibility meanings = new SchemaCompatibility();
    private final Set<CopyState.Gap> homeGaps = ConcurrentHashMap.newKeySet();
    private final Map<String, NodeClient> peers = new ConcurrentHashMap<>();
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(WorkerPools.daemons("router-peers"));
    private volatile ClusterMembers roster = new ClusterMembers(null, Set.of(), List.of(), null, Map.of());
    private volatile ReplicaSelection.@Nullable Home home;
    private final Set<String> reported = new HashSet<>();

    NodeClients(
            String topic,
            String group,
            Supplier<ClusterMembers> source,
            Function<String, ManagedChannel> dialer,
            Runnable changed) {
        this.topic = topic;
        this.group = group;
        this.source = source;
        this.dialer = dialer;
        this.changed = changed;
        var unused =
                timer.scheduleWithFixedDelay(() -> guarded(this::look), 0, LOOK_EVERY_MILLIS, TimeUnit.MILLISECONDS);
    }

    ClusterMembers roster() {
        return roster;
    }

    /** Returns the cube of the router's group, or fails as unavailable if that has not been founded. */
    Cube homeCube() {
        ReplicaSelection.Home known = home;
        if (known == null) {
            throw unavailable(new ReplicaSelection.Missing(List.of(), List.of(), List.of()), List.of());
        }
        return known.cube().cube();
    }

    List<RemoteReplica> copies(Predicate<RemoteReplica> usable) {
        List<RemoteReplica> copies = new ArrayList<>();
        peers.values().forEach(peer -> peer.copies().stream().filter(usable).forEach(copies::add));
        return copies;
    }

    ReplicaSelection choose(Predicate<RemoteReplica> usable, List<Offset> offsets) {
        ReplicaSelection.Home known = home;
        return known == null
                ? new ReplicaSelection.Missing(List.of(), List.of(), List.of())
                : ReplicaSelection.among(copies(usable.and(this::lacksOnlyWhatHomeDoes)), known, offsets);
    }

    /** A loss that another group's operator accepted would lower this group's totals, with nothing to show it. */
    private boolean lacksOnlyWhatHomeDoes(RemoteReplica copy) {
        return copy.group().equals(group) || homeGaps.containsAll(copy.state().getGapsList());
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
            } else if (!copies(copy -> copy.isLive()
                                    && copy.shard() == shard
                                    && copy.group().equals(group))
                            .isEmpty()
                    && failures.isEmpty()) {
                reasons.add("the copies of shard %d are behind an earlier answer".formatted(shard));
            }
            roster.shards().stream()
                    .filter(copy -> copy.shard() == shard)
                    .forEach(copy -> reasons.add("shard %d%s: %s"
                            .formatted(shard, copy.node() == null ? "" : " on " + copy.node(), copy.state())));
        }
        peers.values().stream()
                .flatMap(peer -> peer.trouble().stream())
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
        peers.values().forEach(NodeClient::close);
    }

    private synchronized void look() {
        if (timer.isShutdown()) {
            return;
        }
        ClusterMembers now = source.get();
        ClusterMembers.Group founded = now.group();
        if (founded != null && !founded.equals(roster.group())) {
            home = new ReplicaSelection.Home(
                    group, founded.shards(), meanings.of(CubeFile.parse(founded.cubeFile(), "the group's cube")));
            changed.run();
        }
        roster = now;
        copies(copy -> copy.group().equals(group))
                .forEach(copy -> homeGaps.addAll(copy.state().getGapsList()));
        for (NodeClient peer : List.copyOf(peers.values())) {
            if (!now.addresses().contains(peer.address())) {
                peers.remove(peer.address());
                peer.close();
            }
        }
        for (String address : now.addresses()) {
            guarded(() -> peers.computeIfAbsent(
                            address, unused -> new NodeClient(address, topic, dialer, meanings, changed))
                    .keepFollowing());
        }
    }

    /** One bad announcement must not end the timer, or hide the other nodes. */
    private void guarded(Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            if (reported.add(String.valueOf(e.getMessage()))) {
                LOG.warn("cannot follow a node: {}", e.getMessage());
            }
        }
    }
}
