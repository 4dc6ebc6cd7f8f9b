package io.cubeforest.cluster.shard;

import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.metadata.NodeReport;
import io.cubeforest.cluster.metadata.NodeReport.ShardReport;
import io.cubeforest.cluster.metadata.NodeReport.State;
import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.store.Heartbeat;
import io.cubeforest.store.StoreStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts and stops a node's workers as shards come and go, deletes what is superseded, and reports it all. */
final class ReplicaManager {
    private static final Logger LOG = LoggerFactory.getLogger(ReplicaManager.class);
    private static final long REPORT_NANOS = Duration.ofSeconds(1).toNanos();
    private static final int DETAIL_CHARS_MAX = 1000;

    private final long startedMillis = System.currentTimeMillis();
    private final NodeContext node;
    private final HandoffPolicy handoff;
    private final ErasureSync erasures;
    private final Map<Integer, ShardWorker> workers = new HashMap<>();
    private Set<Integer> owned = Set.of();
    private Map<Integer, State> states = Map.of();
    private List<ShardReport> posted = List.of();
    private @Nullable ClusterState written;
    private long postedNanos = System.nanoTime() - NodeReport.INTERVAL.toNanos();
    private long reportedNanos = System.nanoTime() - REPORT_NANOS;

    /** The operator accepted the gaps of the node's first shards, and not those of any that comes later. */
    private boolean acceptsGaps;

    ReplicaManager(NodeContext node) {
        this.node = node;
        this.acceptsGaps = node.settings().ingest().acceptsGaps();
        this.handoff = new HandoffPolicy(node.id(), node.group());
        this.erasures = new ErasureSync(node);
        erasures.start();
    }

    void adjust(Set<Integer> shards) {
        boolean moved = !shards.equals(owned);
        if (moved) {
            LOG.info("this node now owns the shards {}", new TreeSet<>(shards));
        }
        owned = shards;
        ClusterState cluster = node.clusterState();
        handoff.observe(cluster, owned);
        workers.values().removeIf(ShardWorker::hasStopped);
        owned.forEach(shard -> workers.computeIfAbsent(
                shard, number -> new ShardWorker(node, node.sharding().shard(number), erasures, acceptsGaps)));
        // Replicas never conflict, so a former owner keeps answers fresh until the new one has caught up.
        workers.forEach((shard, worker) -> {
            if (!owned.contains(shard)
                    && (worker.state() != State.READING
                            || handoff.successor(cluster, shard, Instant.now()).isPresent())) {
                worker.stop();
            }
        });
        Map<Integer, State> now = new HashMap<>();
        workers.forEach((shard, worker) -> now.put(shard, worker.state()));
        acceptsGaps &= owned.isEmpty() || owned.stream().anyMatch(shard -> now.get(shard) != State.READING);
        if (moved || !now.equals(states) || System.nanoTime() - reportedNanos >= REPORT_NANOS) {
            states = now;
            reportState(true);
        }
    }

    /** Tells whether every shard has caught up, here or on its owner, and throws what any here is stuck on. */
    boolean areCaughtUp() {
        workers.values()
                .forEach(worker -> worker.failure().ifPresent(failure -> {
                    throw failure;
                }));
        Set<Integer> elsewhere = node.clusterState().reportsOf(node.group()).stream()
                .filter(report -> !report.node().equals(node.id())
                        && report.atMillis() > startedMillis
                        && report.isAlive(Instant.now()))
                .flatMap(report -> report.replicas().stream())
                .filter(replica -> replica.state() == State.READING)
                .map(ShardReport::shard)
                .collect(Collectors.toSet());
        return IntStream.range(0, node.sharding().shards())
                .allMatch(shard ->
                        states.get(shard) == State.READING || (!owned.contains(shard) && elsewhere.contains(shard)));
    }

    /** Commits what each shard holds, and says that the node has stopped. */
    void close() {
        workers.values().forEach(ShardWorker::stop);
        erasures.close();
        try {
            for (ShardWorker worker : workers.values()) {
                worker.awaitEnd();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        workers.clear();
        owned = Set.of();
        reportState(false);
    }

    private void reportState(boolean running) {
        reportedNanos = System.nanoTime();
        Instant now = Instant.now();
        ClusterState cluster = node.clusterState();
        Cube groupCube = node.config().cube();
        Map<Integer, ShardReport> replicas = new TreeMap<>();
        workers.keySet().forEach(shard -> replicas.put(shard, describe(shard, null, "")));
        for (Replica replica : node.directory().replicas()) {
            int shard = replica.shard().number();
            try {
                NodeReport.Stored stored =
                        ReplicaSummary.of(replica.directory()).stored(groupCube, node.topicSet());
                if (!running || !retire(replica, stored, cluster, now)) {
                    replicas.put(shard, describe(shard, stored, ""));
                }
            } catch (CubeforestException e) {
                replicas.putIfAbsent(shard, describe(shard, null, String.valueOf(e.getMessage())));
            }
        }
        List<ShardReport> report = List.copyOf(replicas.values());
        if (!running || !report.equals(posted) || reportedNanos - postedNanos >= NodeReport.INTERVAL.toNanos()) {
            posted = report;
            postedNanos = reportedNanos;
            int shards = node.sharding().shards();
            node.metadataLog()
                    .post(new NodeReport(node.id(), node.group(), shards, running, now.toEpochMilli(), report));
        }
        try {
            dropUnfinished(cluster, now);
            if (!cluster.equals(written)) {
                node.directory().writeClusterState(cluster);
                written = cluster;
            }
            node.directory()
                    .writeGroupStatus(new NodeDirectory.GroupStatus(
                            now.toEpochMilli(), running, cluster.replicaStatuses(node.group(), now)));
        } catch (CubeforestException e) {
            LOG.debug("a disk that fails is reported by the shards", e);
        }
    }

    private boolean retire(Replica replica, NodeReport.Stored stored, ClusterState cluster, Instant now) {
        int shard = replica.shard().number();
        if (workers.containsKey(shard)
                || handoff.successor(cluster, shard, now)
                        .filter(newer -> newer.supersedes(stored))
                        .isEmpty()
                || StoreStatus.of(replica.directory()).isRebuildRunning()
                || !erasures.unannounced(replica.directory()).isEmpty()) {
            return false;
        }
        node.directory().discard(replica.directory());
        LOG.info("{}: deleted the copy here, as its new owner has all of it", replica.shard());
        return true;
    }

    /** Frees what this node had begun of a shard that has since caught up elsewhere. */
    private void dropUnfinished(ClusterState cluster, Instant now) {
        for (ShardReport elsewhere : cluster.owned(node.group(), now)) {
            if (elsewhere.state() == State.READING && !workers.containsKey(elsewhere.shard())) {
                Shard shard = node.sharding().shard(elsewhere.shard());
                node.directory().discard(node.directory().incoming(shard));
                node.directory().discard(node.directory().catchingUp(shard));
            }
        }
    }

    private ShardReport describe(int shard, NodeReport.@Nullable Stored stored, String problem) {
        ShardWorker worker = workers.get(shard);
        if (worker == null) {
            return new ShardReport(shard, false, State.KEPT, problem, stored, Map.of(), 0);
        }
        List<Heartbeat> beats = worker.heartbeats();
        Optional<Heartbeat> beat = beats.stream().findFirst();
        Map<Integer, Long> lags = new HashMap<>();
        beats.forEach(each -> each.lags()
                .forEach((partition, lag) -> lags.put(node.topicSet().number(each.topic(), partition), lag)));
        String detail = worker.failure()
                .map(Throwable::getMessage)
                .or(() -> erasures.detail(shard))
                .or(() -> beat.map(Heartbeat::detail))
                .orElse("");
        return new ShardReport(
                shard,
                owned.contains(shard),
                worker.state(),
                detail.substring(0, Math.min(detail.length(), DETAIL_CHARS_MAX)),
                stored,
                lags,
                beat.map(Heartbeat::eventsPerSecond).orElse(0.0));
    }
}
