package io.cubeforest.cluster.shard;

import io.cubeforest.cluster.metadata.TopicSet;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.kafka.TopicAdmin;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;

/** A group's topics as Kafka has described them, in the order of the set. */
record GroupTopics(TopicSet set, List<Topic> all) {
    /** Returns nothing unless all of them exist. */
    static Optional<GroupTopics> find(TopicAdmin admin, TopicSet set) {
        List<Topic> found =
                set.names().stream().flatMap(name -> admin.find(name).stream()).toList();
        return found.size() == set.names().size() ? Optional.of(new GroupTopics(set, found)) : Optional.empty();
    }

    static GroupTopics require(TopicAdmin admin, TopicSet set) {
        return new GroupTopics(set, set.names().stream().map(admin::require).toList());
    }

    String id() {
        return set.id(name -> all.get(set.names().indexOf(name)).id());
    }

    /** Tells whether what was noted under the id of a set may be of these very topics. */
    boolean matches(String id) {
        return TopicSet.match(id(), id);
    }

    List<TopicPartition> partitions() {
        return all.stream().flatMap(topic -> topic.partitions().stream()).toList();
    }

    List<TopicPartition> partitions(Shard shard) {
        return partitions().stream()
                .filter(partition -> shard.has(partition.partition()))
                .toList();
    }

    /** Returns the number under which announcements know a partition. */
    int number(TopicPartition partition) {
        return set.number(partition.topic(), partition.partition());
    }

    /** Names a partition in a message. */
    String describe(TopicPartition partition) {
        return "partition " + partition.partition() + (all.size() == 1 ? "" : " of '" + partition.topic() + "'");
    }
}
