package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedOutput;
import io.cubeforest.internal.values.ValueColumn;
import io.cubeforest.internal.values.ValueTable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Writes a segment's events a block at a time. It holds one column of a block, and 16 bytes for each block written. */
@SuppressWarnings("ByteBufferBackingArray") // The header is allocated here, so its array starts at 0.
public final class EventWriter {
    /** The rows of the next block. */
    public interface Rows {
        /** Puts a column of keys, numbers or nulls into an array. */
        void read(int column, long[] into);

        /** Puts each row's encoded text into a table, and its number there into an array. */
        void readTexts(int column, ValueTable texts, long[] into);
    }

    private final CheckedOutput out;
    private final EventLayout layout;
    private final PackedWriter packed;
    private final RowIndexWriter index;
    private final KeyIndexWriter keyIndex;
    private final ByteBuffer header;
    private final ValueTable texts = new ValueTable();
    private final long[] values = new long[EventLayout.BLOCK_ROWS];
    private final long[] nulls = new long[EventLayout.BLOCK_ROWS];
    private long[] listings = new long[32];
    private int blocks;
    private long rowsWritten;

    EventWriter(CheckedOutput out, EventLayout layout) {
        this.out = out;
        this.layout = layout;
        this.packed = new PackedWriter(out);
        this.index = new RowIndexWriter(out, layout);
        this.keyIndex = new KeyIndexWriter(out);
        this.header = ByteBuffer.allocate(layout.columns() * EventLayout.COLUMN_HEADER_BYTES)
                .order(ByteOrder.LITTLE_ENDIAN);
    }

    /** Only the last block may have fewer than {@link EventLayout#BLOCK_ROWS}. */
    public void writeBlock(int count, Rows rows) throws IOException {
        long leadingKeys = 0;
        header.clear();
        index.startBlock(count);
        for (int column = 0; column < layout.keyLevels().size(); column++) {
            rows.read(column, values);
            index.add(column, values);
            if (column == layout.leadingColumn()) {
                leadingKeys = values[count - 1] << 32 | values[0];
            }
            writeColumn(values, count);
        }
        index.endBlock();
        for (int column = layout.keyLevels().size(); column < layout.firstTag(); column += 2) {
            if (layout.isText(column)) {
                writeTexts(column, count, rows);
            } else {
                writeNumbers(column, count, rows);
            }
        }
        for (int column = layout.firstTag(); column < layout.columns(); column++) {
            rows.read(column, values);
            if (column == layout.tag(Tag.KEY_HIGH)) {
                keyIndex.add(values, count);
            }
            writeColumn(values, count);
        }
        rowsWritten += count;
        listings = 2 * blocks < listings.length ? listings : Arrays.copyOf(listings, 4 * blocks);
        synchronized (out) {
            listings[2 * blocks] = out.position();
            out.write(header.array(), 0, header.position());
        }
        listings[2 * blocks++ + 1] = leadingKeys;
    }

    /** A null takes another row's number, so that it does not widen the column. */
    private void writeNumbers(int column, int count, Rows rows) throws IOException {
        rows.read(column, values);
        rows.read(EventLayout.isNull(column), nulls);
        int present = 0;
        while (present < count && nulls[present] != 0) {
            present++;
        }
        long standIn = present < count ? values[present] : 0;
        for (int row = 0; row < count; row++) {
            values[row] = nulls[row] == 0 ? values[row] : standIn;
        }
        writeColumn(values, count);
        writeColumn(nulls, count);
    }

    private void writeTexts(int column, int count, Rows rows) throws IOException {
        texts.clear();
        rows.readTexts(column, texts, values);
        writeColumn(values, count);
        ValueColumn distinct = texts.values();
        for (int code = 0; code < distinct.size(); code++) {
            values[code] = distinct.end(code);
        }
        synchronized (out) {
            writeColumn(values, distinct.size());
            for (int code = 0; code < distinct.size(); code++) {
                out.write(distinct.bytes(), distinct.start(code), distinct.end(code));
            }
        }
    }

    private void writeColumn(long[] numbers, int count) throws IOException {
        long least = numbers[0];
        long greatest = least;
        for (int row = 1; row < count; row++) {
            // A new extreme is rare, so a branch is quicker here than Math.min and Math.max alone.
            if (numbers[row] < least || numbers[row] > greatest) {
                least = Math.min(least, numbers[row]);
                greatest = Math.max(greatest, numbers[row]);
            }
        }
        synchronized (out) {
            header.putLong(least).putLong(greatest).putLong(out.position());
            packed.write(numbers, count, least, BitPacking.width(greatest - least));
        }
    }

    /** Writes what is still held, which must come before the segment's directory. */
    void finish() throws IOException {
        if (blocks > 0) {
            index.flush();
            keyIndex.flush();
        }
    }

    long rows() {
        return rowsWritten;
    }

    /** Writes what {@link StoredEvents} reads, into the segment's directory. */
    void writeExtent() throws IOException {
        for (int i = 0; i < 2 * blocks; i++) {
            out.writeLong(listings[i]);
        }
        index.writeExtent();
        keyIndex.writeExtent();
    }
}
