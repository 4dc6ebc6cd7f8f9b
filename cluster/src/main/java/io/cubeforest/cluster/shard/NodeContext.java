package io.cubeforest.cluster.shard;

import io.cubeforest.cluster.metadata.ClusterMetadataLog;
import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.metadata.GroupConfig;
import io.cubeforest.cluster.metadata.TopicSet;
import io.cubeforest.cube.Cube;
import io.cubeforest.ingest.consumer.IngestListener;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.TopicAdmin;

/** What all parts of a running node work with. */
record NodeContext(
        String id,
        NodeSettings settings,
        NodeDirectory directory,
        KafkaClients clients,
        TopicAdmin topics,
        ClusterMetadataLog metadataLog,
        IngestListener listener) {
    ShardGroup sharding() {
        return settings.sharding();
    }

    TopicSet topicSet() {
        return sharding().topics();
    }

    String group() {
        return sharding().group();
    }

    ClusterState clusterState() {
        return metadataLog.state();
    }

    GroupConfig config() {
        return clusterState().config(group()).orElseThrow();
    }

    /** Returns this node's cube file, whose spellings count, unless a rebuild has left it behind. */
    Cube cubeFor(Cube stored) {
        return GroupConfigs.differences(stored, settings.cube()).isEmpty() ? settings.cube() : stored;
    }
}
