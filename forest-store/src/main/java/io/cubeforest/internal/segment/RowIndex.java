package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.disk.Prefetcher;

/**
 * Lists the rows of each member of one level, within one stripe of a segment's events. It stands in for the subtrees of
 * a member that has few events. Neighbouring keys may share a bucket, so a reader still tests the rows that it finds.
 */
public final class RowIndex {
    /** A stripe's index is sorted in memory, which this bounds. */
    public static final int STRIPE_BITS = 20;

    public static final int STRIPE_ROWS = 1 << STRIPE_BITS;

    /** Where a block's keys lie closer, a member has so many rows that a scan is as quick, or the block's bounds find them. */
    public static final int SPREAD_MIN = 256;

    /** A row that is found through the index costs as much as this many that are read in order. */
    public static final int ROW_COST = 24;

    /** About half a cache line of positions. */
    private static final int GUESS_ERROR = 12;

    private final CheckedFile file;
    private final int stripeRows;
    private final int least;
    private final int shift;
    private final int buckets;
    private final int width;
    private final long starts;
    private final long rows;

    RowIndex(CheckedFile file, long at, int stripeRows) {
        this.file = file;
        this.stripeRows = stripeRows;
        this.least = file.getInt(at);
        this.shift = file.getInt(at + Integer.BYTES);
        this.buckets = file.getInt(at + 2 * Integer.BYTES);
        this.width = BitPacking.width(stripeRows);
        this.starts = at + 3 * Integer.BYTES;
        this.rows = starts + PackedWriter.bytes(buckets + 1, width);
    }

    /** Returns a key's bucket. It is negative, or at least {@link #buckets}, if no row has the key or one beyond it. */
    public int bucket(int key) {
        return (key - least) >> shift;
    }

    public int buckets() {
        return buckets;
    }

    private int nearestBucket(int key) {
        return Math.max(0, Math.min(buckets - 1, bucket(key)));
    }

    /** Adds the start of a key's bucket. */
    public void prefetchStart(int key, Prefetcher prefetcher) {
        prefetcher.add(file, starts + ((nearestBucket(key) * width) >>> 3));
    }

    /** Adds the places in a key's bucket that probably list the rows around one. */
    public void prefetchRows(int key, int row, Prefetcher prefetcher) {
        int bucket = nearestBucket(key);
        int first = start(bucket);
        int size = start(bucket + 1) - first;
        int guess = guess(0, size, row);
        prefetcher.add(file, rows + (((first + Math.max(0, guess - GUESS_ERROR)) * width) >>> 3));
        prefetcher.add(file, rows + (((first + Math.min(size, guess + GUESS_ERROR)) * width) >>> 3));
    }

    /** Returns the position of a bucket's first row, which is where the bucket before it ends. */
    public int start(int bucket) {
        return (int) PackedWriter.get(file, starts, width, bucket);
    }

    /** Returns the row at a position, counted from the stripe's first. A bucket's rows ascend. */
    public int row(int position) {
        return (int) PackedWriter.get(file, rows, width, position);
    }

    /** Returns where a bucket's positions would have a row, if its rows were spread evenly. */
    public int guess(int from, int to, int row) {
        return from + (int) ((long) (to - from) * Math.min(row, stripeRows) / stripeRows);
    }

    /**
     * Returns the first position of a bucket, from {@code from} up to {@code to}, whose row is at least this one. It
     * looks next to a guess first.
     */
    public int lowerBound(int from, int to, int row, int guess) {
        int low = Math.max(from, guess - GUESS_ERROR);
        int high = Math.min(to, guess + GUESS_ERROR);
        if (low > from && row(low - 1) >= row) {
            high = low - 1;
            low = from;
        } else if (high < to && row(high) < row) {
            low = high + 1;
            high = to;
        }
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (row(middle) < row) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }
}
