package io.cubeforest.bench.btree;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Thirty buffers of 1 KiB under LRU (§6.3), before a disk that is held in memory. Every page that moves between the
 * two is copied, and counts as one I/O. A buffer is good until 29 other pages have been asked for.
 */
final class BufferPool {
    static final int PAGE_WORDS = 1024 / Integer.BYTES;
    static final int BUFFERS = 30;

    /** No page has this number, so it stands for a missing pointer. */
    static final int NONE = 0;

    private static final int[] BLANK = new int[PAGE_WORDS];

    private final List<int[]> disk = new ArrayList<>(List.of(BLANK));
    private final int[][] buffers = new int[BUFFERS][PAGE_WORDS];
    private final int[] pages = new int[BUFFERS];
    private final boolean[] dirty = new boolean[BUFFERS];
    private final long[] lastUsed = new long[BUFFERS];
    private long clock;
    private long transfers;

    /** Returns the number of a new page of zeros, which costs no read. */
    int allocate() {
        disk.add(BLANK);
        return disk.size() - 1;
    }

    int[] read(int page) {
        return buffers[fetch(page)];
    }

    /** Returns a page that the caller is about to change. */
    int[] write(int page) {
        int buffer = fetch(page);
        dirty[buffer] = true;
        return buffers[buffer];
    }

    /** Writes back what has changed and empties the buffers. */
    void flush() {
        for (int buffer = 0; buffer < BUFFERS; buffer++) {
            evict(buffer);
        }
    }

    /** Returns the pages read and written so far. */
    long transfers() {
        return transfers;
    }

    int pageCount() {
        return disk.size() - 1;
    }

    private int fetch(int page) {
        int oldest = 0;
        for (int buffer = 0; buffer < BUFFERS; buffer++) {
            if (pages[buffer] == page) {
                lastUsed[buffer] = ++clock;
                return buffer;
            }
            oldest = lastUsed[buffer] < lastUsed[oldest] ? buffer : oldest;
        }
        evict(oldest);
        int[] stored = disk.get(page);
        System.arraycopy(stored, 0, buffers[oldest], 0, PAGE_WORDS);
        transfers += stored == BLANK ? 0 : 1;
        pages[oldest] = page;
        lastUsed[oldest] = ++clock;
        return oldest;
    }

    private void evict(int buffer) {
        if (dirty[buffer]) {
            int[] stored = disk.get(pages[buffer]);
            if (stored == BLANK) {
                disk.set(pages[buffer], Arrays.copyOf(buffers[buffer], PAGE_WORDS));
            } else {
                System.arraycopy(buffers[buffer], 0, stored, 0, PAGE_WORDS);
            }
            transfers++;
        }
        dirty[buffer] = false;
        pages[buffer] = NONE;
        lastUsed[buffer] = 0;
    }
}
