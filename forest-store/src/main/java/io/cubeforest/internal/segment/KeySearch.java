package io.cubeforest.internal.segment;

import io.cubeforest.internal.cells.CellLayout;
import java.nio.ByteBuffer;

/**
 * An interpolation search for one key among some siblings, in stages. Each stage works out what the next will read, and
 * {@link #prefetch} loads it; so when many searches take each stage in turn, their cache misses overlap.
 */
public final class KeySearch {
    private static final int CACHE_LINE_BYTES = 64;

    private final RunCursor cursor;
    private Run run;
    private long from;
    private long to;
    private int key;
    /** The interpolated position of the key. */
    private long guess;

    private long block;
    private long indexEntry;

    // What to prefetch.
    private ByteBuffer buffer = RunCursor.NOTHING;
    private int first;
    private int second;
    private int third;
    private int fourth;

    @SuppressWarnings("unused") // Storing what is read keeps the compiler from dropping the reads.
    private int prefetched;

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
        cursor.open(searched);
        plan(run.indexOffset(guess >>> BlockLayout.ENTRY_BITS), 2 * BlockLayout.INDEX_BYTES - 1);
    }

    public void chooseBlock() {
        block = run.blockFor(from, to, key, guess);
        indexEntry = run.file.getLong(run.indexOffset(block));
        // The keys follow the header, and seldom end later than this.
        plan(indexEntry >>> BlockLayout.LENGTH_BITS, 3 * CACHE_LINE_BYTES);
    }

    private void plan(long offset, int length) {
        buffer = run.file.unchecked(offset);
        first = run.file.position(offset);
        fourth = Math.min(first + length, buffer.limit() - 1);
        second = first + (fourth - first) / 3;
        third = fourth - (fourth - first) / 3;
    }

    /** Enters the block, to read its keys, and the ends of a template child or, if that is negative, aggregates. */
    public void enter(int child) {
        cursor.load(block, indexEntry);
        long start = block << BlockLayout.ENTRY_BITS;
        int low = (int) Math.max(0, from - start);
        int high = (int) Math.min(BlockLayout.ENTRIES, to - start) - 1;
        int place = (int) Math.max(low, Math.min(high, guess - start));
        buffer = cursor.buffer();
        first = cursor.keyPosition((low + high) >>> 1);
        second = cursor.keyPosition(place);
        third = cursor.position(
                child < 0 ? run.firstAggregate + CellLayout.COUNT : BlockLayout.FIRST_CHILD + child, place);
        fourth = child < 0 ? cursor.position(run.firstAggregate + CellLayout.COUNT + 1, place) : third;
    }

    public void prefetch() {
        prefetched += buffer.get(first) + buffer.get(second) + buffer.get(third) + buffer.get(fourth);
    }

    /** Returns the entry with the key, or -1. */
    public long find() {
        long start = block << BlockLayout.ENTRY_BITS;
        int place = cursor.find((int) Math.max(0, from - start), (int) Math.min(BlockLayout.ENTRIES, to - start), key);
        return place < 0 ? -1 : start + place;
    }
}
