package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedFile;

/** One node's entries in one segment, in path order. Read it through a {@link RunCursor}. */
public final class Run {
    private static final int PAGE_ENTRY_BITS = Blocks.ENTRY_BITS + Blocks.PAGE_BITS;

    final CheckedFile file;
    final int firstAggregate;
    private final long size;
    private final long bytes;
    private final long[] pageOffsets;

    Run(CheckedFile file, long at, int children) {
        this.file = file;
        this.firstAggregate = Blocks.FIRST_CHILD + children;
        this.size = file.getLong(at);
        this.bytes = file.getLong(at + Long.BYTES);
        if (size < 1 || size >>> PAGE_ENTRY_BITS > file.length() / Long.BYTES) {
            throw file.damaged("a run claims " + size + " entries");
        }
        this.pageOffsets = new long[(int) ((size - 1) >>> PAGE_ENTRY_BITS) + 1];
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

    /** Returns where the index lists a block. */
    long indexOffset(long block) {
        return pageOffsets[(int) (block >>> Blocks.PAGE_BITS)]
                + (block & ((1 << Blocks.PAGE_BITS) - 1)) * Blocks.INDEX_BYTES;
    }
}
