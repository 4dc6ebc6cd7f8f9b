package io.cubeforest.files.propose;

import io.cubeforest.files.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One column's value in each sampled row, as a code that is the same for the same text. */
final class Cells {
    static final int NULL = -1;

    /** A city's name recurs in several states and a customer moves, so a hierarchy need not be clean. */
    private static final double STRAY_SHARE_MAX = 0.15;

    /** Fewer repeats of a column's values than this prove nothing. */
    private static final int REPEATS_MIN = 8;

    private final Map<String, Integer> codesByText = new HashMap<>();
    private final List<Object> values = new ArrayList<>();
    private int[] codes = new int[64];
    private int size;
    private int @Nullable [] byCode;

    void add(@Nullable Object value) {
        if (size == codes.length) {
            codes = Arrays.copyOf(codes, size * 2);
        }
        codes[size++] = value == null
                ? NULL
                : codesByText.computeIfAbsent(Row.text(value), text -> {
                    values.add(value);
                    return values.size() - 1;
                });
    }

    int size() {
        return size;
    }

    int code(int row) {
        return codes[row];
    }

    /** Returns the distinct values, by code. */
    List<Object> values() {
        return values;
    }

    int distinct() {
        return values.size();
    }

    /** Returns the chance that two of these rows, drawn at random, have the same value. */
    double chanceOfMatch(IntStream rows) {
        long[] counts = new long[distinct()];
        rows.filter(row -> codes[row] != NULL).forEach(row -> counts[codes[row]]++);
        double all = Arrays.stream(counts).sum();
        return all == 0
                ? 1
                : Arrays.stream(counts)
                        .mapToDouble(count -> count / all * (count / all))
                        .sum();
    }

    /**
     * Estimates the distinct values of the whole input, from how often a value comes up again. Neighbours with one
     * value, as in the lines of an order, are a single draw.
     */
    double distinctInWhole(double share) {
        long draws = IntStream.range(0, size)
                .filter(row -> codes[row] != NULL && (row == 0 || codes[row] != codes[row - 1]))
                .count();
        double low = distinct();
        double high = Math.max(low, draws / share);
        while (share < 1 && high - low > 1) {
            double middle = (low + high) / 2;
            if (-middle * Math.expm1(-draws / middle) < distinct()) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /**
     * Tells whether this column all but determines another: whether rows that share its value stray from their usual
     * {@code parent} far less than rows do at large. That keeps a column with one dominant value from being
     * everything's parent.
     */
    boolean determines(Cells parent) {
        int[] rows = Arrays.stream(rowsByCode())
                .filter(row -> parent.codes[row] != NULL)
                .toArray();
        int[] inAll = new int[parent.distinct()];
        int[] inRun = new int[parent.distinct()];
        int runs = 0;
        int usual = 0;
        for (int start = 0, end = 0; start < rows.length; start = end, runs++) {
            int commonest = 0;
            for (; end < rows.length && codes[rows[end]] == codes[rows[start]]; end++) {
                inAll[parent.codes[rows[end]]]++;
                commonest = Math.max(commonest, ++inRun[parent.codes[rows[end]]]);
            }
            usual += commonest;
            for (int i = start; i < end; i++) {
                inRun[parent.codes[rows[i]]] = 0;
            }
        }
        int repeats = rows.length - runs;
        if (repeats < REPEATS_MIN) {
            return false;
        }
        double atLarge = (rows.length - Arrays.stream(inAll).max().orElseThrow()) / (rows.length - 1.0);
        return atLarge * repeats >= REPEATS_MIN / 2.0 && rows.length - usual <= STRAY_SHARE_MAX * atLarge * repeats;
    }

    /** Returns the rows that are not null, with those of one value together. */
    private int[] rowsByCode() {
        if (byCode == null) {
            byCode = IntStream.range(0, size)
                    .filter(row -> codes[row] != NULL)
                    .mapToLong(row -> (long) codes[row] << Integer.SIZE | row)
                    .sorted()
                    .mapToInt(pair -> (int) pair)
                    .toArray();
        }
        return byCode;
    }
}
