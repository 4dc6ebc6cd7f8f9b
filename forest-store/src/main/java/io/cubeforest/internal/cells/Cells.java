package io.cubeforest.internal.cells;

import io.cubeforest.cube.Measure;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The aggregates of a number of events, entries or groups, a column for each. Batches, merges and queries all add
 * them up through {@link #fold}. For one thread at a time.
 */
public final class Cells {
    private static final long[] ABSENT = {};

    private final CellLayout layout;
    private final Measure[] measures;
    private final long[][] columns;
    private int capacity;
    private int size;

    /** While false, the columns of nulls and carries are all zero, and are neither read nor allocated. */
    private boolean rare;

    /** While true, every cell is one event. */
    private boolean singleEvents = true;

    public Cells(CellLayout layout) {
        this(layout, layout.measures());
    }

    /** Holds the count and these distinct measures only. */
    public Cells(CellLayout layout, List<Measure> measures) {
        this.layout = layout;
        this.measures = new Measure[measures.size()];
        for (int i = 0; i < this.measures.length; i++) {
            this.measures[i] = measures.get(i);
        }
        this.columns = new long[layout.columns()][];
        Arrays.fill(columns, ABSENT);
    }

    public int size() {
        return size;
    }

    /** Returns the number of leading columns that may be other than zero. */
    public int columnsInUse() {
        return rare ? layout.columns() : layout.commonColumns();
    }

    /** Returns the array behind a column in use, which is empty for a measure that is not held. */
    public long[] column(int column) {
        return columns[column];
    }

    /** Returns the most heap that one cell of these measures takes. */
    public static int bytesPerCell(List<Measure> measures) {
        int longs = 1;
        for (Measure measure : measures) {
            longs += 3 + (measure.keepsMin() ? 1 : 0) + (measure.keepsMax() ? 1 : 0);
        }
        return longs * Long.BYTES;
    }

    public void clear() {
        if (rare) {
            for (int column = layout.commonColumns(); column < columns.length; column++) {
                Arrays.fill(columns[column], 0, Math.min(size, columns[column].length), 0);
            }
        }
        rare = false;
        singleEvents = true;
        size = 0;
    }

    /** Grows to {@code newSize} cells, of which the new ones are to be overwritten in every column in use. */
    public void extend(int newSize) {
        singleEvents = false;
        resize(newSize);
    }

    private void resize(int newSize) {
        if (newSize > capacity) {
            reserve(Math.max(newSize, capacity + capacity / 2 + 8));
        }
        size = newSize;
    }

    /** Makes room for this many cells. */
    public void reserve(int cells) {
        if (cells > capacity) {
            capacity = cells;
            grow(CellLayout.COUNT);
            for (Measure measure : measures) {
                grow(layout.sum(measure));
                if (measure.keepsMin()) {
                    grow(layout.min(measure));
                }
                if (measure.keepsMax()) {
                    grow(layout.max(measure));
                }
            }
            if (rare) {
                useRareColumns();
            }
        }
    }

    /** Grows to {@code newSize} cells, of which the new ones hold no events. */
    public void extendEmpty(int newSize) {
        // New arrays are zeros already.
        int from = capacity == 0 && !layout.keepsExtremes() ? newSize : size;
        extend(newSize);
        Arrays.fill(columns[CellLayout.COUNT], from, newSize, 0);
        for (Measure measure : measures) {
            Arrays.fill(columns[layout.sum(measure)], from, newSize, 0);
            if (measure.keepsMin()) {
                Arrays.fill(columns[layout.min(measure)], from, newSize, Long.MAX_VALUE);
            }
            if (measure.keepsMax()) {
                Arrays.fill(columns[layout.max(measure)], from, newSize, Long.MIN_VALUE);
            }
        }
    }

    /** Puts the columns of nulls and carries in use until the next {@link #clear}. */
    public void useRareColumns() {
        rare = true;
        for (Measure measure : measures) {
            grow(layout.nulls(measure));
            grow(layout.carries(measure));
        }
    }

    private void grow(int column) {
        if (columns[column].length < capacity) {
            columns[column] = columns[column] == ABSENT ? new long[capacity] : Arrays.copyOf(columns[column], capacity);
        }
    }

    /** Appends one event, with a value or a null for each of the cube's measures. */
    public void addEvent(long[] values, boolean[] present) {
        int cell = size;
        resize(cell + 1);
        columns[CellLayout.COUNT][cell] = 1;
        for (Measure measure : measures) {
            long value = present[measure.index()] ? values[measure.index()] : 0;
            columns[layout.sum(measure)][cell] = value;

            if (measure.keepsMin()) {
                columns[layout.min(measure)][cell] = extreme(value, present[measure.index()], Long.MAX_VALUE);
            }
            if (measure.keepsMax()) {
                columns[layout.max(measure)][cell] = extreme(value, present[measure.index()], Long.MIN_VALUE);
            }
            if (!present[measure.index()]) {
                useRareColumns();
                columns[layout.nulls(measure)][cell] = 1;
            }
        }
    }

    /** The count of a signed cell cannot tell whether it has values, so its null is one that any value beats. */
    private long extreme(long value, boolean present, long beaten) {
        return !layout.isSigned() ? value : present ? MarkedExtremes.added(value) : beaten;
    }

    /** Makes a signed cell subtract its events. */
    public void negate(int cell) {
        singleEvents = false;
        columns[CellLayout.COUNT][cell] *= -1;
        for (Measure measure : measures) {
            long sum = columns[layout.sum(measure)][cell];
            columns[layout.sum(measure)][cell] = -sum;
            if (rare || sum == Long.MIN_VALUE) {
                useRareColumns();
                long[] carries = columns[layout.carries(measure)];
                carries[cell] = (sum == Long.MIN_VALUE ? 1 : 0) - carries[cell];
                columns[layout.nulls(measure)][cell] *= -1;
            }
            if (measure.keepsMin()) {
                columns[layout.min(measure)][cell] = MarkedExtremes.removedLeast(columns[layout.min(measure)][cell]);
            }
            if (measure.keepsMax()) {
                columns[layout.max(measure)][cell] = MarkedExtremes.removedGreatest(columns[layout.max(measure)][cell]);
            }
        }
    }

    /**
     * Appends a copy of a cell of another cube, whose measures {@code from} stand for this cube's, in order. A null there
     * makes every value null. A least or greatest value that the other cube does not keep must be of a single event.
     */
    public void addCopy(Cells source, int cell, List<? extends @Nullable Measure> from) {
        int at = size;
        extend(at + 1);
        columns[CellLayout.COUNT][at] = source.count(cell);
        if (source.rare) {
            useRareColumns();
        }
        for (Measure measure : measures) {
            Measure original = from.get(measure.index());
            long sum = original == null ? 0 : source.columns[source.layout.sum(original)][cell];
            columns[layout.sum(measure)][at] = sum;
            if (measure.keepsMin()) {
                columns[layout.min(measure)][at] = original != null && original.keepsMin()
                        ? source.columns[source.layout.min(original)][cell]
                        : sum;
            }
            if (measure.keepsMax()) {
                columns[layout.max(measure)][at] = original != null && original.keepsMax()
                        ? source.columns[source.layout.max(original)][cell]
                        : sum;
            }
            if (original == null) {
                useRareColumns();
                columns[layout.nulls(measure)][at] = source.count(cell);
            } else if (source.rare) {
                columns[layout.nulls(measure)][at] = source.columns[source.layout.nulls(original)][cell];
                columns[layout.carries(measure)][at] = source.columns[source.layout.carries(original)][cell];
            }
        }
    }

    /** Appends some consecutive cells of the same cube. */
    public void addRange(Cells source, int from, int to) {
        int at = size;
        extend(at + to - from);
        if (source.rare) {
            useRareColumns();
        }
        for (int column = 0; column < source.columnsInUse(); column++) {
            System.arraycopy(source.columns[column], from, columns[column], at, to - from);
        }
    }

    /** Returns the first cell that differs from that of the same cube's {@code other}, or -1. Both are sealed. */
    public int mismatch(Cells other) {
        if (rare || other.rare) {
            useRareColumns();
            other.useRareColumns();
        }
        for (int column = 0; column < columnsInUse(); column++) {
            int cell = Arrays.mismatch(columns[column], 0, size, other.columns[column], 0, other.size);
            if (cell >= 0) {
                return cell;
            }
        }
        return -1;
    }

    /** Adds each cell {@code i} of {@code source} to cell {@code targets[i]} here. */
    public void fold(Cells source, int[] targets) {
        fold(source, targets, false);
    }

    private void fold(Cells source, int[] targets, boolean wasEmpty) {
        if (source.rare) {
            useRareColumns();
        }
        boolean counted = false;
        for (Measure measure : measures) {
            if (!wasEmpty || !source.isSmall(layout.sum(measure))) {
                addSums(source, measure, targets, counted ? 0 : -1);
                counted = true;
            } else if (counted) {
                add(source, layout.sum(measure), targets);
            } else {
                addWithCounts(source, layout.sum(measure), targets);
                counted = true;
            }
            if (source.rare) {
                add(source, layout.nulls(measure), targets);
                add(source, layout.carries(measure), targets);
            }
            if (measure.keepsMin()) {
                keepExtreme(source, measure, targets, true);
            }
            if (measure.keepsMax()) {
                keepExtreme(source, measure, targets, false);
            }
        }
        if (!counted) {
            add(source, CellLayout.COUNT, targets);
        }
    }

    /** Becomes this many cells, into which {@code source} is folded. */
    public void sum(Cells source, int[] targets, int newSize) {
        clear();
        extendEmpty(newSize);
        fold(source, targets, true);
    }

    /** Becomes a copy of some cells of {@code source}, in the order given. */
    public void gather(Cells source, int[] cells, int count) {
        clear();
        extend(count);

        if (source.rare) {
            useRareColumns();
        }
        for (int column = 0; column < columnsInUse(); column++) {
            if (column == CellLayout.COUNT && source.singleEvents) {
                Arrays.fill(columns[column], 0, count, 1);
            } else {
                gather(source.columns[column], cells, count, columns[column]);
            }
        }
    }

    private static void gather(long[] from, int[] cells, int count, long[] to) {
        for (int i = 0; i < count; i++) {
            to[i] = from[cells[i]];
        }
    }

    /** Tells whether no sum of a column's cells can pass 64 bits, which is quicker than watching each addition. */
    private boolean isSmall(int column) {
        long[] numbers = columns[column];
        long limit = 1L << (Integer.numberOfLeadingZeros(size) + 30);
        long bits = 0;
        for (int i = 0, n = size; i < n; i++) {
            bits |= numbers[i] + limit;
        }
        return bits >>> 1 < limit;
    }

    private void add(Cells source, int column, int[] targets) {
        long[] from = source.columns[column];
        long[] to = columns[column];
        for (int i = 0, n = source.size; i < n; i++) {
            to[targets[i]] += from[i];
        }
    }

    private void addWithCounts(Cells source, int column, int[] targets) {
        long[] fromCounts = source.columns[CellLayout.COUNT];
        long[] toCounts = columns[CellLayout.COUNT];
        long[] from = source.columns[column];
        long[] to = columns[column];
        for (int i = 0, n = source.size; i < n; i++) {
            int target = targets[i];
            toCounts[target] += fromCounts[i];
            to[target] += from[i];
        }
    }

    /** Adds the counts too, masked with all bits or none. In one loop, the cache misses of both overlap. */
    private void addSums(Cells source, Measure measure, int[] targets, long countMask) {
        long[] fromCounts = source.columns[CellLayout.COUNT];
        long[] toCounts = columns[CellLayout.COUNT];
        long[] from = source.columns[layout.sum(measure)];
        long[] to = columns[layout.sum(measure)];
        for (int i = 0, n = source.size; i < n; i++) {
            toCounts[targets[i]] += fromCounts[i] & countMask;
            long before = to[targets[i]];
            long after = before + from[i];
            to[targets[i]] = after;
            if (((before ^ after) & (from[i] ^ after)) < 0) {
                useRareColumns();
                columns[layout.carries(measure)][targets[i]] += before < 0 ? -1 : 1;
            }
        }
    }

    private void keepExtreme(Cells source, Measure measure, int[] targets, boolean least) {
        int column = least ? layout.min(measure) : layout.max(measure);
        long[] from = source.columns[column];
        long[] to = columns[column];
        for (int i = 0, n = source.size; i < n; i++) {
            if (!source.rare || layout.isSigned() || source.count(i, measure) > 0) {
                to[targets[i]] = least ? Math.min(to[targets[i]], from[i]) : Math.max(to[targets[i]], from[i]);
            }
        }
    }

    /** Zeroes the least and greatest where there is none, so that they pack well. Nothing may be folded in after. */
    public void seal() {
        for (int m = 0; rare && !layout.isSigned() && m < measures.length; m++) {
            Measure measure = measures[m];
            for (int cell = 0; cell < size && (measure.keepsMin() || measure.keepsMax()); cell++) {
                if (count(cell, measure) == 0) {
                    columns[layout.min(measure)][cell] = 0;
                    columns[measure.keepsMax() ? layout.max(measure) : layout.min(measure)][cell] = 0;
                }
            }
        }
    }

    public long count(int cell) {
        return columns[CellLayout.COUNT][cell];
    }

    /** Returns the number of a cell's events in which the measure is not null. */
    public long count(int cell, Measure measure) {
        return count(cell) - (rare ? columns[layout.nulls(measure)][cell] : 0);
    }

    public @Nullable BigDecimal sum(int cell, Measure measure) {
        long carries = rare ? columns[layout.carries(measure)][cell] : 0;
        if (carries == 0) {
            return decimal(cell, measure, columns[layout.sum(measure)][cell]);
        }
        BigInteger low = BigInteger.valueOf(columns[layout.sum(measure)][cell]);
        return new BigDecimal(BigInteger.valueOf(carries).shiftLeft(Long.SIZE).add(low), measure.scale());
    }

    /** Gives some cells' sums as {@link io.cubeforest.rollup.Groups#approximateSums} does, given ten to the measure's scale. */
    public void approximateSums(int[] cells, int from, int to, Measure measure, double unit, double[] sums) {
        long[] low = columns[layout.sum(measure)];
        double share = 1 / unit;
        for (int i = from; i < to; i++) {
            int cell = cells[i];
            double carried = rare ? 0x1p64 * (double) columns[layout.carries(measure)][cell] : 0;
            sums[i - from] = count(cell, measure) == 0 ? Double.NaN : (carried + (double) low[cell]) * share;
        }
    }

    public @Nullable BigDecimal min(int cell, Measure measure) {
        return decimal(cell, measure, unmarked(columns[layout.min(measure)][cell]));
    }

    public @Nullable BigDecimal max(int cell, Measure measure) {
        return decimal(cell, measure, unmarked(columns[layout.max(measure)][cell]));
    }

    private long unmarked(long extreme) {
        return layout.isSigned() ? MarkedExtremes.value(extreme) : extreme;
    }

    /** Tells whether a signed cell's {@link #min} or {@link #max} may be that of a removed event. */
    public boolean isInDoubt(int cell, Measure measure, boolean least) {
        return count(cell, measure) != 0
                && MarkedExtremes.isInDoubt(columns[least ? layout.min(measure) : layout.max(measure)][cell]);
    }

    /** Tells whether some events could add up to a signed cell, which they cannot if more was removed than added. */
    public boolean isPossible(int cell) {
        for (Measure measure : measures) {
            long values = count(cell, measure);
            boolean hasSum =
                    columns[layout.sum(measure)][cell] != 0 || (rare && columns[layout.carries(measure)][cell] != 0);
            if (values < 0 || values > count(cell) || (values == 0 && hasSum)) {
                return false;
            }
        }
        return count(cell) >= 0;
    }

    /** Tells whether all that a signed cell adds is also subtracted. */
    public boolean isCancelled(int cell) {
        return count(cell) == 0 && isPossible(cell);
    }

    private @Nullable BigDecimal decimal(int cell, Measure measure, long unscaled) {
        return count(cell, measure) == 0 ? null : BigDecimal.valueOf(unscaled, measure.scale());
    }
}
