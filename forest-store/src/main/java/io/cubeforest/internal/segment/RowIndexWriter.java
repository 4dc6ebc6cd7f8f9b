package io.cubeforest.internal.segment;

import io.cubeforest.internal.disk.CheckedOutput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.stream.IntStream;

/** Gathers the keys of one stripe of events at a time, and writes a {@link RowIndex} for each column that is worth one. */
final class RowIndexWriter {
    /** Each takes up to 4 MiB of heap here, and about three bytes an event in the file. */
    private static final int COLUMNS_MAX = 8;

    private static final int ROWS_MIN = 512;
    private static final int ROWS_PER_BUCKET = 4;

    private final CheckedOutput out;
    private final int leadingColumn;
    private final PackedWriter packed;
    private final long[] chunk = new long[EventLayout.BLOCK_ROWS];

    /** For each column: the stripe's keys so far, and their spread in its first block, or 0 if it gets no index. */
    private final int[][] keys;

    private final int[] spreads;
    private final List<Long> stripes = new ArrayList<>();
    private int rows;
    private int blockRows;

    RowIndexWriter(CheckedOutput out, EventLayout layout) {
        this.out = out;
        this.leadingColumn = layout.leadingColumn();
        this.packed = new PackedWriter(out);
        this.keys = new int[layout.keyLevels().size()][0];
        this.spreads = new int[keys.length];
    }

    void startBlock(int count) throws IOException {
        if (rows == RowIndex.STRIPE_ROWS) {
            flush();
        }
        blockRows = count;
    }

    void add(int column, long[] values) {
        if (rows == 0) {
            LongSummaryStatistics range = Arrays.stream(values, 0, blockRows).summaryStatistics();
            long spread = range.getMax() - range.getMin() + 1;
            spreads[column] = column != leadingColumn && blockRows >= ROWS_MIN && spread >= RowIndex.SPREAD_MIN
                    ? (int) spread
                    : 0;
        }
        if (spreads[column] > 0) {
            int[] held = keys[column].length >= rows + blockRows
                    ? keys[column]
                    : Arrays.copyOf(keys[column], Math.min(RowIndex.STRIPE_ROWS, 4 * (rows + blockRows)));
            for (int row = 0; row < blockRows; row++) {
                held[rows + row] = (int) values[row];
            }
            keys[column] = held;
        }
    }

    void endBlock() {
        if (rows == 0) {
            IntStream.range(0, keys.length)
                    .boxed()
                    .sorted(Comparator.comparingInt(column -> -spreads[column]))
                    .skip(COLUMNS_MAX)
                    .forEach(column -> {
                        spreads[column] = 0;
                        keys[column] = new int[0];
                    });
        }
        rows += blockRows;
    }

    /** Ends the stripe. */
    void flush() throws IOException {
        long[] offsets = new long[keys.length];
        for (int column = 0; column < keys.length; column++) {
            offsets[column] = spreads[column] > 0 ? write(keys[column]) : 0;
        }
        synchronized (out) {
            stripes.add(out.position());
            for (long offset : offsets) {
                out.writeLong(offset);
            }
        }
        rows = 0;
    }

    /** Orders the rows by their keys' buckets, with a counting sort. */
    private long write(int[] members) throws IOException {
        IntSummaryStatistics range = Arrays.stream(members, 0, rows).summaryStatistics();
        int least = range.getMin();
        int shift = 0;
        while ((range.getMax() - least) >>> shift >= rows / ROWS_PER_BUCKET) {
            shift++;
        }
        int buckets = ((range.getMax() - least) >>> shift) + 1;
        int[] starts = new int[buckets + 1];
        for (int row = 0; row < rows; row++) {
            starts[(members[row] - least) >>> shift]++;
        }
        for (int bucket = 0; bucket < buckets; bucket++) {
            starts[bucket + 1] += starts[bucket];
        }
        int[] sorted = new int[rows];
        for (int row = rows - 1; row >= 0; row--) {
            sorted[--starts[(members[row] - least) >>> shift]] = row;
        }
        synchronized (out) {
            long offset = out.position();
            out.writeInt(least);
            out.writeInt(shift);
            out.writeInt(buckets);
            pack(starts);
            pack(sorted);
            return offset;
        }
    }

    private void pack(int[] numbers) throws IOException {
        for (int from = 0; from < numbers.length; from += chunk.length) {
            int count = Math.min(chunk.length, numbers.length - from);
            for (int i = 0; i < count; i++) {
                chunk[i] = numbers[from + i];
            }
            packed.write(chunk, count, 0, BitPacking.width(rows));
        }
    }

    void writeExtent() throws IOException {
        for (long stripe : stripes) {
            out.writeLong(stripe);
        }
    }
}
