package io.cubeforest.internal.segment;

/**
 * An interpolation search for one key among some siblings, in stages. Each stage works out what the next will read, which
 * can then be prefetched; so when many searches take each stage in turn, their cache misses overlap.
 */
public final class KeySearch {
    /** Most blocks are shorter. In a longer one, the keys and child ends still come first. */
    private static final int PREFETCHED_BYTES_MAX = 1024;

    private final RunCursor cursor;
    private Run run;
    private long from;
    private long to;
    private int key;

    /** The interpolated position of the key. */
    private long guess;

    private long block;
    private long listing;

    public KeySearch(Run run) {
        this.cursor = new RunCursor(run);
        this.run = run;
    }

    /** Returns a cursor on the run last searched. */
    public RunCursor cursor() {
        return cursor;
    }

    /** Starts a search. {@code share} is the part of the level's keys that are less than this one, from 0 to 1. */
    public void start(Run searched, long start, long end, int wanted, double share) {
        run = searched;
        from = start;
        to = end;
        key = wanted;
        guess = Math.min(end - 1, start + (long) (share * (double) (end - start)));
    }

    public void prefetchListing() {
        run.file.prefetch(run.indexOffset(guess >>> BlockLayout.ENTRY_BITS), 2 * BlockLayout.INDEX_BYTES);
    }

    public void chooseBlock() {
        block = run.blockFor(from, to, key, guess);
        listing = run.file.getLong(run.indexOffset(block));
    }

    public void prefetchBlock() {
        run.file.prefetch(
                listing >>> BlockLayout.LENGTH_BITS, Math.min(PREFETCHED_BYTES_MAX, BlockLayout.length(listing)));
    }

    /** Returns the entry with the key, or -1. */
    public long find() {
        cursor.open(run);
        cursor.load(block, listing);
        long start = block << BlockLayout.ENTRY_BITS;
        int place = cursor.find((int) Math.max(0, from - start), (int) Math.min(BlockLayout.ENTRIES, to - start), key);
        return place < 0 ? -1 : start + place;
    }
}
