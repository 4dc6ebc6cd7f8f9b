package io.cubeforest.internal.segment;

import io.cubeforest.cube.Measure;
import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.disk.CheckedFile;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads one block of events at a time, and unpacks a column when it is first asked for. One thread uses it. */
public final class EventCursor {
    private final EventLayout layout;
    private final long[][] columns;
    private final boolean[] unpacked;
    private byte[] packed = {};
    private @Nullable CheckedFile file;
    private long offset;
    private int rows;

    public EventCursor(EventLayout layout) {
        this.layout = layout;
        this.columns = new long[layout.columns()][0];
        this.unpacked = new boolean[columns.length];
    }

    public void open(Segment segment, int block) {
        file = segment.file();
        offset = segment.eventBlockOffset(block);
        rows = (int) Math.min(EventLayout.BLOCK_ROWS, segment.events() - (long) block * EventLayout.BLOCK_ROWS);
        Arrays.fill(unpacked, false);
    }

    public int rows() {
        return rows;
    }

    public long least(int column) {
        return Objects.requireNonNull(file).getLong(header(column));
    }

    public long greatest(int column) {
        return Objects.requireNonNull(file).getLong(header(column) + Long.BYTES);
    }

    private long header(int column) {
        return offset + (long) column * EventLayout.COLUMN_HEADER_BYTES;
    }

    /** Returns a column's values in an array that holds them until the next block is opened. */
    public long[] column(int column) {
        if (!unpacked[column]) {
            CheckedFile source = Objects.requireNonNull(file);
            long least = least(column);
            int width = BitPacking.width(greatest(column) - least);
            int length = EventLayout.packedBytes(rows, width);
            columns[column] = columns[column].length < rows ? new long[rows] : columns[column];
            if (width == 0) {
                Arrays.fill(columns[column], 0, rows, least);
            } else {
                long start = offset + source.getInt(header(column) + 2 * Long.BYTES);
                packed = packed.length < length + Long.BYTES ? new byte[length + Long.BYTES] : packed;
                source.buffer(start, length).get(source.position(start), packed, 0, length);
                BitPacking.unpack(packed, 0, rows, least, width, columns[column], 0);
            }
            unpacked[column] = true;
        }
        return columns[column];
    }

    /** Makes cells, which hold just these measures, into one for each of the first {@code count} selected rows. */
    public void readCells(int[] selected, int count, List<Measure> measures, Cells cells, CellLayout cellLayout) {
        cells.clear();
        cells.extend(count);
        Arrays.fill(cells.column(CellLayout.COUNT), 0, count, 1);
        for (Measure measure : measures) {
            long[] sums = cells.column(cellLayout.sum(measure));
            select(layout.value(measure), selected, count, sums);
            if (measure.keepsMin()) {
                System.arraycopy(sums, 0, cells.column(cellLayout.min(measure)), 0, count);
            }
            if (measure.keepsMax()) {
                System.arraycopy(sums, 0, cells.column(cellLayout.max(measure)), 0, count);
            }
            if (greatest(layout.isNull(measure)) != 0) {
                cells.useRareColumns();
                select(layout.isNull(measure), selected, count, cells.column(cellLayout.nulls(measure)));
            }
        }
    }

    private void select(int column, int[] selected, int count, long[] into) {
        long[] values = column(column);
        for (int i = 0; i < count; i++) {
            into[i] = values[selected[i]];
        }
    }
}
