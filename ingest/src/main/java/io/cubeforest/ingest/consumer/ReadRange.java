package io.cubeforest.ingest.consumer;

import io.cubeforest.ingest.kafka.Topic;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The part of some topics to read.
 *
 * @param partitions which of each topic's to read
 * @param since where a store that is new to the topic starts, or null for the first record
 * @param bounded whether reading ends, instead of waiting for more
 * @param ends for a bounded read, each partition's first offset not to read, or null for the ends at the start
 */
public record ReadRange(
        List<String> topics,
        IntPredicate partitions,
        @Nullable Instant since,
        boolean bounded,
        @Nullable Map<TopicPartition, Long> ends) {
    /** Returns the whole topic, with all that is yet to come. */
    public static ReadRange of(String topic) {
        return of(List.of(topic));
    }

    public static ReadRange of(List<String> topics) {
        return new ReadRange(List.copyOf(topics), partition -> true, null, false, null);
    }

    public ReadRange only(IntPredicate wanted) {
        return new ReadRange(topics, wanted, since, bounded, ends);
    }

    public ReadRange from(Instant timestamp) {
        return new ReadRange(topics, partitions, timestamp, bounded, ends);
    }

    /** Ends at what is committed when reading starts. An open transaction holds that back. */
    public ReadRange untilCaughtUp() {
        return new ReadRange(topics, partitions, since, true, null);
    }

    /** Ends just before these offsets, and reads nothing of other partitions. */
    public ReadRange until(Map<TopicPartition, Long> offsets) {
        return new ReadRange(topics, partitions, since, true, Map.copyOf(offsets));
    }

    /** Returns those of a topic's partitions that are to be read. */
    public List<TopicPartition> partitionsOf(Topic topic) {
        return topic.partitions().stream()
                .filter(partition -> partitions.test(partition.partition()))
                .toList();
    }
}
