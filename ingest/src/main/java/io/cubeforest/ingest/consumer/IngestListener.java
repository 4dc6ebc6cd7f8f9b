package io.cubeforest.ingest.consumer;

import io.cubeforest.cube.Cube;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.progress.ChangeCounts;
import io.cubeforest.progress.Progress;
import java.time.Duration;
import java.util.List;

/** Is told of ingest's progress. Calls must return quickly, and may come from any of its threads. */
public interface IngestListener {
    /**
     * A batch that has become durable.
     *
     * @param progress of the whole store, where the other counts are of this batch
     * @param expired those of the accepted that were past the retention, and so not stored
     * @param lag the offsets that were left to read when the batch ended, as far as was known
     */
    record Commit(
            long snapshot,
            Progress progress,
            int accepted,
            long expired,
            int rejected,
            long tombstones,
            long leftOut,
            ChangeCounts changes,
            long lag,
            Duration took) {}

    /** Called before topics are read into a store, and again whenever they or its cube change. It may throw, to refuse them. */
    default void opening(Cube cube, List<Topic> topics) {}

    /** Called once, when the store is open and the topic is being read or waited for. */
    default void ready() {}

    /** Called once a batch is durable, and before its offsets are committed to the consumer group. */
    default void committed(Commit commit) {}

    /** Called when a store has changed its forest by itself, or has failed to. */
    default void tuned(boolean succeeded) {}
}
