package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedFile;
import java.util.List;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Tells which sequence numbers some segments have removed. A few are looked up in the segments' lists. For many, the
 * lists are first read into a bitmap of at most 32 MiB, in which numbers share bits if there are more. Any thread may use it.
 */
public final class RemovedEvents {
    private static final long BITS_MAX = 1L << 28;
    private static final int BITS_PER_REMOVAL = 64;
    private static final int CHUNK = 2048;

    /** How many removals are read into the bitmap in the time that one number is looked up. */
    private static final int LOOKUP_COST = 64;

    private final List<SortedRecords> lists;
    private final long size;
    private long lookups;
    private @Nullable LongPredicate bitmap;

    public RemovedEvents(List<Segment> segments) {
        this.lists = segments.stream()
                .map(segment -> segment.changes().removals())
                .filter(list -> list.size() > 0)
                .toList();
        this.size = lists.stream().mapToLong(SortedRecords::size).sum();
    }

    public boolean isEmpty() {
        return size == 0;
    }

    /** Returns the test that is quickest for about this many numbers. */
    public synchronized LongPredicate test(long numbers) {
        lookups += numbers;
        if (bitmap == null && size > 0 && lookups >= size / LOOKUP_COST) {
            bitmap = readBitmap();
        }
        return bitmap != null ? bitmap : this::isListed;
    }

    private boolean isListed(long sequence) {
        for (SortedRecords list : lists) {
            if (list.contains(sequence)) {
                return true;
            }
        }
        return false;
    }

    private LongPredicate readBitmap() {
        long least = lists.stream().mapToLong(list -> list.get(0, 0)).min().orElseThrow();
        long span = lists.stream()
                        .mapToLong(list -> list.get(list.size() - 1, 0))
                        .max()
                        .orElseThrow()
                - least
                + 1;
        long wanted = Math.max(Long.SIZE, Math.min(Math.min(span, size * BITS_PER_REMOVAL), BITS_MAX));
        long mask = Long.highestOneBit(2 * wanted - 1) - 1;
        long[] words = new long[(int) (mask >>> 6) + 1];
        long[] chunk = new long[(int) Math.min(size, CHUNK)];
        for (SortedRecords list : lists) {
            for (long from = 0; from < list.size(); from += chunk.length) {
                int count = (int) Math.min(chunk.length, list.size() - from);
                list.read(from, count, chunk);
                for (int i = 0; i < count; i++) {
                    long bit = (chunk[i] - least) & mask;
                    words[(int) (bit >>> 6)] |= 1L << bit;
                }
            }
        }
        // It outlives this thread's read, so it must not hold what a failed read gave.
        CheckedFile.confirmReads(lists.stream().map(SortedRecords::file).toList());
        return sequence -> {
            long bit = sequence - least;
            return bit >= 0
                    && bit < span
                    && (words[(int) ((bit & mask) >>> 6)] >>> bit & 1) != 0
                    && (span <= mask + 1 || isListed(sequence));
        };
    }
}
