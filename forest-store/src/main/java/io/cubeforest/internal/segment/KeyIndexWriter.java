package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedOutput;
import io.cubeforest.internal.values.HashSort;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Writes the {@link KeyIndex} of each stripe. It holds 16 bytes for each row of one stripe. */
final class KeyIndexWriter {
    private final CheckedOutput out;
    private final List<Long> stripes = new ArrayList<>();
    private long[] entries = new long[EventLayout.BLOCK_ROWS];
    private long[] spare = {};
    private int rows;

    KeyIndexWriter(CheckedOutput out) {
        this.out = out;
    }

    /** Takes the {@link Tag#KEY_HIGH} of the next block's rows. */
    void add(long[] hashes, int count) throws IOException {
        entries = rows + count <= entries.length ? entries : Arrays.copyOf(entries, 2 * entries.length);
        for (int i = 0; i < count; i++, rows++) {
            entries[rows] = hashes[i] << RowIndex.STRIPE_BITS | rows;
        }
        if (rows == RowIndex.STRIPE_ROWS) {
            flush();
        }
    }

    /** Ends the stripe, if it has rows. */
    void flush() throws IOException {
        if (rows == 0) {
            return;
        }
        spare = spare.length < rows ? new long[rows] : spare;
        HashSort.sort(entries, spare, rows);
        synchronized (out) {
            stripes.add(out.position());
            out.writeLongs(entries, rows);
        }
        rows = 0;
    }

    void writeExtent() throws IOException {
        for (long stripe : stripes) {
            out.writeLong(stripe);
        }
    }
}
