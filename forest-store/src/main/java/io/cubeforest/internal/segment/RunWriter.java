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
    private final long[][] block;
    private int blockColumns;
    private int blockEntries;
    private ByteBuffer page = allocate(4);
    private long[] pageOffsets = new long[1];
    private int pages;
    private long size;
    private long bytes;

    RunWriter(CheckedOutput out, int children, CellLayout layout) {
        this.out = out;
        this.firstAggregate = Blocks.FIRST_CHILD + children;
        this.commonColumns = firstAggregate + layout.commonColumns();
        this.block = new long[firstAggregate + layout.columns()][];
        Arrays.fill(block, UNUSED);
    }

    private static ByteBuffer allocate(int blocks) {
        return ByteBuffer.allocate(blocks * Blocks.INDEX_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    }

    long size() {
        return size;
    }

    void append(Entries entries) throws IOException {
        Cells cells = entries.cells();
        cells.seal();
        int columns = firstAggregate + cells.columnsInUse();
        for (int column = 0; column < columns; column++) {
            block[column] = block[column] == UNUSED ? new long[Blocks.ENTRIES] : block[column];
        }
        for (int from = 0; from < cells.size(); ) {
            int count = Math.min(cells.size() - from, Blocks.ENTRIES - blockEntries);
            System.arraycopy(entries.keys(), from, block[Blocks.KEY], blockEntries, count);
            for (int column = Blocks.FIRST_CHILD; column < firstAggregate; column++) {
                long[] ends = entries.childEnds(column - Blocks.FIRST_CHILD);
                long[] stored = block[column];
                for (int i = 0; i < count; i++) {
                    stored[blockEntries + i] = ends[from + i] - (size + i + 1);
                }
            }
            for (int column = firstAggregate; column < columns; column++) {
                System.arraycopy(cells.column(column - firstAggregate), from, block[column], blockEntries, count);
            }
            blockColumns = Math.max(blockColumns, columns);
            blockEntries += count;
            size += count;
            from += count;
            if (blockEntries == Blocks.ENTRIES) {
                encodeBlock(entries.encoded());
            }
            if (entries.encoded().isFull() || from == cells.size()) {
                write(entries.encoded());
            }
        }
    }

    private void encodeBlock(BlockBuffer buffer) {
        int columns = blockColumns;
        while (columns > commonColumns && isZero(block[columns - 1])) {
            columns--;
        }
        buffer.add(block, columns, firstAggregate, blockEntries);
        for (int column = commonColumns; column < columns; column++) {
            Arrays.fill(block[column], 0);
        }
        blockColumns = 0;
        blockEntries = 0;
    }

    /** Moves blocks to the file and lists them. Only this needs the file, which other threads' runs share. */
    private void write(BlockBuffer buffer) throws IOException {
        synchronized (out) {
            long offset = out.position();
            buffer.writeTo(out);
            for (int i = 0; i < buffer.blocks(); i++) {
                if (!page.hasRemaining()) {
                    page = allocate(1 << Blocks.PAGE_BITS).put(page.flip());
                }
                page.putLong(offset << Blocks.LENGTH_BITS | buffer.length(i)).putInt(buffer.firstKey(i));
                if (page.position() == Blocks.INDEX_BYTES << Blocks.PAGE_BITS) {
                    writePage();
                }
                offset += buffer.length(i);
                bytes += buffer.length(i) + Blocks.INDEX_BYTES;
            }
        }
        buffer.clear();
    }

    private static boolean isZero(long[] numbers) {
        long bits = 0;
        for (long number : numbers) {
            bits |= number;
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
        if (blockEntries > 0) {
            encodeBlock(buffer);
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
