package io.cubeforest.ingest.kafka;

import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;

/**
 * A topic as the cluster described it.
 *
 * @param id tells this topic from an earlier or later one of the same name
 */
public record Topic(String name, String id, int partitionCount) {
    public List<TopicPartition> partitions() {
        return IntStream.range(0, partitionCount)
                .mapToObj(partition -> new TopicPartition(name, partition))
                .toList();
    }
}
