package io.cubeforest.ingest.prepare;

import java.nio.ByteBuffer;
import java.time.Duration;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * Drops a record if one with the same key and a timestamp within the window has gone through.
 *
 * <p>An id is forgotten once a window has passed both on the clock and in the records' timestamps. By the clock alone,
 * a long stop would let a waiting repeat through; by timestamps alone, so would one record dated far ahead.
 */
final class Deduplicator extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
    static final String STORE = "seen-ids";

    private static final Duration TICK = Duration.ofSeconds(1);
    /** Keeps each part of a sweep well inside a transaction's timeout. */
    private static final int SWEPT_PER_TICK_MAX = 100_000;

    private final long windowMillis;
    private long newestTimestamp = Long.MIN_VALUE / 2;
    private long nextSweep;
    private @Nullable Bytes sweepPosition;

    Deduplicator(Duration window) {
        this.windowMillis = window.toMillis();
    }

    @Override
    public void init(ProcessorContext<byte[], byte[]> context) {
        super.init(context);
        // Partitions of a backlog are read unevenly, so nothing is forgotten just after a start.
        nextSweep = context.currentSystemTimeMs() + windowMillis / 4;
        context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, this::sweep);
    }

    /** Holds, for each id, its record's timestamp and the time at which it went through. */
    private KeyValueStore<Bytes, byte[]> seen() {
        return context().getStateStore(STORE);
    }

    @Override
    public void process(Record<byte[], byte[]> received) {
        Record<byte[], byte[]> record = TimestampSanitizer.restored(received);
        long now = context().currentSystemTimeMs();
        newestTimestamp = Math.max(newestTimestamp, Math.min(record.timestamp(), now));
        Bytes id = Bytes.wrap(record.key());
        byte[] earlier = seen().get(id);
        if (earlier == null
                || Math.abs(record.timestamp() - ByteBuffer.wrap(earlier).getLong()) > windowMillis) {
            seen().put(
                            id,
                            ByteBuffer.allocate(2 * Long.BYTES)
                                    .putLong(record.timestamp())
                                    .putLong(now)
                                    .array());
            context().forward(record);
        }
    }

    private void sweep(long now) {
        if (now < nextSweep) {
            return;
        }
        try (KeyValueIterator<Bytes, byte[]> ids = seen().range(sweepPosition, null)) {
            for (int i = 0; i < SWEPT_PER_TICK_MAX && ids.hasNext(); i++) {
                KeyValue<Bytes, byte[]> id = ids.next();
                ByteBuffer times = ByteBuffer.wrap(id.value);
                if (times.getLong() < newestTimestamp - windowMillis && times.getLong() < now - windowMillis) {
                    seen().put(id.key, null);
                }
            }
            sweepPosition = ids.hasNext() ? ids.next().key : null;
        }
        if (sweepPosition == null) {
            nextSweep = now + windowMillis / 4;
        }
    }
}
