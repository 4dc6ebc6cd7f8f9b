package io.cubeforest.ingest.consumer;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.avro.io.Decoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.apache.kafka.common.TopicPartition;

/**
 * The offsets that a store has passed without counting their events: rejected, or gone before they were read. A copy
 * of an event counts only if its origin is among them, which holds through crashes, replays and other stores' letters.
 *
 * <p>It is committed with the positions, as Avro numbers and strings: the format, the number of partitions, and for
 * each its topic, number, horizon and number of ranges, then each range's distance from the last and its length.
 */
public final class SkippedOffsets {
    /** Past this many ranges the oldest are forgotten, as every commit writes them all. */
    static final int RANGES_MAX = 50_000;

    private static final int FORMAT = 1;

    private static final class Ranges {
        private final NavigableMap<Long, Long> endByStart = new TreeMap<>();
        private long horizon;
    }

    private final Map<TopicPartition, Ranges> partitions = new HashMap<>();
    private boolean changed;

    private SkippedOffsets() {}

    public static SkippedOffsets decode(byte[] state) {
        SkippedOffsets skipped = new SkippedOffsets();
        if (state.length == 0) {
            return skipped;
        }
        try {
            Decoder in = DecoderFactory.get().binaryDecoder(state, null);
            if (in.readInt() != FORMAT) {
                throw new IOException("it is from a newer release");
            }
            for (int left = in.readInt(); left > 0; left--) {
                Ranges ranges = skipped.ranges(new TopicPartition(in.readString(), in.readInt()));
                ranges.horizon = in.readLong();
                long end = 0;
                for (int count = in.readInt(); count > 0; count--) {
                    long start = end + in.readLong();
                    end = start + in.readLong();
                    ranges.endByStart.put(start, end);
                }
            }
            return skipped;
        } catch (IOException e) {
            throw new CubeforestException(
                    Kind.UNREADABLE, "cannot read the store's list of rejected offsets: " + e.getMessage(), e);
        }
    }

    /** Returns whether anything has changed since decoding or the last encoding. */
    boolean hasChanged() {
        return changed;
    }

    byte[] encode() {
        forgetOldest();
        changed = false;
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try {
            Encoder out = EncoderFactory.get().binaryEncoder(bytes, null);
            out.writeInt(FORMAT);
            out.writeInt(partitions.size());
            for (Map.Entry<TopicPartition, Ranges> partition : partitions.entrySet()) {
                out.writeString(partition.getKey().topic());
                out.writeInt(partition.getKey().partition());
                out.writeLong(partition.getValue().horizon);
                out.writeInt(partition.getValue().endByStart.size());
                long end = 0;
                for (Map.Entry<Long, Long> range :
                        partition.getValue().endByStart.entrySet()) {
                    out.writeLong(range.getKey() - end);
                    end = range.getValue();
                    out.writeLong(end - range.getKey());
                }
            }
            out.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** Adds offsets that lie after all that the partition has. */
    void add(TopicPartition partition, long start, long endExclusive) {
        if (start < endExclusive) {
            NavigableMap<Long, Long> ranges = ranges(partition).endByStart;
            Map.Entry<Long, Long> last = ranges.lastEntry();
            ranges.put(last != null && last.getValue() == start ? last.getKey() : start, endExclusive);
            changed = true;
        }
    }

    public boolean contains(TopicPartition partition, long offset) {
        Map.Entry<Long, Long> range = ranges(partition).endByStart.floorEntry(offset);
        return range != null && offset < range.getValue();
    }

    /** Returns whether it is no longer known if this offset was counted. */
    public boolean hasForgotten(TopicPartition partition, long offset) {
        return offset < ranges(partition).horizon;
    }

    /** Returns how many offsets before {@code end} are among these and not among the others. */
    public long countNotIn(SkippedOffsets others, TopicPartition partition, long end) {
        NavigableMap<Long, Long> theirs = others.ranges(partition).endByStart;
        long count = 0;
        for (Map.Entry<Long, Long> range :
                ranges(partition).endByStart.headMap(end).entrySet()) {
            long from = range.getKey();
            long to = Math.min(end, range.getValue());
            count += to - from;
            long first = Objects.requireNonNullElse(theirs.floorKey(from), from);
            for (Map.Entry<Long, Long> other : theirs.subMap(first, to).entrySet()) {
                count -= Math.max(0, Math.min(to, other.getValue()) - Math.max(from, other.getKey()));
            }
        }
        return count;
    }

    void remove(TopicPartition partition, long offset) {
        NavigableMap<Long, Long> ranges = ranges(partition).endByStart;
        Map.Entry<Long, Long> range = ranges.floorEntry(offset);
        if (range != null && offset < range.getValue()) {
            ranges.remove(range.getKey());
            if (range.getKey() < offset) {
                ranges.put(range.getKey(), offset);
            }
            if (offset + 1 < range.getValue()) {
                ranges.put(offset + 1, range.getValue());
            }
            changed = true;
        }
    }

    /** Drops all from this offset on, which is going to be read again. */
    void truncate(TopicPartition partition, long offset) {
        Ranges ranges = ranges(partition);
        remove(partition, offset);
        ranges.endByStart.tailMap(offset).clear();
        ranges.horizon = Math.min(ranges.horizon, offset);
        changed = true;
    }

    private Ranges ranges(TopicPartition partition) {
        return partitions.computeIfAbsent(partition, unused -> new Ranges());
    }

    private void forgetOldest() {
        int count = partitions.values().stream()
                .mapToInt(ranges -> ranges.endByStart.size())
                .sum();
        for (; count > RANGES_MAX; count--) {
            Ranges fullest = Collections.max(partitions.values(), Comparator.comparingInt(r -> r.endByStart.size()));
            fullest.horizon = fullest.endByStart.pollFirstEntry().getValue();
        }
    }
}
