package io.cubeforest.cluster.shard;

import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.metadata.NodeReport;
import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.store.Heartbeat;
import io.cubeforest.store.StoreStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts and stops a node's keepers as shards come and go, deletes what is superseded, and reports it all. */
final class ReplicaManager {
    private static final Logger LOG = LoggerFactory.getLogger(ReplicaManager.class);
    private static final long SURVEY_NANOS = Duration.ofSeconds(1).toNanos();
    private static final int DETAIL_CHARS_MAX = 1000;

    private final long startedMillis = System.currentTimeMillis();
    private final NodeContext node;
    private final HandoffPolicy succession;
    private final Map<Integer, ShardWorker> keepers = new HashMap<>();
    private final Set<Integer> stopping = new HashSet<>();
    private Set<Integer> owned = Set.of();
    private Map<Integer, NodeReport.State> states = Map.of();
    private List<NodeReport.Copy> posted = List.of();
    private long postedNanos = System.nanoTime() - NodeReport.INTERVAL.toNanos();
    private long surveyedNanos = System.nanoTime() - SURVEY_NANOS;

    /** The operator accepted the gaps of the node's first shards, and not those of any that comes later. */
    private boolean acceptsGaps;

    ReplicaManager(NodeContext node) {
        this.node = node;
        this.acceptsGaps = node.settings().ingest().acceptsGaps();
        this.succession = new HandoffPolicy(node.id(), node.sharding().group());
    }

    void adjust(Set<Integer> shards) {
        boolean moved = !shards.equals(owned);
        if (moved) {
            LOG.info("this node now owns the shards {}", new TreeSet<>(shards));
        }
        owned = shards;
        ClusterState board = node.bulletin().board();
        succession.observe(board, owned);
        for (int shard : List.copyOf(stopping)) {
            if (Objects.requireNonNull(keepers.get(shard)).hasEnded()) {
                keepers.remove(shard);
                stopping.remove(shard);
            }
        }
        owned.forEach(shard -> keepers.computeIfAbsent(
                shard, number -> new ShardWorker(node, node.sharding().shard(number), acceptsGaps)));
        // Copies never conflict, so a former owner keeps answers fresh until the new one has caught up.
        keepers.forEach((shard, keeper) -> {
            if (!owned.contains(shard)
                    && (keeper.state() != NodeReport.State.READING
                            || succession.successor(board, shard, Instant.now()).isPresent())) {
                keeper.stop();
                stopping.add(shard);
            }
        });
        Map<Integer, NodeReport.State> now = new HashMap<>();
        keepers.forEach((shard, keeper) -> now.put(shard, keeper.state()));
        acceptsGaps &= owned.isEmpty() || owned.stream().anyMatch(shard -> now.get(shard) != NodeReport.State.READING);
        if (moved || !now.equals(states) || System.nanoTime() - surveyedNanos >= SURVEY_NANOS) {
            states = now;
            survey(true);
        }
    }

    /** Tells whether every shard has caught up, here or on its owner, and throws what any here is stuck on. */
    boolean areCaughtUp() {
        keepers.values()
                .forEach(keeper -> keeper.failure().ifPresent(failure -> {
                    throw failure;
                }));
        Set<Integer> elsewhere = node
                .bulletin()
                .board()
                .reportsOf(node.sharding().group())
                .stream()
                .filter(report -> !report.node().equals(node.id())
                        && report.atMillis() > startedMillis
                        && report.isAlive(Instant.now()))
                .flatMap(report -> report.copies().stream())
                .filter(copy -> copy.state() == NodeReport.State.READING)
                .map(NodeReport.Copy::shard)
                .collect(Collectors.toSet());
        return IntStream.range(0, node.sharding().shards())
                .allMatch(shard -> states.get(shard) == NodeReport.State.READING
                        || (!owned.contains(shard) && elsewhere.contains(shard)));
    }

    /** Commits what each shard holds, and says that the node has stopped. */
    void close() {
        keepers.values().forEach(ShardWorker::stop);
        try {
            for (ShardWorker keeper : keepers.values()) {
                keeper.awaitEnd();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        keepers.clear();
        owned = Set.of();
        survey(false);
    }

    private void survey(boolean running) {
        surveyedNanos = System.nanoTime();
        Instant now = Instant.now();
        ClusterState board = node.bulletin().board();
        Cube groupCube = node.charter().cube();
        Map<Integer, NodeReport.Copy> copies = new TreeMap<>();
        keepers.keySet().forEach(shard -> copies.put(shard, describe(shard, null, "")));
        for (Replica copy : node.directory().copies()) {
            int shard = copy.shard().number();
            try {
                NodeReport.Stored stored = ReplicaSummary.of(copy.directory()).stored(groupCube);
                if (!running || !retire(copy, stored, board, now)) {
                    copies.put(shard, describe(shard, stored, ""));
                }
            } catch (CubeforestException e) {
                copies.putIfAbsent(shard, describe(shard, null, String.valueOf(e.getMessage())));
            }
        }
        List<NodeReport.Copy> report = List.copyOf(copies.values());
        if (!running || !report.equals(posted) || surveyedNanos - postedNanos >= NodeReport.INTERVAL.toNanos()) {
            posted = report;
            postedNanos = surveyedNanos;
            node.bulletin()
                    .post(new NodeReport(
                            node.id(),
                            node.sharding().group(),
                            node.sharding().shards(),
                            running,
                            now.toEpochMilli(),
                            report));
        }
        try {
            dropUnfinished(board, now);
            node.directory()
                    .note(new NodeDirectory.Seen(
                            now.toEpochMilli(),
                            running,
                            board.holdings(node.sharding().group(), now)));
        } catch (CubeforestException e) {
            LOG.debug("a disk that fails is reported by the shards", e);
        }
    }

    private boolean retire(Replica copy, NodeReport.Stored stored, ClusterState board, Instant now) {
        int shard = copy.shard().number();
        if (keepers.containsKey(shard)
                || succession
                        .successor(board, shard, now)
                        .filter(newer -> newer.supersedes(stored))
                        .isEmpty()
                || StoreStatus.of(copy.directory()).isRebuildRunning()) {
            return false;
        }
        node.directory().discard(copy.directory());
        LOG.info("{}: deleted the copy here, as its new owner has all of it", copy.shard());
        return true;
    }

    /** Frees what this node had begun of a shard that has since caught up elsewhere. */
    private void dropUnfinished(ClusterState board, Instant now) {
        for (NodeReport.Copy elsewhere : board.owned(node.sharding().group(), now)) {
            if (elsewhere.state() == NodeReport.State.READING && !keepers.containsKey(elsewhere.shard())) {
                Shard shard = node.sharding().shard(elsewhere.shard());
                node.directory().discard(node.directory().incoming(shard));
                node.directory().discard(node.directory().catchingUp(shard));
            }
        }
    }

    private NodeReport.Copy describe(int shard, NodeReport.@Nullable Stored stored, String problem) {
        ShardWorker keeper = keepers.get(shard);
        if (keeper == null) {
            return new NodeReport.Copy(shard, false, NodeReport.State.KEPT, problem, stored, Map.of(), 0);
        }
        Optional<Heartbeat> beat = keeper.heartbeat();
        String detail = keeper.failure()
                .map(Throwable::getMessage)
                .or(() -> beat.map(Heartbeat::detail))
                .orElse("");
        return new NodeReport.Copy(
                shard,
                owned.contains(shard),
                keeper.state(),
                detail.substring(0, Math.min(detail.length(), DETAIL_CHARS_MAX)),
                stored,
                beat.map(Heartbeat::lags).orElse(Map.of()),
                beat.map(Heartbeat::eventsPerSecond).orElse(0.0));
    }
}
