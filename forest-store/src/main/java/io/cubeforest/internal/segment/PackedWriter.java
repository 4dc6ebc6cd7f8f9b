package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.disk.CheckedOutput;
import java.io.IOException;
import java.util.Arrays;

/** Writes numbers, less a base, in a fixed width. {@link #get} reads one back. */
final class PackedWriter {
    private final CheckedOutput out;
    private final byte[] packed = new byte[(EventLayout.BLOCK_ROWS + 2) * Long.BYTES];

    PackedWriter(CheckedOutput out) {
        this.out = out;
    }

    static int bytes(int count, int width) {
        return (count + 7) / 8 * width;
    }

    static long get(CheckedFile file, long start, int width, int index) {
        int bit = index * width;
        return file.getLong(start + (bit >>> 3)) >>> (bit & 7) & BitPacking.mask(width);
    }

    /** Writes at most a block's worth, and spoils what follows them in the array. The caller holds the file's lock. */
    void write(long[] numbers, int count, long base, int width) throws IOException {
        if (width > 0) {
            int padded = (count + 7) & -8;
            Arrays.fill(numbers, count, padded, base);
            BitPacking.pack(numbers, 0, padded, base, width, packed, 0);
            out.write(packed, 0, bytes(count, width));
        }
    }
}
