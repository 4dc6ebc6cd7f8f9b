package io.cubeforest.cluster.node;

import io.cubeforest.cluster.metadata.ClusterMetadataLog;
import io.cubeforest.cluster.metadata.NodeAddress;
import io.cubeforest.cluster.router.ClusterViewProvider;
import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.cluster.shard.Replica;
import io.cubeforest.cluster.shard.ShardGroup;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.service.engine.Limits;
import io.cubeforest.service.engine.ViewProvider;
import io.cubeforest.service.security.Security;
import io.grpc.BindableService;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@code serve} half of a node. It offers the directory's replicas, says where it listens, and routes for all. */
public final class ServingNode implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ServingNode.class);
    private static final long POLL_MILLIS = 100;

    private final NodeDirectory directory;
    private final String topic;
    private final String group;
    private final ClusterMetadataLog metadataLog;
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
            this.metadataLog = ClusterMetadataLog.open(clients, topics, topic);
        }
        this.service = new NodeService(topic, group, this::listReplicas, limits, security);
        this.views = new ClusterViewProvider(
                topic,
                group,
                metadataLog::state,
                address -> security.credentials().channelTo(address).build());
    }

    public ViewProvider views() {
        return views;
    }

    public BindableService service() {
        return service;
    }

    /** Tells the other nodes the address, as soon as ingest has made the directory a node. Until then it only routes. */
    public void announce(String hostAndPort) {
        var unused =
                timer.scheduleWithFixedDelay(() -> announceIfDue(hostAndPort), 0, POLL_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** Turns the routers away, so that the server can drain. */
    public synchronized void leave() {
        timer.shutdown();
        service.leave();
        if (announced != null) {
            metadataLog.withdrawAddress(announced.node());
            announced = null;
        }
    }

    @Override
    public void close() {
        leave();
        views.close();
        service.close();
        metadataLog.close();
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
                metadataLog.post(announced);
            }
        } catch (CubeforestException e) {
            LOG.debug("the node's service reports a directory that cannot be read", e);
        }
    }

    private List<Replica> listReplicas() {
        directory.requireFitFor(topic, group);
        return directory.exists() ? directory.replicas() : List.of();
    }
}
