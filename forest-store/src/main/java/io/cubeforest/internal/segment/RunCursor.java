package io.cubeforest.internal.segment;

import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.cells.Cells;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Reads a run in place, by entry number, staying in the last block that it entered. For one thread. */
public final class RunCursor {
    private static final ByteBuffer NOTHING = ByteBuffer.allocate(0);

    private Run run;
    private long block = -1;
    private ByteBuffer buffer = NOTHING;
    private int header;
    private int data;
    private int columns;
    private int stride;
    private long blocksEntered;

    // The column last selected.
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
        if (entry >>> Blocks.ENTRY_BITS != block) {
            load(entry >>> Blocks.ENTRY_BITS);
        }
        return (int) entry & (Blocks.ENTRIES - 1);
    }

    private void load(long number) {
        long listing = run.file.getLong(run.indexOffset(number));
        long offset = listing >>> Blocks.LENGTH_BITS;
        buffer = run.file.buffer(offset, (int) listing & ((1 << Blocks.LENGTH_BITS) - 1));
        header = run.file.position(offset);
        columns = buffer.getChar(header);
        data = header + Blocks.HEADER_BYTES + columns * Blocks.COLUMN_BYTES;
        stride = Blocks.stride((int) Math.min(Blocks.ENTRIES, run.size() - (number << Blocks.ENTRY_BITS)));
        block = number;
        blocksEntered++;
    }

    private void select(int column) {
        int at = header + Blocks.HEADER_BYTES + column * Blocks.COLUMN_BYTES;
        int widthsBefore = buffer.getChar(at - Short.BYTES);
        base = buffer.getLong(at);
        width = buffer.getChar(at + Long.BYTES) - widthsBefore;
        mask = width == Long.SIZE ? -1 : (1L << width) - 1;
        start = data + widthsBefore * stride;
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
        return (int) get(Blocks.KEY, entry);
    }

    public long count(long entry) {
        return get(run.firstAggregate + CellLayout.COUNT, entry);
    }

    /** Returns where an entry's children start in the run of a template child. */
    public long childStart(int child, long entry) {
        return entry == 0 ? 0 : childEnd(child, entry - 1);
    }

    public long childEnd(int child, long entry) {
        return get(Blocks.FIRST_CHILD + child, entry) + entry + 1;
    }

    /** Among siblings {@code from} to {@code to}, returns the first whose key is at least this, or {@code to}. */
    public long lowerBound(long from, long to, int key) {
        if (from == to) {
            return to;
        }
        long low = from >>> Blocks.ENTRY_BITS;
        long high = (to - 1) >>> Blocks.ENTRY_BITS;
        while (low < high) {
            long middle = (low + high + 1) >>> 1;
            if (run.file.getInt(run.indexOffset(middle) + Long.BYTES) <= key) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        long first = low << Blocks.ENTRY_BITS;
        int place = enter(Math.max(from, first));
        select(Blocks.KEY);
        for (int end = (int) Math.min(Blocks.ENTRIES, to - first); place < end; ) {
            int middle = (place + end) >>> 1;
            if (unpack(middle) < key) {
                place = middle + 1;
            } else {
                end = middle;
            }
        }
        return first + place;
    }

    public void readKeys(long from, int count, long[] out, int at) {
        read(Blocks.KEY, from, count, out, at);
    }

    public void readChildEnds(int child, long from, int count, long[] out, int at) {
        read(Blocks.FIRST_CHILD + child, from, count, out, at);
        for (int i = 0; i < count; i++) {
            out[at + i] += from + i + 1;
        }
    }

    private void read(int column, long from, int count, long[] out, int at) {
        for (int done = 0; done < count; ) {
            int place = enter(from + done);
            int length = Math.min(count - done, Blocks.ENTRIES - place);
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
            int length = Math.min(count - done, Blocks.ENTRIES - place);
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
        if (width == 0) {
            Arrays.fill(out, at, at + length, base);
            return;
        }
        for (int i = 0; i < length; i++) {
            out[at + i] = unpack(place + i);
        }
    }
}
