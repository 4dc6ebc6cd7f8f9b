package io.cubeforest.ingest.kafka;

import io.cubeforest.progress.Position;
import io.cubeforest.progress.TopicIds;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;

/**
 * A topic as the cluster described it.
 *
 * @param id tells this topic from an earlier or later one of the same name, unless it is {@link TopicIds#NONE}
 */
public record Topic(String name, String id, int partitionCount) {
    public boolean hasId() {
        return !id.equals(TopicIds.NONE);
    }

    /** Tells whether what was noted under an id may be of this topic. */
    public boolean matches(String topicId) {
        return TopicIds.match(id, topicId);
    }

    /** Tells whether a position was reached in this very topic. */
    public boolean isThatOf(Position position) {
        return position.topic().equals(name) && matches(position.topicId());
    }

    public List<TopicPartition> partitions() {
        return IntStream.range(0, partitionCount)
                .mapToObj(partition -> new TopicPartition(name, partition))
                .toList();
    }

    /** Names topics in a message: {@code the topic 'a'}, or {@code the topics 'a' and 'b'}. */
    public static String describe(List<String> names) {
        int last = names.size() - 1;
        return last == 0
                ? "the topic '" + names.get(0) + "'"
                : "the topics '" + String.join("', '", names.subList(0, last)) + "' and '" + names.get(last) + "'";
    }
}
