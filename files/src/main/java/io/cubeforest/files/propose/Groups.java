package io.cubeforest.files.propose;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** The sampled rows, grouped by some columns that may tell which order each belongs to. */
final class Groups {
    final List<ColumnProfile> key;

    /** The rows that are not the first of their group. */
    final int[] laterRows;

    /** Whether the key itself stands on an order's first row alone. */
    final boolean keyIsFilled;

    private final int[] firstRows;

    /** With {@code keyIsFilled}, a row that has no key belongs to the group of the row above. */
    Groups(List<ColumnProfile> key, boolean keyIsFilled) {
        this.key = key;
        this.keyIsFilled = keyIsFilled;
        this.firstRows = new int[key.get(0).cells.size()];
        Map<List<Integer>, Integer> firstByKey = new HashMap<>();
        for (int row = 0; row < firstRows.length; row++) {
            List<Integer> codes = new ArrayList<>(key.size());
            for (ColumnProfile column : key) {
                codes.add(column.cells.code(row));
            }
            if (codes.get(0) == Cells.NULL) {
                firstRows[row] = keyIsFilled && row > 0 ? firstRows[row - 1] : row;
            } else {
                firstRows[row] = Objects.requireNonNullElse(firstByKey.putIfAbsent(codes, row), row);
            }
        }
        this.laterRows = IntStream.range(0, firstRows.length)
                .filter(row -> firstRows[row] != row)
                .toArray();
    }

    /** Returns the first row of a row's group. */
    int first(int row) {
        return firstRows[row];
    }

    IntStream firstRows() {
        return IntStream.range(0, firstRows.length).filter(row -> firstRows[row] == row);
    }

    /** Returns the later rows in which a column has a value, as it has in their group's first. */
    int[] comparable(ColumnProfile column) {
        return Arrays.stream(laterRows)
                .filter(row -> column.cells.code(row) != Cells.NULL && column.cells.code(first(row)) != Cells.NULL)
                .toArray();
    }

    boolean repeats(ColumnProfile column, int row) {
        return column.cells.code(row) == column.cells.code(first(row));
    }

    /** Returns the part of the later rows that have a value of their own in a column. */
    double strayShare(ColumnProfile column) {
        return Arrays.stream(comparable(column))
                        .filter(row -> !repeats(column, row))
                        .count()
                / Math.max(1.0, laterRows.length);
    }

    /** Tells whether a column has values, and none on a later row. */
    boolean isOnFirstRowsOnly(ColumnProfile column) {
        return column.values > 0 && Arrays.stream(laterRows).allMatch(row -> column.cells.code(row) == Cells.NULL);
    }

    /** Returns the part of the later rows whose group's first row has a value in a column. */
    double firstRowShare(ColumnProfile column) {
        return Arrays.stream(laterRows)
                        .filter(row -> column.cells.code(first(row)) != Cells.NULL)
                        .count()
                / Math.max(1.0, laterRows.length);
    }
}
