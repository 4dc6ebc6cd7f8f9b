package io.cubeforest.internal.merge;

import java.util.Arrays;
import java.util.Optional;

/**
 * Chooses adjacent segments of like size to merge, so that an event is rewritten a logarithmic number of times.
 * They must be adjacent because each segment's member ids follow on from the one before.
 */
public final class MergePolicy {
    /** A merge starts when this many segments of one tier stand together. */
    public static final int WIDTH = 6;

    /** The most that usually merge at once. A writer that is catching up waits for this many, and so rewrites far less. */
    public static final int WIDE = 16;

    /** The same for small segments. It leaves queries half as many, and a merge that is wider still misses the cache. */
    public static final int WIDEST = 32;

    /** Segments are small if {@link #WIDEST} of them take no more than this. */
    private static final long WIDEST_BYTES = 1L << 30;

    /** Queries pay for every segment, so at this many even a writer that is catching up waits no longer. */
    private static final int PUT_OFF_MAX = 48;

    /** A tier holds the segments down to this fraction of its largest. */
    private static final int TIER_RATIO = 4;

    /** Smaller segments cost about the same to merge, and count as this size. */
    private static final long FLOOR_BYTES = 1 << 16;

    /** Under retention a merge makes a segment of at most this fraction of the store. */
    private static final int STORE_FRACTION = 4;

    private MergePolicy() {}

    /** The segments {@code from} up to but not including {@code to}. */
    public record Choice(int from, int to) {}

    /**
     * Chooses for a store whose events expire, where no segment may grow to a large share of the whole. Segments are in
     * order of arrival, so each then covers a window of time, and few expired events wait for theirs to be rewritten.
     * A bound on the span of their times would do the same, until one late event stretched it.
     */
    public static Optional<Choice> chooseWindowed(long[] bytes, boolean catchingUp, long storeBytes) {
        long mergedMax = Math.max(FLOOR_BYTES * WIDE, storeBytes / STORE_FRACTION);
        for (int to = bytes.length, from; to > 0; to = from - 1) {
            from = to;
            while (from > 0 && bytes[from - 1] <= mergedMax / 2) {
                from--;
            }
            Optional<Choice> choice = choose(Arrays.copyOfRange(bytes, from, to), catchingUp, WIDE);
            if (choice.isPresent()) {
                int first = from + choice.get().from();
                int end = first;
                for (long merged = 0; end < from + choice.get().to() && merged + bytes[end] <= mergedMax; end++) {
                    merged += bytes[end];
                }
                return Optional.of(new Choice(first, end));
            }
        }
        return Optional.empty();
    }

    /** Chooses among adjacent segments of these sizes, oldest first. The smallest tier that is due goes first. */
    public static Optional<Choice> choose(long[] bytes, boolean catchingUp, int widthMax) {
        boolean putOff = catchingUp && bytes.length < PUT_OFF_MAX;
        Optional<Choice> choice = Optional.empty();
        for (int from = 0, to; from < bytes.length; from = to) {
            long largest = FLOOR_BYTES;
            for (int i = from; i < bytes.length; i++) {
                largest = Math.max(largest, bytes[i]);
            }
            to = bytes.length;
            while (Math.max(FLOOR_BYTES, bytes[to - 1]) * TIER_RATIO < largest) {
                to--;
            }
            int wide = (int) Math.max(WIDE, Math.min(widthMax, WIDEST_BYTES / largest));
            if (to - from >= (putOff ? wide : WIDTH)) {
                // The smaller segments that follow cost little more, and would otherwise stay.
                choice = Optional.of(new Choice(from, Math.min(bytes.length, from + wide)));
            }
        }
        return choice;
    }
}
