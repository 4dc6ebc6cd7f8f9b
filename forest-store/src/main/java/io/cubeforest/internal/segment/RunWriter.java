package io.cubeforest.internal.segment;

import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.disk.CheckedOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Writes one node's entries as blocks. The blocks of different runs may be interleaved in the file. */
final class RunWriter {
    private static final long[] UNUSED = {};

    private final CheckedOutput out;
    private final int firstAggregate;
    private final int commonColumns;
    private final long[][] held;
    private int heldColumns;
    private int heldEntries;
    private ByteBuffer page = allocate(4);
    private long[] pageOffsets = new long[1];
    private int pages;
    private long size;
    private long bytes;

    RunWriter(CheckedOutput out, int children, CellLayout layout) {
        this.out = out;
        this.firstAggregate = BlockLayout.FIRST_CHILD + children;
        this.commonColumns = firstAggregate + layout.commonColumns();
        this.held = new long[firstAggregate + layout.columns()][];
        Arrays.fill(held, UNUSED);
    }

    private static ByteBuffer allocate(int blocks) {
        return ByteBuffer.allocate(blocks * BlockLayout.INDEX_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    }

    long size() {
        return size;
    }

    /** Takes the next entries, and spoils their child ends. */
    void append(EntryBuffer entries) throws IOException {
        int count = entries.cells().size();
        int columns = firstAggregate + entries.cells().columnsInUse();
        long[][] source = columnsOf(entries, columns);
        BlockBuffer buffer = entries.encoded();
        for (int from = 0, taken; from < count; from += taken) {
            taken = Math.min(count - from, BlockLayout.ENTRIES - heldEntries);
            if (taken == BlockLayout.ENTRIES) {
                encode(source, columns, from, taken, buffer);
            } else {
                hold(source, columns, from, taken);
                if (heldEntries == BlockLayout.ENTRIES) {
                    encodeHeld(buffer);
                }
            }
            if (buffer.isFull()) {
                write(buffer);
            }
        }
        write(buffer);
        size += count;
    }

    /** Returns the entries' columns as a block has them. */
    private long[][] columnsOf(EntryBuffer entries, int columns) {
        Cells cells = entries.cells();
        cells.seal();
        long[][] source = new long[columns][];
        source[BlockLayout.KEY] = entries.keys();
        for (int column = BlockLayout.FIRST_CHILD; column < firstAggregate; column++) {
            long[] ends = entries.childEnds(column - BlockLayout.FIRST_CHILD);
            long next = size + 1;
            int count = cells.size();
            if (ends[count - 1] - ends[0] == count - 1) {
                Arrays.fill(ends, 0, count, ends[0] - next);
            } else {
                for (int i = 0; i < count; i++) {
                    ends[i] -= next + i;
                }
            }
            source[column] = ends;
        }
        for (int column = firstAggregate; column < columns; column++) {
            source[column] = cells.column(column - firstAggregate);
        }
        return source;
    }

    /** Keeps entries that do not make a whole block. */
    private void hold(long[][] source, int columns, int from, int count) {
        for (int column = 0; column < columns; column++) {
            held[column] = held[column] == UNUSED ? new long[BlockLayout.ENTRIES] : held[column];
            System.arraycopy(source[column], from, held[column], heldEntries, count);
        }
        heldColumns = Math.max(heldColumns, columns);
        heldEntries += count;
    }

    private void encodeHeld(BlockBuffer buffer) {
        encode(held, heldColumns, 0, heldEntries, buffer);
        for (int column = commonColumns; column < heldColumns; column++) {
            Arrays.fill(held[column], 0);
        }
        heldColumns = 0;
        heldEntries = 0;
    }

    private void encode(long[][] source, int columnsInUse, int from, int count, BlockBuffer buffer) {
        int columns = columnsInUse;
        while (columns > commonColumns && isZero(source[columns - 1], from, count)) {
            columns--;
        }
        buffer.add(source, columns, firstAggregate, from, count);
    }

    /** Moves blocks to the file and lists them. Only this needs the file, which other threads' runs share. */
    private void write(BlockBuffer buffer) throws IOException {
        synchronized (out) {
            long offset = out.position();
            buffer.writeTo(out);
            for (int i = 0; i < buffer.blocks(); i++) {
                if (!page.hasRemaining()) {
                    page = allocate(1 << BlockLayout.PAGE_BITS).put(page.flip());
                }
                page.putLong(offset << BlockLayout.LENGTH_BITS | buffer.length(i))
                        .putInt(buffer.firstKey(i));
                if (page.position() == BlockLayout.INDEX_BYTES << BlockLayout.PAGE_BITS) {
                    writePage();
                }
                offset += buffer.length(i);
                bytes += buffer.length(i) + BlockLayout.INDEX_BYTES;
            }
        }
        buffer.clear();
    }

    private static boolean isZero(long[] numbers, int from, int count) {
        long bits = 0;
        for (int i = from; i < from + count; i++) {
            bits |= numbers[i];
        }
        return bits == 0;
    }

    @SuppressWarnings("ByteBufferBackingArray") // The page is allocated here, so its array starts at 0.
    private void writePage() throws IOException {
        if (pages == pageOffsets.length) {
            pageOffsets = Arrays.copyOf(pageOffsets, pages * 2);
        }
        pageOffsets[pages++] = out.position();
        out.write(page.array(), 0, page.position());
        page.clear();
    }

    void finish(BlockBuffer buffer) throws IOException {
        if (heldEntries > 0) {
            encodeHeld(buffer);
            write(buffer);
        }
        if (page.position() > 0) {
            writePage();
        }
    }

    /** Writes what {@link Run} reads, after {@link #finish}. */
    void writeExtent() throws IOException {
        out.writeLong(size);
        out.writeLong(bytes);
        for (int i = 0; i < pages; i++) {
            out.writeLong(pageOffsets[i]);
        }
    }
}
