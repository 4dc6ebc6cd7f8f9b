package io.cubeforest.cli.serve;

import io.cubeforest.cluster.metadata.ClusterMetadataLog;
import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.metadata.GroupConfig;
import io.cubeforest.cluster.metadata.NodeAddress;
import io.cubeforest.cluster.metadata.NodeReport;
import io.cubeforest.cluster.node.LocalReplicas;
import io.cubeforest.cluster.node.NodeService;
import io.cubeforest.cluster.router.ClusterMembers;
import io.cubeforest.cluster.router.ClusterViewProvider;
import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.cluster.shard.ShardGroup;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.ViewProvider;
import io.cubeforest.service.security.Security;
import io.cubeforest.service.status.Status;
import io.grpc.BindableService;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@code serve} half of a node. It offers the directory's copies, says where it listens, and routes for all. */
public final class ServingNode implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ServingNode.class);
    private static final long LOOK_EVERY_MILLIS = 100;

    private final NodeDirectory directory;
    private final String topic;
    private final String group;
    private final ClusterMetadataLog bulletin;
    private final NodeService service;
    private final ClusterViewProvider views;
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, "announce"));
    private @Nullable NodeAddress announced;

    public ServingNode(
            KafkaClients clients,
            String topic,
            String group,
            NodeDirectory directory,
            Limits limits,
            Security security) {
        ShardGroup.requireGroupName(group);
        directory.requireFitFor(topic, group);
        this.directory = directory;
        this.topic = topic;
        this.group = group;
        try (TopicAdmin topics = clients.topics()) {
            this.bulletin = ClusterMetadataLog.open(clients, topics, topic);
        }
        this.service = new NodeService(topic, this::shelf, limits);
        this.views = new ClusterViewProvider(
                topic,
                group,
                this::roster,
                address -> security.channelTo(address).build());
    }

    public ViewProvider views() {
        return views;
    }

    public BindableService service() {
        return service;
    }

    /** Tells the other nodes the address, as soon as ingest has made the directory a node. Until then it only routes. */
    public void announce(String hostAndPort) {
        var unused = timer.scheduleWithFixedDelay(
                () -> announceIfDue(hostAndPort), 0, LOOK_EVERY_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Turns the routers away, so that the server can drain. */
    public synchronized void leave() {
        timer.shutdown();
        service.leave();
        if (announced != null) {
            bulletin.withdrawAddress(announced.node());
            announced = null;
        }
    }

    @Override
    public void close() {
        leave();
        views.close();
        service.close();
        bulletin.close();
    }

    private synchronized void announceIfDue(String hostAndPort) {
        try {
            long now = System.currentTimeMillis();
            Optional<String> node = directory.identity().map(NodeDirectory.Identity::node);
            if (node.isPresent()
                    && !timer.isShutdown()
                    && (announced == null
                            || !announced.node().equals(node.get())
                            || Math.abs(now - announced.atMillis()) >= NodeAddress.INTERVAL.toMillis())) {
                announced = new NodeAddress(node.get(), hostAndPort, now);
                bulletin.post(announced);
            }
        } catch (CubeforestException e) {
            LOG.debug("the node's service reports a directory that cannot be read", e);
        }
    }

    private LocalReplicas shelf() {
        directory.requireFitFor(topic, group);
        return directory.exists()
                ? new LocalReplicas(
                        group,
                        directory.copies().stream()
                                .map(copy -> new LocalReplicas.Copy(
                                        copy.shard().number(), copy.shard().of(), copy.directory()))
                                .toList())
                : LocalReplicas.EMPTY;
    }

    private ClusterMembers roster() {
        ClusterState board = bulletin.board();
        Instant now = Instant.now();
        List<NodeReport.Copy> owned = board.owned(group, now);
        Map<Integer, Long> lags = new HashMap<>();
        owned.forEach(copy -> lags.putAll(copy.lags()));
        return new ClusterMembers(
                board.charter(group)
                        .map(charter -> new ClusterMembers.Group(charter.shards(), charter.cubeFile()))
                        .orElse(null),
                board.addressesFor(group),
                board.holdings(group, now).stream().map(ServingNode::shown).toList(),
                ingest(board, owned),
                lags);
    }

    private Status.@Nullable Ingest ingest(ClusterState board, List<NodeReport.Copy> owned) {
        if (owned.isEmpty()) {
            return null;
        }
        long behind = board.charter(group).map(GroupConfig::shards).orElse(0)
                - owned.stream()
                        .filter(copy -> copy.state() == NodeReport.State.READING)
                        .count();
        return new Status.Ingest(
                behind == 0 ? "reading" : "waiting",
                behind == 0 ? "" : "shards that have no owner, or have yet to catch up: " + behind,
                Instant.ofEpochMilli(board.reportsOf(group).stream()
                        .mapToLong(NodeReport::atMillis)
                        .max()
                        .orElse(0)),
                owned.stream().mapToDouble(NodeReport.Copy::eventsPerSecond).sum(),
                owned.stream().mapToLong(copy -> copy.lag().orElse(0)).sum());
    }

    private static Status.Shard shown(ClusterState.Holding holding) {
        String why = holding.detail()
                .lines()
                .findFirst()
                .map(line -> " (" + line.replaceFirst(":$", "") + ")")
                .orElse("");
        return new Status.Shard(holding.shard(), holding.node(), holding.lag(), holding.state() + why);
    }
}
