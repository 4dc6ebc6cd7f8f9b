package io.cubeforest.internal.scan;

import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.segment.EventLayout;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Some rows of one block of events, in ascending order. */
final class Selection {
    private static final int[] ALL_ROWS =
            IntStream.range(0, EventLayout.BLOCK_ROWS).toArray();

    final EventCursor block;
    int[] rows = new int[8];
    int count;
    private long[] scratch = new long[8];

    Selection(EventCursor block) {
        this.block = block;
    }

    void selectRange(int from, int to) {
        reserve(to - from);
        System.arraycopy(ALL_ROWS, from, rows, 0, to - from);
        count = to - from;
    }

    void selectAs(Selection other) {
        reserve(other.count);
        System.arraycopy(other.rows, 0, rows, 0, other.count);
        count = other.count;
    }

    void add(int row) {
        reserve(count + 1);
        rows[count++] = row;
    }

    private void reserve(int size) {
        rows = rows.length < size ? Arrays.copyOf(rows, Math.max(size, 2 * rows.length)) : rows;
    }

    /** Returns an array with room for a number for each row: the one given, if it has. */
    long[] room(long[] array) {
        return array.length < count ? new long[rows.length] : array;
    }

    /** Returns a column's value for each row, in the array given if it has room. There must be a row. */
    long[] read(int column, long[] array) {
        long[] into = room(array);
        block.read(column, rows, count, into);
        return into;
    }

    /** Likewise, in an array that holds them until the next call. */
    long[] read(int column) {
        scratch = read(column, scratch);
        return scratch;
    }

    /** Keeps the rows at the positions that pass a test. */
    void keep(IntPredicate position) {
        int kept = 0;
        for (int i = 0; i < count; i++) {
            rows[kept] = rows[i];
            kept += position.test(i) ? 1 : 0;
        }
        count = kept;
    }

    /** Keeps the rows whose value in a column is from {@code low} to {@code high}, or else those whose value is not. */
    void keepBetween(int column, long low, long high, boolean inside) {
        long least = block.least(column);
        long greatest = block.greatest(column);
        if (greatest < low || least > high || (least >= low && greatest <= high)) {
            count = (least >= low && greatest <= high) == inside ? count : 0;
            return;
        }
        long[] values = read(column);
        long from = Math.max(low, least);
        long to = Math.min(high, greatest);
        if (greatest - least < 0) {
            keep(i -> (values[i] >= from && values[i] <= to) == inside);
            return;
        }
        int[] selected = rows;
        int flip = inside ? 1 : 0;
        int kept = 0;
        for (int i = 0, n = count; i < n; i++) {
            selected[kept] = selected[i];
            kept += (int) (((values[i] - from) | (to - values[i])) >>> 63) ^ flip;
        }
        count = kept;
    }
}
