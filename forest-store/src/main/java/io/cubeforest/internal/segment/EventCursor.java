package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.internal.disk.Prefetcher;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads the columns of one block of events at a time. Its arrays grow as needed, and one thread uses it. */
public final class EventCursor {
    /** Past this many rows for each one wanted, reading the wanted ones singly beats unpacking all. */
    private static final int SPARSE = 4;

    private static final int UNPACKED_MIN = 16;
    private static final byte[] NO_BYTES = {};
    private static final long[] NO_NUMBERS = {};

    private byte[] packed = NO_BYTES;
    private long[] unpacked = NO_NUMBERS;
    private @Nullable CheckedFile file;
    private long offset;
    private int rows;

    // The header of the column last asked about.
    private int selected;
    private long least;
    private long greatest;
    private long start;

    public void open(StoredEvents events, int block) {
        file = events.file;
        offset = events.blockOffset(block);
        selected = -1;
        rows = (int) Math.min(EventLayout.BLOCK_ROWS, events.rows() - ((long) block << EventLayout.BLOCK_BITS));
    }

    public int rows() {
        return rows;
    }

    public long least(int column) {
        select(column);
        return least;
    }

    public long greatest(int column) {
        select(column);
        return greatest;
    }

    private long start(int column) {
        select(column);
        return start;
    }

    private void select(int column) {
        if (column != selected) {
            long at = offset + (long) column * EventLayout.COLUMN_HEADER_BYTES;
            ByteBuffer header = file().buffer(at, EventLayout.COLUMN_HEADER_BYTES);
            int position = file().position(at);
            least = header.getLong(position);
            greatest = header.getLong(position + Long.BYTES);
            start = header.getLong(position + 2 * Long.BYTES);
            selected = column;
        }
    }

    private CheckedFile file() {
        return Objects.requireNonNull(file);
    }

    public void prefetchHeader(int column, Prefetcher prefetcher) {
        prefetcher.add(file(), offset + (long) column * EventLayout.COLUMN_HEADER_BYTES + Long.BYTES);
    }

    public void prefetch(int column, int row, Prefetcher prefetcher) {
        select(column);
        prefetcher.add(file(), start + ((row * BitPacking.width(greatest - least)) >>> 3));
    }

    public long get(int column, int row) {
        long least = least(column);
        return least + PackedWriter.get(file(), start(column), BitPacking.width(greatest(column) - least), row);
    }

    /** Puts the values of {@code count} consecutive rows into an array. */
    public void read(int column, int first, int count, long[] into, int at) {
        long least = least(column);
        int width = BitPacking.width(greatest(column) - least);
        if (width == 0) {
            Arrays.fill(into, at, at + count, least);
        } else {
            int bit = first * width;
            copy(start(column) + (bit >>> 3), ((bit & 7) + count * width + 7) >>> 3);
            BitPacking.unpack(packed, bit & 7, count, least, width, into, at);
        }
    }

    /** Reads from an array cost half as much as those from a mapping. */
    private void copy(long start, int length) {
        if (packed.length < length + Long.BYTES) {
            packed = new byte[length + length / 4 + Long.BYTES];
        }
        file().buffer(start, length).get(file().position(start), packed, 0, length);
    }

    /** Puts the values of the first {@code count} selected rows, which ascend, into an array. */
    public void read(int column, int[] selected, int count, long[] into) {
        int first = selected[0];
        int span = selected[count - 1] - first + 1;
        if (count < UNPACKED_MIN || span > SPARSE * count) {
            readSingly(column, selected, count, into);
        } else if (span == count) {
            read(column, first, count, into, 0);
        } else {
            unpacked = unpacked.length < span ? new long[EventLayout.BLOCK_ROWS] : unpacked;
            long[] all = unpacked;
            read(column, first, span, all, 0);
            for (int i = 0; i < count; i++) {
                into[i] = all[selected[i] - first];
            }
        }
    }

    private void readSingly(int column, int[] selected, int count, long[] into) {
        long least = least(column);
        int width = BitPacking.width(greatest(column) - least);
        long mask = BitPacking.mask(width);
        long start = start(column);
        // Only the pages from the first row to the last are checked.
        int skipped = (selected[0] * width) >>> 3;
        ByteBuffer buffer = file().buffer(start + skipped, (((selected[count - 1] + 1) * width + 7) >>> 3) - skipped);
        int position = file().position(start + skipped) - skipped;
        for (int i = 0; i < count; i++) {
            int bit = selected[i] * width;
            into[i] = least + (buffer.getLong(position + (bit >>> 3)) >>> (bit & 7) & mask);
        }
    }

    /** Returns the encoded text that has a code in this block. */
    public byte[] text(int column, int code) {
        int ends = EventLayout.textEnds(column);
        long least = least(ends);
        int width = BitPacking.width(greatest(ends) - least);
        long start = start(ends);
        long from = code == 0 ? 0 : least + PackedWriter.get(file(), start, width, code - 1);
        long to = least + PackedWriter.get(file(), start, width, code);
        return file().getBytes(start + PackedWriter.bytes((int) greatest(column) + 1, width) + from, (int) (to - from));
    }
}
