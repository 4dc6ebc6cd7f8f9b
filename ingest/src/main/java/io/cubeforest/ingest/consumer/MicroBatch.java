package io.cubeforest.ingest.consumer;

import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.Batch;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * What one commit makes durable.
 *
 * @param accepted the events that are added, and not subtracted
 * @param truncated the partitions that lose all their events after these, if the batch ends with a truncate
 * @param progress of the store once this is committed
 * @param lag the offsets that were left to read when the batch was sealed
 */
record MicroBatch(
        Batch events,
        int accepted,
        List<DeadLetter> letters,
        long tombstones,
        long leftOut,
        @Nullable IntPredicate truncated,
        Progress progress,
        long lag) {}
