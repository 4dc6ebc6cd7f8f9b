package io.cubeforest.ingest.consumer;

import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.decode.RecordReader;
import io.cubeforest.formats.event.RowChange;
import java.time.Duration;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * A truncate, which stands in one partition and concerns them all. The others are read again from a little before it, and
 * their changes count only if they came after it.
 *
 * @param position as in {@link RowChange.Provenance}
 */
record Truncate(int partition, long offset, long timestamp, long position) {
    /** Records whose Kafka timestamps are further apart than this are taken to be in that order. */
    private static final long MARGIN_MILLIS = Duration.ofMinutes(1).toMillis();

    static Truncate of(RowChange change, ConsumerRecord<byte[], byte[]> record) {
        return new Truncate(
                record.partition(),
                record.offset(),
                record.timestamp(),
                change.provenance().position());
    }

    /** Returns the timestamp from which the other partitions may hold later changes. */
    static long earliestLater(long timestamp) {
        return Math.max(0, timestamp - MARGIN_MILLIS);
    }

    /**
     * Tells whether a change came before this.
     *
     * @param originalOffset the record's, or that of its original
     * @throws BadEventException if that cannot be told
     */
    boolean follows(RowChange change, ConsumerRecord<byte[], byte[]> record, long originalOffset) {
        if (record.partition() == partition) {
            return originalOffset < offset;
        }
        long later = RecordReader.timestamp(record) - timestamp;
        // An early tombstone finds nothing to delete, since what follows it in its partition comes again too.
        if (record.value() == null && originalOffset == record.offset()) {
            return false;
        }
        long theirs = change.provenance().position();
        if (Math.abs(later) <= MARGIN_MILLIS && position >= 0 && theirs >= 0 && theirs != position) {
            return theirs < position;
        }
        if (later == 0) {
            throw new BadEventException(
                    "the table was truncated at the same instant, in partition %d, so it cannot be told whether this change still holds"
                            .formatted(partition));
        }
        return later < 0;
    }
}
