package io.cubeforest.ingest.consumer;

import io.cubeforest.ingest.deadletter.DeadLetter;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.Batch;
import java.util.List;

/**
 * What one commit makes durable.
 *
 * @param progress of the store once this is committed
 * @param lag the offsets that were left to read when the batch was sealed
 */
record MicroBatch(Batch events, List<DeadLetter> letters, long tombstones, long leftOut, Progress progress, long lag) {}
