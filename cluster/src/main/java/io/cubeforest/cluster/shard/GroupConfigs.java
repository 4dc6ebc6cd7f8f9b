package io.cubeforest.cluster.shard;

import io.cubeforest.cluster.metadata.ClusterMetadataLog;
import io.cubeforest.cluster.metadata.ClusterState;
import io.cubeforest.cluster.metadata.GroupConfig;
import io.cubeforest.cluster.metadata.PartitionCount;
import io.cubeforest.cluster.metadata.TopicSet;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.template.Template;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Creates a group, and holds later nodes to what it was created with. */
final class GroupConfigs {
    private static final Logger LOG = LoggerFactory.getLogger(GroupConfigs.class);

    private GroupConfigs() {}

    /** Refuses a cube that would not give every shard the same template, unless it has the events to scan for any roll-up. */
    static void requireShardable(Cube cube) {
        if (!cube.forest().isUnplanned()) {
            Template.of(cube);
        } else if (!cube.keepsEvents()) {
            throw CubeforestException.invalid(
                    cube.forest().maxSearchCost().isPresent()
                            ? "with 'max_search_cost' each shard would plan a forest of its own; write one into the cube file with 'cubeforest plan'"
                            : "with 'leaf_events' each shard would plan a forest of its own; copy the one that 'plan --store' shows into the cube file");
        }
    }

    /** Refuses topics in which a row's next change may be in another shard than its stored events. */
    static void requireStablePartitions(ClusterMetadataLog metadataLog, int shards, Cube cube, List<Topic> topics) {
        if (shards == 1 || !cube.takesChanges() || !cube.keepsEvents()) {
            return;
        }
        if (cube.source().topicsShareKeys()
                && topics.stream().map(Topic::partitionCount).distinct().count() > 1) {
            throw CubeforestException.invalid(
                    "the topics share their keys but not their count of partitions, so two shards "
                            + "would each count a row. If each topic has keys of its own, add $topic to 'source.key', and start a new group");
        }
        for (Topic topic : topics) {
            int first = metadataLog.leastCount(new PartitionCount(topic.name(), topic.id(), topic.partitionCount()));
            if (first != topic.partitionCount()) {
                throw new CubeforestException(
                        CubeforestException.Kind.CONFLICT,
                        ("the topic '%s' has gone from %d partitions to %d, so rows move to other shards, which would each count them.\n"
                                        + "Start a new group on a new topic, and send every row to it, as a new snapshot does.")
                                .formatted(topic.name(), first, topic.partitionCount()));
            }
        }
    }

    /**
     * Unlike a single store's, these include retention: a shard that moved between two would lack days unnoticed. A forest
     * that is left to each shard differs from none.
     */
    static List<String> differences(Cube agreed, Cube other) {
        List<String> lines = new ArrayList<>(CubeFile.differences(agreed, unplannedLike(agreed, other)));
        if (!agreed.retentionDays().equals(other.retentionDays())) {
            agreed.retentionDays().ifPresent(days -> lines.add("- retention: " + days + "d"));
            other.retentionDays().ifPresent(days -> lines.add("+ retention: " + days + "d"));
        }
        return lines;
    }

    /** Also tells when only the later cube leaves the forest to each shard. */
    private static List<String> changes(Cube agreed, Cube later) {
        List<String> lines = differences(agreed, later);
        if (later.forest().isUnplanned() && !agreed.forest().isUnplanned()) {
            lines.add("+ a forest that each shard plans for itself");
        }
        return lines;
    }

    private static Cube unplannedLike(Cube model, Cube cube) {
        return model.forest().isUnplanned()
                        && cube.keepsEvents()
                        && !cube.forest().isUnplanned()
                ? cube.withForest(cube.forest().plannedLike(model.forest()))
                : cube;
    }

    static void agree(
            ClusterMetadataLog metadataLog, KafkaClients clients, TopicAdmin topics, ShardGroup sharding, Cube cube) {
        GroupConfig config = metadataLog
                .state()
                .config(sharding.group())
                .orElseGet(() -> metadataLog.propose(first(metadataLog.state(), clients, topics, sharding, cube)));
        if (config.shards() != sharding.shards()) {
            throw CubeforestException.invalid("the group '%s' has %d shards, not %d; another count needs a new group"
                    .formatted(sharding.group(), config.shards(), sharding.shards()));
        }
        List<String> differences = changes(config.cube(), cube);
        if (!differences.isEmpty()) {
            throw CubeforestException.invalid("the cube (+) differs from that of the group '%s' (-):\n%s\n%s"
                    .formatted(
                            sharding.group(),
                            String.join("\n", differences),
                            "Use the group's cube, run 'cubeforest rebuild' on each node, or start a new group."));
        }
    }

    /** Makes the cube of a rebuild the group's, but never the forest that one shard has planned for itself. */
    static void amend(ClusterMetadataLog metadataLog, String group, Cube cube) {
        metadataLog
                .state()
                .config(group)
                .filter(old -> !changes(old.cube(), cube).isEmpty())
                .ifPresent(old -> metadataLog.propose(new GroupConfig(
                        group,
                        old.revision() + 1,
                        old.shards(),
                        CubeFile.format(unplannedLike(old.cube(), cube)),
                        old.topicId(),
                        old.starts())));
    }

    /** A later group starts where the first did, so that it cannot stand in for it with less history. */
    private static GroupConfig first(
            ClusterState cluster, KafkaClients clients, TopicAdmin topics, ShardGroup sharding, Cube cube) {
        Optional<GroupTopics> topic = GroupTopics.find(topics, sharding.topics());
        String topicId = topic.map(GroupTopics::id).orElse("");
        Map<Integer, Long> starts = ClusterState.values(cluster.configs())
                .filter(earlier -> {
                    String history = cluster.firstTopicId(earlier.group());
                    return history.isEmpty() || TopicSet.match(history, topicId);
                })
                .findFirst()
                .map(GroupConfig::starts)
                .orElseGet(() ->
                        topic.map(found -> LogStartOffsets.of(clients, found)).orElse(Map.of()));
        if (starts.values().stream().anyMatch(start -> start > 0)) {
            LOG.warn(
                    "the topic '{}' has lost its first records, so the cube's history begins at the offsets {}",
                    sharding.topic(),
                    new TreeMap<>(starts));
        }
        return new GroupConfig(sharding.group(), 0, sharding.shards(), CubeFile.format(cube), topicId, starts);
    }
}
