package io.cubeforest.cluster.shard;

import io.cubeforest.cluster.metadata.ClusterMetadataLog;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.time.Duration;
import java.time.Instant;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's ingest process. {@link #run} is called once; any thread may stop it. */
public final class ShardedIngest {
    private static final Logger LOG = LoggerFactory.getLogger(ShardedIngest.class);
    private static final Duration POLL = Duration.ofMillis(100);

    private final KafkaClients clients;
    private final NodeDirectory directory;
    private final NodeSettings settings;
    private final IngestListener listener;
    private volatile boolean stopped;

    /** The listener hears the commits of all shards, from their several threads. */
    public ShardedIngest(
            KafkaClients clients, NodeDirectory directory, NodeSettings settings, IngestListener listener) {
        this.clients = clients;
        this.directory = directory;
        this.settings = settings;
        this.listener = listener;
    }

    /** Keeps shards until stopped, or until they have caught up if that was asked for. Returns whether it was the latter. */
    public boolean run() {
        ShardGroup sharding = settings.sharding();
        GroupConfigs.requireShardable(settings.cube());
        directory.requireFitFor(sharding.topic(), sharding.group());
        try (TopicAdmin topics = clients.topics()) {
            if (settings.untilCaughtUp()) {
                GroupTopics.require(topics, sharding.topics());
            }
            try (FileChannel lock = directory.lock();
                    ClusterMetadataLog metadataLog = ClusterMetadataLog.open(clients, topics, sharding.topic())) {
                directory.takeProposedCube(cube -> GroupConfigs.amend(metadataLog, sharding.group(), cube));
                GroupConfigs.agree(metadataLog, clients, topics, sharding, settings.cube());
                metadataLog.forgetDeparted(Instant.now());
                return runShards(new NodeContext(
                        directory.register(sharding), settings, directory, clients, topics, metadataLog, listener));
            }
        } catch (IOException e) {
            throw new CubeforestException(Kind.IO, "cannot unlock " + directory.path() + ": " + e, e);
        }
    }

    /** Makes {@link #run} commit what it holds, leave the group and return. */
    public void stop() {
        stopped = true;
    }

    private boolean runShards(NodeContext node) {
        try (GroupMembership membership = new GroupMembership(clients, node.topics(), node.sharding())) {
            ReplicaManager replicas = new ReplicaManager(node);
            try {
                listener.ready();
                while (!stopped) {
                    adoptRebuiltCube(node);
                    replicas.adjust(membership.poll(POLL));
                    if (settings.untilCaughtUp() && replicas.areCaughtUp()) {
                        return true;
                    }
                }
                return false;
            } finally {
                replicas.close();
            }
        }
    }

    private void adoptRebuiltCube(NodeContext node) {
        try {
            directory.takeProposedCube(cube -> GroupConfigs.amend(node.metadataLog(), node.group(), cube));
        } catch (CubeforestException e) {
            if (e.kind() != Kind.UNAVAILABLE) {
                throw e;
            }
            LOG.warn("the group has yet to hear of the rebuilt cube: {}", e.getMessage());
        }
    }
}
