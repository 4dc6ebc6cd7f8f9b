package io.cubeforest.internal.batch;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Measure;
import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.cells.Cells;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.EventWriter;
import java.io.IOException;
import java.util.Arrays;

/** Sorts a batch's rows as the {@link EventLayout} says, and writes them as a segment's events. */
final class BatchEventWriter {
    private static final int DIGIT_BITS = 11;

    private final Cube cube;
    private final BatchKeys keys;
    private final EventLayout layout;
    private final CellLayout cellLayout;
    private int[] order = {};
    private int[] spare = {};

    BatchEventWriter(Cube cube, BatchKeys keys) {
        this.cube = cube;
        this.keys = keys;
        this.layout = new EventLayout(cube);
        this.cellLayout = new CellLayout(cube);
    }

    void write(BatchColumns rows, EventWriter out) throws IOException {
        sort(rows.size());
        Cells cells = rows.cells();
        for (int from = 0; from < rows.size(); from += EventLayout.BLOCK_ROWS) {
            int count = Math.min(EventLayout.BLOCK_ROWS, rows.size() - from);
            for (Dimension dimension : cube.dimensions()) {
                int[] members = keys.of(dimension.finest()).keys;
                long[] column = out.column(layout.member(dimension));
                for (int i = 0; i < count; i++) {
                    column[i] = members[order[from + i]];
                }
            }
            for (Measure measure : cube.measures()) {
                gather(cells.column(cellLayout.sum(measure)), from, count, out.column(layout.value(measure)));
                long[] nulls = out.column(layout.isNull(measure));
                if (cellLayout.nulls(measure) < cells.columnsInUse()) {
                    gather(cells.column(cellLayout.nulls(measure)), from, count, nulls);
                } else {
                    Arrays.fill(nulls, 0, count, 0);
                }
            }
            out.writeBlock(count);
        }
    }

    private void gather(long[] values, int from, int count, long[] into) {
        for (int i = 0; i < count; i++) {
            into[i] = values[order[from + i]];
        }
    }

    /** A radix sort from the least significant digit, since the keys together may pass 64 bits. */
    private void sort(int rows) {
        if (order.length < rows) {
            order = new int[rows];
            spare = new int[rows];
        }
        for (int row = 0; row < rows; row++) {
            order[row] = row;
        }
        int[] columns = layout.sortColumns();
        for (int i = columns.length - 1; i >= 0; i--) {
            LevelKeys members = keys.of(cube.dimensions().get(columns[i]).finest());
            for (int shift = 0; shift < members.bits(); shift += DIGIT_BITS) {
                sortOnDigit(members.keys, members.least(), shift, rows);
            }
        }
    }

    private void sortOnDigit(int[] members, int least, int shift, int rows) {
        int mask = (1 << DIGIT_BITS) - 1;
        int[] next = new int[mask + 2];
        for (int row = 0; row < rows; row++) {
            next[((members[row] - least) >>> shift & mask) + 1]++;
        }
        for (int digit = 0; digit < mask; digit++) {
            next[digit + 1] += next[digit];
        }
        int[] sorted = spare;
        for (int i = 0; i < rows; i++) {
            sorted[next[(members[order[i]] - least) >>> shift & mask]++] = order[i];
        }
        spare = order;
        order = sorted;
    }
}
