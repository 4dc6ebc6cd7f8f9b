package io.cubeforest.internal.batch;

import io.cubeforest.internal.segment.SegmentWriter;
import io.cubeforest.internal.segment.Tag;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** What a segment records of a batch whose removals have been found, and are among its rows with negative counts. */
public final class ResolvedChanges {
    private final long[][] tags = new long[Tag.ALL.size()][0];
    private final List<long[]> tombstones = new ArrayList<>();
    private long[] removals = new long[16];
    private int removalCount;
    private long endSequence;

    /** Tells whether the batch is in this form. */
    public boolean isPresent() {
        return endSequence > 0;
    }

    /** See {@link StoredChanges#endSequence}. It must be above 0. */
    public void endAt(long sequence) {
        endSequence = sequence;
    }

    public void setTag(int row, Tag tag, long value) {
        int at = tag.position();
        if (row >= tags[at].length) {
            tags[at] = Arrays.copyOf(tags[at], 2 * row + 16);
        }
        tags[at][row] = value;
    }

    long[] tags(int position) {
        return tags[position];
    }

    public void remove(long sequence) {
        if (removalCount == removals.length) {
            removals = Arrays.copyOf(removals, 2 * removalCount);
        }
        removals[removalCount++] = sequence;
    }

    /** Removes the event that a row subtracts. */
    public void removeBy(int row, long sequence) {
        setTag(row, Tag.SEQUENCE, sequence);
        remove(sequence);
    }

    /** Takes back the removals by some rows of the batch that this was copied from. */
    void cancelRemovalsBy(ResolvedChanges other, IntStream rows) {
        if (removalCount > 0) {
            long[] cancelled = rows.mapToLong(row -> other.tags[Tag.SEQUENCE.position()][row])
                    .sorted()
                    .toArray();
            long[] kept = Arrays.stream(removals, 0, removalCount)
                    .filter(sequence -> Arrays.binarySearch(cancelled, sequence) < 0)
                    .toArray();
            System.arraycopy(kept, 0, removals, 0, kept.length);
            removalCount = kept.length;
        }
    }

    /** Notes the key of a row as deleted, where its version came from. */
    public void addTombstoneFor(int row) {
        addTombstone(Arrays.stream(tags).mapToLong(values -> values[row]).toArray());
    }

    /** Takes over an array of {@link Tag}s. */
    public void addTombstone(long[] tombstone) {
        tombstones.add(tombstone);
    }

    /** Returns the number of removals and tombstones. */
    public int size() {
        return removalCount + tombstones.size();
    }

    /** Becomes another's, but for the tags. */
    void copy(ResolvedChanges other) {
        removals = other.removals.clone();
        removalCount = other.removalCount;
        tombstones.addAll(other.tombstones);
        endSequence = other.endSequence;
    }

    void copyTags(ResolvedChanges other, int otherRow, int row) {
        for (Tag tag : Tag.ALL) {
            long[] values = other.tags[tag.position()];
            setTag(row, tag, otherRow < values.length ? values[otherRow] : 0);
        }
    }

    /** Without events there is nothing for removals and tombstones to name, though rows read from events have them. */
    void write(long added, boolean withEvents, SegmentWriter out) throws IOException {
        if (!withEvents) {
            out.addChanges(endSequence, added, sink -> {}, sink -> {});
            return;
        }
        Arrays.sort(removals, 0, removalCount);
        tombstones.sort(Comparator.comparingLong(tombstone -> tombstone[0]));
        long[] record = new long[1];
        out.addChanges(
                endSequence,
                added,
                sink -> {
                    for (int i = 0; i < removalCount; i++) {
                        record[0] = removals[i];
                        sink.accept(record);
                    }
                },
                sink -> {
                    for (long[] tombstone : tombstones) {
                        sink.accept(tombstone);
                    }
                });
    }

    void clear() {
        tombstones.clear();
        removalCount = 0;
        endSequence = 0;
    }
}
