package io.cubeforest.bench.rpc;

import io.cubeforest.schemas.v1.Offset;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;

/**
 * The delays of a steady stream of events and one of queries, each counted from when it was due to start, so that a
 * stall anywhere counts against all that it held up. An event is visible once an answer's offsets cover it.
 */
final class Delays {
    static final int EVENTS_PER_SECOND = 50_000;
    static final int QUERIES_PER_SECOND = 2_000;
    static final long EVENT_NANOS = 1_000_000_000 / EVENTS_PER_SECOND;
    static final long QUERY_NANOS = 1_000_000_000 / QUERIES_PER_SECOND;

    /** A refused query counts as this slow, so that shedding load cannot improve the figure. */
    private static final long REFUSED_NANOS = TimeUnit.MINUTES.toNanos(1);

    final Histogram visible = new Histogram(3);
    final Histogram queries = new Histogram(3);
    /** The part of a query's delay that had passed before it was sent, for want of a core or of room in flight. */
    final Histogram departures = new Histogram(3);

    /** Those of the empty calls, which are due midway between the queries. */
    final Histogram echoes = new Histogram(3);

    private final long[] seen;
    private final long warmUpNanos;
    private long refused;
    private long longest;

    /** All times are in nanoseconds from the start of both streams. */
    Delays(int partitions, long warmUpNanos) {
        this.seen = new long[partitions];
        this.warmUpNanos = warmUpNanos;
    }

    synchronized void sent(long due, long now) {
        record(departures, due, now);
    }

    synchronized void answered(long due, long now, List<Offset> offsets) {
        record(queries, due, now);
        longest = Math.max(longest, now - due);
        for (Offset offset : offsets) {
            int partition = offset.getPartition();
            for (; seen[partition] < offset.getNextOffset(); seen[partition]++) {
                record(visible, (seen[partition] * seen.length + partition) * EVENT_NANOS, now);
            }
        }
    }

    synchronized void refused(long due) {
        refused += due >= warmUpNanos ? 1 : 0;
        record(queries, due, due + REFUSED_NANOS);
        longest = Math.max(longest, REFUSED_NANOS);
    }

    synchronized void echoed(long due, long now) {
        record(echoes, due, now);
    }

    /** Returns the longest delay of any query, even in the warm-up. */
    synchronized long longest() {
        return longest;
    }

    synchronized long refused() {
        return refused;
    }

    synchronized long eventsSeen() {
        return Arrays.stream(seen).sum();
    }

    private void record(Histogram histogram, long due, long now) {
        if (due >= warmUpNanos) {
            histogram.recordValue(now - due);
        }
    }
}
