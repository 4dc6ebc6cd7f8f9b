package io.cubeforest.ingest.consumer;

import java.time.Instant;
import java.util.Map;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The part of a topic to read.
 *
 * @param since where a store that is new to the topic starts, or null for the first record
 * @param bounded whether reading ends, instead of waiting for more
 * @param ends for a bounded read, each partition's first offset not to read, or null for the ends at the start
 */
public record ReadRange(
        String topic,
        IntPredicate partitions,
        @Nullable Instant since,
        boolean bounded,
        @Nullable Map<Integer, Long> ends) {
    /** Returns the whole topic, with all that is yet to come. */
    public static ReadRange of(String topic) {
        return new ReadRange(topic, partition -> true, null, false, null);
    }

    public ReadRange only(IntPredicate wanted) {
        return new ReadRange(topic, wanted, since, bounded, ends);
    }

    public ReadRange from(Instant timestamp) {
        return new ReadRange(topic, partitions, timestamp, bounded, ends);
    }

    /** Ends at what is committed when reading starts. An open transaction holds that back. */
    public ReadRange untilCaughtUp() {
        return new ReadRange(topic, partitions, since, true, null);
    }

    /** Ends just before these offsets, and reads nothing of other partitions. */
    public ReadRange until(Map<Integer, Long> offsets) {
        return new ReadRange(topic, partitions, since, true, Map.copyOf(offsets));
    }
}
