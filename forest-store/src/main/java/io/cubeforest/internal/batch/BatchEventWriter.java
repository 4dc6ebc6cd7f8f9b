package io.cubeforest.internal.batch;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Measure;
import io.cubeforest.internal.cells.CellLayout;
import io.cubeforest.internal.segment.EventLayout;
import io.cubeforest.internal.segment.EventWriter;
import io.cubeforest.internal.values.ValueCodec;
import io.cubeforest.internal.values.ValueColumn;
import io.cubeforest.internal.values.ValueTable;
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
        int events = rows.size();
        if (cube.takesChanges()) {
            events = 0;
            for (int i = 0; i < rows.size(); i++) {
                order[events] = order[i];
                events += rows.cells().count(order[i]) > 0 ? 1 : 0; // The others subtract earlier events.
            }
        }
        for (int from = 0; from < events; from += EventLayout.BLOCK_ROWS) {
            int count = Math.min(EventLayout.BLOCK_ROWS, events - from);
            out.writeBlock(count, new Block(rows, from, count));
        }
    }

    /** Some consecutive rows of the sorted batch. */
    private final class Block implements EventWriter.Rows {
        private final BatchColumns rows;
        private final int from;
        private final int count;

        Block(BatchColumns rows, int from, int count) {
            this.rows = rows;
            this.from = from;
            this.count = count;
        }

        @Override
        public void read(int column, long[] into) {
            int pair = (column - layout.keyLevels().size()) / 2;
            boolean nulls = (column - layout.keyLevels().size()) % 2 == 1;
            if (column < layout.keyLevels().size()) {
                int[] members = keys.of(layout.keyLevels().get(column)).keys;
                for (int i = 0; i < count; i++) {
                    into[i] = members[order[from + i]];
                }
            } else if (column >= layout.firstTag()) {
                gather(rows.resolved().tags(column - layout.firstTag()), into);
            } else if (pair < cube.measures().size()) {
                Measure measure = cube.measures().get(pair);
                readCells(nulls ? cellLayout.nulls(measure) : cellLayout.sum(measure), into);
            } else {
                readIntegers(attribute(column), nulls, into);
            }
        }

        private void readCells(int column, long[] into) {
            if (column >= rows.cells().columnsInUse()) {
                Arrays.fill(into, 0, count, 0);
                return;
            }
            gather(rows.cells().column(column), into);
        }

        private void gather(long[] values, long[] into) {
            for (int i = 0; i < count; i++) {
                into[i] = values[order[from + i]];
            }
        }

        private void readIntegers(ValueColumn values, boolean nulls, long[] into) {
            for (int i = 0; i < count; i++) {
                int row = order[from + i];
                if (values.start(row) == values.end(row)) {
                    into[i] = nulls ? 1 : 0;
                } else {
                    into[i] = nulls ? 0 : ValueCodec.getInteger(values.bytes(), values.start(row));
                }
            }
        }

        @Override
        public void readTexts(int column, ValueTable texts, long[] into) {
            ValueColumn values = attribute(column);
            for (int i = 0; i < count; i++) {
                int row = order[from + i];
                into[i] = texts.number(values.bytes(), values.start(row), values.end(row));
            }
        }

        private ValueColumn attribute(int column) {
            return rows.values(cube.attributes()
                    .get((column - layout.keyLevels().size()) / 2
                            - cube.measures().size()));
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
            LevelKeys members = keys.of(layout.keyLevels().get(columns[i]));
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
