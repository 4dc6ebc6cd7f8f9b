package io.cubeforest.internal.segment;

import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.cells.Cells;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Reads a run in place, by entry number, staying in the last block that it entered. For one thread. */
public final class RunCursor {
    private static final ByteBuffer NOTHING = ByteBuffer.allocate(0);
    private static final byte[] NO_BYTES = {};
    private static final int COPIED_MIN = 24;

    private Run run;
    private long block = -1;
    private ByteBuffer buffer = NOTHING;
    private int header;
    private int columns;
    private int stride;
    private long blocksEntered;
    private byte[] packed = NO_BYTES;

    // The block's keys, which are read between most other columns.
    private long keyBase;
    private int keyWidth;
    private int keyStart;

    // The column last selected.
    private int selected;
    private long base;
    private int width;
    private long mask;
    private int start;

    public RunCursor(Run run) {
        this.run = run;
    }

    public void open(Run other) {
        run = other;
        block = -1;
    }

    public long blocksEntered() {
        return blocksEntered;
    }

    /** Enters the block of an entry, and returns the entry's place in it. */
    private int enter(long entry) {
        if (entry >>> BlockLayout.ENTRY_BITS != block) {
            load(entry >>> BlockLayout.ENTRY_BITS);
        }
        return (int) entry & (BlockLayout.ENTRIES - 1);
    }

    private void load(long number) {
        load(number, run.file.getLong(run.indexOffset(number)));
    }

    void load(long number, long listing) {
        long offset = listing >>> BlockLayout.LENGTH_BITS;
        buffer = run.file.buffer(offset, BlockLayout.length(listing));
        header = run.file.position(offset);
        columns = buffer.getChar(header);
        stride = BlockLayout.stride(
                (int) Math.min(BlockLayout.ENTRIES, run.size() - (number << BlockLayout.ENTRY_BITS)));
        keyBase = buffer.getLong(header + BlockLayout.HEADER_BYTES);
        keyWidth = buffer.getChar(header + BlockLayout.HEADER_BYTES + Long.BYTES);
        keyStart = header + BlockLayout.HEADER_BYTES + columns * BlockLayout.COLUMN_BYTES;
        selected = -1;
        block = number;
        blocksEntered++;
    }

    private void select(int column) {
        if (column == selected) {
            return;
        }
        selected = column;
        int at = header + BlockLayout.HEADER_BYTES + column * BlockLayout.COLUMN_BYTES;
        int widthsBefore = buffer.getChar(at - Short.BYTES);
        base = buffer.getLong(at);
        width = buffer.getChar(at + Long.BYTES) - widthsBefore;
        mask = BitPacking.mask(width);
        start = keyStart + widthsBefore * stride;
    }

    private long unpack(int place) {
        int bit = place * width;
        return base + (buffer.getLong(start + (bit >>> 3)) >>> (bit & 7) & mask);
    }

    private long get(int column, long entry) {
        int place = enter(entry);
        select(column);
        return unpack(place);
    }

    public int key(long entry) {
        return keyAt(enter(entry));
    }

    private int keyAt(int place) {
        int bit = place * keyWidth;
        return (int) (keyBase + (buffer.getLong(keyStart + (bit >>> 3)) >>> (bit & 7) & ((1L << keyWidth) - 1)));
    }

    public long count(long entry) {
        return get(run.firstAggregate + CellLayout.COUNT, entry);
    }

    /** Returns where an entry's children start in the run of a template child. */
    public long childStart(int child, long entry) {
        return entry == 0 ? 0 : childEnd(child, entry - 1);
    }

    public long childEnd(int child, long entry) {
        return get(BlockLayout.FIRST_CHILD + child, entry) + entry + 1;
    }

    /** Among siblings {@code from} to {@code to}, returns the first whose key is at least this, or {@code to}. */
    public long lowerBound(long from, long to, int key) {
        if (from == to) {
            return to;
        }
        long first = run.blockFor(from, to, key) << BlockLayout.ENTRY_BITS;
        int place = enter(Math.max(from, first));
        place = floor(place, (int) Math.min(BlockLayout.ENTRIES, to - first), key);
        return first + place + (keyAt(place) < key ? 1 : 0);
    }

    /** Returns the last place whose key is at most this, or else the first. No branch depends on the keys. */
    private int floor(int from, int to, int key) {
        int low = from;
        for (int count = to - from; count > 1; count -= count >>> 1) {
            int half = count >>> 1;
            low += half & ((keyAt(low + half) - key - 1) >> 31);
        }
        return low;
    }

    /** Returns the place of a key among some of the block last loaded, or -1. Where no key is left out, it takes no search. */
    int find(int from, int to, int key) {
        int first = keyAt(from);
        if (keyAt(to - 1) - first == to - 1 - from) {
            return key >= first && key - first < to - from ? from + key - first : -1;
        }
        int place = floor(from, to, key);
        return keyAt(place) == key ? place : -1;
    }

    public void readKeys(long from, int count, long[] out, int at) {
        read(BlockLayout.KEY, from, count, out, at);
    }

    public void readChildEnds(int child, long from, int count, long[] out, int at) {
        read(BlockLayout.FIRST_CHILD + child, from, count, out, at);
        for (int i = 0; i < count; i++) {
            out[at + i] += from + i + 1;
        }
    }

    private void read(int column, long from, int count, long[] out, int at) {
        for (int done = 0; done < count; ) {
            int place = enter(from + done);
            int length = Math.min(count - done, BlockLayout.ENTRIES - place);
            unpack(column, place, length, out, at + done);
            done += length;
        }
    }

    /** Appends the aggregates of these entries. */
    public void readCells(long from, int count, Cells out, CellLayout layout) {
        int at = out.size();
        out.extend(at + count);
        for (int done = 0; done < count; ) {
            int place = enter(from + done);
            int length = Math.min(count - done, BlockLayout.ENTRIES - place);
            int stored = columns - run.firstAggregate;
            if (stored > layout.commonColumns()) {
                out.useRareColumns();
            }
            for (int column = 0; column < stored; column++) {
                if (out.column(column).length > 0) {
                    unpack(run.firstAggregate + column, place, length, out.column(column), at + done);
                }
            }
            done += length;
        }
    }

    private void unpack(int column, int place, int length, long[] out, int at) {
        select(column);
        if (length == 1) {
            out[at] = unpack(place);
        } else {
            unpack(place, length, out, at);
        }
    }

    private void unpack(int place, int length, long[] out, int at) {
        if (width == 0) {
            Arrays.fill(out, at, at + length, base);
            return;
        }
        if (length < COPIED_MIN) {
            for (int i = 0; i < length; i++) {
                out[at + i] = unpack(place + i);
            }
            return;
        }
        // Reads from an array cost half as much as those from a mapping.
        int bit = place * width;
        int bytes = ((bit & 7) + length * width + 7) >>> 3;
        if (packed.length < bytes + Long.BYTES) {
            packed = new byte[2 * bytes + Long.BYTES];
        }
        buffer.get(start + (bit >>> 3), packed, 0, bytes);
        BitPacking.unpack(packed, bit & 7, length, base, width, out, at);
    }
}
