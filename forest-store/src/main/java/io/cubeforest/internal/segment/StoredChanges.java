package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.disk.CheckedOutput;
import java.io.IOException;
import java.util.List;

/**
 * What a segment of a cube that takes changes records beside its entries and events.
 *
 * @param endSequence is above every {@link Tag#SEQUENCE} given out so far, and grows with each batch
 * @param added the events that were added, less those that a rewrite has since dropped
 * @param removals the sequence numbers of earlier segments' events and tombstones that have been removed
 * @param tombstones {@link Tag}s of keys that were deleted; in a cube without a key, of removals that found no event
 */
public record StoredChanges(long endSequence, long added, SortedRecords removals, SortedRecords tombstones) {
    static final int EXTENT_BYTES = 6 * Long.BYTES;

    static StoredChanges none(CheckedFile file) {
        return new StoredChanges(0, 0, new SortedRecords(file, 0, 0, 1), new SortedRecords(file, 0, 0, Tag.ALL.size()));
    }

    static StoredChanges read(CheckedFile file, long at) {
        long[] extent = new SortedRecords(file, at, 1, EXTENT_BYTES / Long.BYTES).read(0);
        return new StoredChanges(
                extent[0],
                extent[1],
                new SortedRecords(file, extent[2], extent[3], 1),
                new SortedRecords(file, extent[4], extent[5], Tag.ALL.size()));
    }

    /** Hands records to a sink, in order. */
    public interface Records {
        void writeTo(SortedRecords.Sink sink) throws IOException;
    }

    /** Writes the two lists, and returns what {@link #read} reads. */
    static long[] write(CheckedOutput out, long endSequence, long added, Records removals, Records tombstones)
            throws IOException {
        long[] extent = {endSequence, added, 0, 0, 0, 0};
        writeList(out, removals, extent, 2);
        writeList(out, tombstones, extent, 4);
        return extent;
    }

    private static void writeList(CheckedOutput out, Records records, long[] extent, int at) throws IOException {
        extent[at] = out.position();
        records.writeTo(record -> {
            for (long field : record) {
                out.writeLong(field);
            }
            extent[at + 1]++;
        });
    }

    public static long endSequence(List<Segment> segments) {
        return segments.stream()
                .mapToLong(segment -> segment.changes().endSequence)
                .max()
                .orElse(0);
    }
}
