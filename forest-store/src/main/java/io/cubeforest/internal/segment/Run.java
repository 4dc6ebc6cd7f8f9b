package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedFile;

/** One node's entries in one segment, in path order. Read it through a {@link RunCursor}. */
public final class Run {
    private static final int PAGE_ENTRY_BITS = BlockLayout.ENTRY_BITS + BlockLayout.PAGE_BITS;

    final CheckedFile file;
    final int firstAggregate;
    private final long size;
    private final long bytes;
    private final long[] pageOffsets;

    Run(CheckedFile file, long at, int children) {
        this.file = file;
        this.firstAggregate = BlockLayout.FIRST_CHILD + children;
        this.size = file.getLong(at);
        this.bytes = file.getLong(at + Long.BYTES);
        if (size < 0 || size >>> PAGE_ENTRY_BITS > file.length() / Long.BYTES) {
            throw file.damaged("a run claims " + size + " entries");
        }
        this.pageOffsets = new long[(int) ((size - 1) >> PAGE_ENTRY_BITS) + 1];
        for (int page = 0; page < pageOffsets.length; page++) {
            pageOffsets[page] = file.getLong(at + (2L + page) * Long.BYTES);
        }
    }

    public long size() {
        return size;
    }

    public long bytes() {
        return bytes;
    }

    long extentBytes() {
        return (2L + pageOffsets.length) * Long.BYTES;
    }

    /** Returns the only block in which the siblings {@code from} to {@code to} can have a key. */
    long blockFor(long from, long to, int key) {
        return lastBlockUpTo(key, from >>> BlockLayout.ENTRY_BITS, (to - 1) >>> BlockLayout.ENTRY_BITS);
    }

    /** Does the same sooner, if the key is in or next to the block of the entry guessed. */
    long blockFor(long from, long to, int key, long guess) {
        long low = from >>> BlockLayout.ENTRY_BITS;
        long high = (to - 1) >>> BlockLayout.ENTRY_BITS;
        long block = guess >>> BlockLayout.ENTRY_BITS;
        if (block > low && firstKey(block) > key) {
            return block - 1 == low || firstKey(block - 1) <= key ? block - 1 : lastBlockUpTo(key, low, block - 2);
        }
        if (block < high && firstKey(block + 1) <= key) {
            return block + 1 == high || firstKey(block + 2) > key ? block + 1 : lastBlockUpTo(key, block + 2, high);
        }
        return block;
    }

    /** The lowest block may start with an earlier parent's child, so its first key is never read. */
    private long lastBlockUpTo(int key, long lowest, long highest) {
        long low = lowest;
        for (long count = highest - low + 1; count > 1; count -= count >>> 1) {
            long half = count >>> 1;
            low += half & ((firstKey(low + half) - key - 1) >> 63);
        }
        return low;
    }

    private long firstKey(long block) {
        return file.getInt(indexOffset(block) + Long.BYTES);
    }

    /** Returns where the index lists a block. */
    long indexOffset(long block) {
        return pageOffsets[(int) (block >>> BlockLayout.PAGE_BITS)]
                + (block & ((1 << BlockLayout.PAGE_BITS) - 1)) * BlockLayout.INDEX_BYTES;
    }
}
