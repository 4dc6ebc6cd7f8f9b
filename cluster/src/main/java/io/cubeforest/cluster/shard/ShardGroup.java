package io.cubeforest.cluster.shard;

import io.cubeforest.cluster.metadata.TopicSet;
import io.cubeforest.error.CubeforestException;

/**
 * A group of nodes that share the shards of some topics.
 *
 * @param topic the name of its {@link TopicSet}
 */
public record ShardGroup(String topic, String group, int shards) {
    public static final int SHARDS_MAX = 256;

    public ShardGroup {
        if (shards < 1 || shards > SHARDS_MAX) {
            throw CubeforestException.invalid("--shards must be 1 to %d, not %d".formatted(SHARDS_MAX, shards));
        }
        requireGroupName(group);
    }

    public static void requireGroupName(String group) {
        if (!group.matches("[A-Za-z0-9_-]{1,100}")) {
            throw CubeforestException.invalid("'" + group
                    + "' cannot name a cluster's group; use up to 100 letters, digits, hyphens and underscores");
        }
    }

    public TopicSet topics() {
        return TopicSet.named(topic);
    }

    /** Returns the group that shows the lag. Kafka takes offsets for the nodes' own group only from its members. */
    public String lagGroup() {
        return group + ".offsets";
    }

    /** Returns the empty topic whose partitions stand for the shards. */
    String controlTopic() {
        return topics().stem() + "." + group + ".shards";
    }

    Shard shard(int number) {
        return new Shard(number, shards);
    }
}
