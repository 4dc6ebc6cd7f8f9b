package io.cubeforest.ingest.consumer;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;

/** One partition, with leader epochs and transactions. It remembers what retention has removed. */
final class SimulatedLog {
    enum Kind {
        EVENT,
        MALFORMED,
        TOMBSTONE,
        TRUNCATE,
        ABORTED,
        MARKER
    }

    /** What stands at an offset. */
    static final class Entry {
        final int id;
        final String topicId;
        final int schema;
        Kind kind;
        int partition;
        long offset;
        int epoch;

        /** The entry that this is a resent copy of, or else itself. */
        Entry original = this;

        /** Its schema was registered before it was sent, so no reader can have rejected it for that. */
        boolean alwaysReadable;

        /** It stands at an offset that had another entry before a truncation. */
        boolean replacement;

        boolean truncated;
        private boolean insideTransaction;

        Entry(int id, String topicId, Kind kind, int schema) {
            this.id = id;
            this.topicId = topicId;
            this.kind = kind;
            this.schema = schema;
        }

        /** Returns the row that this is a version of, in a cube with a key. A row stays in its partition. */
        String row() {
            return partition + "/" + original.id % 7;
        }

        long timestamp() {
            return id * 5_000L;
        }

        @Override
        public String toString() {
            return "%s %d at %d/%d in epoch %d".formatted(kind, original.id, partition, offset, epoch);
        }
    }

    final List<Entry> entries = new ArrayList<>();
    private final int partition;
    private final List<Entry> transaction = new ArrayList<>();
    private long start;
    private long longestEnd;
    private int epoch;

    SimulatedLog(int partition) {
        this.partition = partition;
    }

    long start() {
        return start;
    }

    long end() {
        return entries.size();
    }

    long lastStableOffset() {
        return hasOpenTransaction() ? transaction.get(0).offset : end();
    }

    boolean hasOpenTransaction() {
        return !transaction.isEmpty();
    }

    void append(Entry entry, boolean transactional) {
        entry.partition = partition;
        entry.offset = end();
        entry.epoch = epoch;
        entry.replacement = end() < longestEnd;
        entry.insideTransaction = hasOpenTransaction();
        entries.add(entry);
        longestEnd = Math.max(longestEnd, end());
        if (transactional) {
            transaction.add(entry);
        }
    }

    void endTransaction(Entry marker, boolean commit) {
        append(marker, false);
        if (!commit) {
            transaction.forEach(entry -> entry.kind = Kind.ABORTED);
        }
        transaction.clear();
    }

    void removeBefore(long offset) {
        start = Math.max(start, Math.min(offset, lastStableOffset()));
    }

    void electLeader() {
        epoch++;
    }

    /** An unclean election. It takes whole transactions, since one that lost its marker would hang for good. */
    void truncateTo(long offset) {
        int from = (int) Math.max(start, offset);
        while (from > start && entries.get(from).insideTransaction) {
            from--;
        }
        if (from < end() && !entries.get(from).insideTransaction) {
            List<Entry> lost = entries.subList(from, entries.size());
            lost.forEach(entry -> entry.truncated = true);
            lost.clear();
            transaction.clear();
            electLeader();
        }
    }

    /** Answers OffsetsForLeaderEpoch: where an epoch ends, and the greatest epoch up to it that the log has. */
    OffsetAndMetadata endOfEpoch(int asked) {
        int end = entries.size();
        while (end > start && entries.get(end - 1).epoch > asked) {
            end--;
        }
        return new OffsetAndMetadata(end, Optional.of(end > start ? entries.get(end - 1).epoch : asked), "");
    }
}
