package io.cubeforest.ingest.consumer;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.store.Batch;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How to read.
 *
 * @param group the consumer group that gets the offsets, for lag monitors, or null for none
 * @param acceptsGaps whether to go on past gaps that are there at the start
 * @param writesDeadLetters false to only log bad records
 */
public record IngestSettings(
        @Nullable String group,
        Batching batching,
        ErrorPolicy errorPolicy,
        boolean acceptsGaps,
        boolean writesDeadLetters) {
    /**
     * A batch ends at {@code size} events, or a wait after its first. That is from {@code leastDelay} to {@code delay},
     * as {@link BatchPacer} finds that the machine can bear.
     */
    public record Batching(int size, Duration leastDelay, Duration delay) {
        /** Always waits the same time. */
        public Batching(int size, Duration delay) {
            this(size, delay, delay);
        }

        /** Waits from 20 to 100 ms. */
        public static Batching paced(int size) {
            return new Batching(size, Duration.ofMillis(20), Duration.ofMillis(100));
        }

        public Batching {
            if (size < 1 || size > Batch.CAPACITY_MAX) {
                throw CubeforestException.invalid("--batch-size must be 1 to " + Batch.CAPACITY_MAX + ", not " + size);
            }
            if (delay.compareTo(Duration.ofDays(1)) > 0) {
                throw CubeforestException.invalid("--batch-wait must be at most 1d");
            }
        }
    }

    public IngestSettings {
        if (group != null && group.isBlank()) {
            throw CubeforestException.invalid("--group needs a name");
        }
    }

    /** Returns the settings for reading again what a live store has read. */
    public static IngestSettings replay(int batchSize) {
        return new IngestSettings(
                null,
                new Batching(batchSize, Duration.ofSeconds(10)),
                ErrorPolicy.inARow(Long.MAX_VALUE),
                false,
                false);
    }
}
