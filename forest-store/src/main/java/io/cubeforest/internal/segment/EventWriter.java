package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Writes a segment's events a block at a time. It keeps 8 bytes of heap for each block. */
public final class EventWriter {
    private final CheckedOutput out;
    private final long[][] columns;
    private final ByteBuffer block;
    private long[] offsets = new long[16];
    private int blocks;

    EventWriter(CheckedOutput out, EventLayout layout) {
        this.out = out;
        this.columns = new long[layout.columns()][EventLayout.BLOCK_ROWS];
        int columnBytes = EventLayout.COLUMN_HEADER_BYTES + EventLayout.BLOCK_ROWS * Long.BYTES;
        this.block = ByteBuffer.allocate(columns.length * columnBytes + 2 * Long.BYTES)
                .order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Returns the array in which a column of the next block is to be put. */
    public long[] column(int column) {
        return columns[column];
    }

    /** Writes the first rows of the columns. Only the last block may have fewer than {@link EventLayout#BLOCK_ROWS}. */
    @SuppressWarnings("ByteBufferBackingArray") // The buffer is allocated here, so its array starts at 0.
    public void writeBlock(int rows) throws IOException {
        int padded = (rows + 7) & -8;
        int end = columns.length * EventLayout.COLUMN_HEADER_BYTES;
        block.clear();
        for (long[] values : columns) {
            long least = values[0];
            long greatest = least;
            for (int row = 1; row < rows; row++) {
                least = Math.min(least, values[row]);
                greatest = Math.max(greatest, values[row]);
            }
            block.putLong(least).putLong(greatest).putInt(end);
            int width = BitPacking.width(greatest - least);
            if (width > 0) {
                Arrays.fill(values, rows, padded, least);
                BitPacking.pack(values, 0, padded, least, width, block.array(), end);
                end += EventLayout.packedBytes(rows, width);
            }
        }
        offsets = blocks < offsets.length ? offsets : Arrays.copyOf(offsets, 2 * blocks);
        synchronized (out) {
            offsets[blocks++] = out.position();
            out.write(block.array(), 0, end);
        }
    }

    /** Writes the blocks' offsets into the segment's directory. */
    void writeIndex() throws IOException {
        for (int i = 0; i < blocks; i++) {
            out.writeLong(offsets[i]);
        }
    }
}
