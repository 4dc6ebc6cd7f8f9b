package io.cubeforest.files.totals;

import io.cubeforest.files.csv.TextRow;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * That the rows with one marker are totals of the rows above them, or of those below. Its score is in bits of
 * evidence: each marked row that adds up raises it, and each that does not lowers it.
 */
final class TotalsHypothesis {
    /** One lucky sum among round numbers stays below this, even in a file's last row. */
    static final double CONVINCING = 12;

    private static final double SUM_BITS_MAX = 10;
    private static final double REPEAT_BITS = 6;
    private static final double LONG_SUM_BITS = 2;
    static final double COVERS_FILE_BITS = 4;
    private static final double MISS_BITS = 4;
    private static final int MISSES_MAX = 8;
    private static final int BOUNDARIES_MAX = 256;

    /** Half a cent, by which each row of a report may be rounded. */
    private static final long ROUNDING = 50;

    private final RowMarker marker;
    private final boolean leading;
    private final double priorBits;
    private final RunningSums sums;
    private final BitSet totals = new BitSet();

    /** The sums of the totals so far, and those of the other rows at each total, the latest first. */
    private final long[] excluded;

    private final Deque<long[]> boundaries = new ArrayDeque<>();

    private final Set<Long> amountsSeen = new HashSet<>();

    private long[] blockStart;
    private int blockStartRow;
    private long @Nullable [] openTotal;
    private int openOrdinal;
    private int sumsFound;
    private int misses;
    private double bits;

    /** Starts at the first row that has the marker. {@code misses} earlier rows had it, and were no totals. */
    TotalsHypothesis(RowMarker marker, boolean leading, double priorBits, int misses, RunningSums sums) {
        this.marker = marker;
        this.leading = leading;
        this.priorBits = priorBits;
        this.misses = misses;
        this.sums = sums;
        this.blockStart = new long[sums.snapshot().length];
        this.excluded = blockStart.clone();
    }

    boolean is(RowMarker other, boolean otherLeading) {
        return marker.isSame(other) && leading == otherLeading;
    }

    boolean hasFoundSum() {
        return sumsFound > 0;
    }

    boolean isRefuted() {
        return misses > MISSES_MAX + 2 * sumsFound;
    }

    boolean marks(TextRow cells) {
        return marker.isOn(cells);
    }

    /** Looks at a row that it {@link #marks}, and that is not yet in the running sums. */
    void see(int ordinal, long[] amounts) {
        if (leading) {
            closeOpenTotal();
            openTotal = amounts.clone();
            openOrdinal = ordinal;
        } else if (addsUp(amounts, RowMarker.isTotalWord(marker.text()))
                || addsUpLastRows(amounts)
                || addsUpTotals(amounts)) {
            totals.set(ordinal);
            long[] others = sums.snapshot();
            for (int column = 0; column < others.length; column++) {
                others[column] -= excluded[column];
                excluded[column] += amounts[column];
            }
            boundaries.addFirst(others);
            if (boundaries.size() > BOUNDARIES_MAX) {
                boundaries.removeLast();
            }
        } else {
            misses++;
            return;
        }
        blockStart = sums.snapshot();
        Arrays.setAll(blockStart, column -> blockStart[column] + amounts[column]);
        blockStartRow = sums.rows() + 1;
    }

    private void closeOpenTotal() {
        // A total right above another is of a higher level, and is found once the lower ones are out of the way.
        if (openTotal != null && sums.rows() > blockStartRow) {
            if (addsUp(openTotal, false)) {
                totals.set(openOrdinal);
            } else {
                misses++;
            }
        }
    }

    /** Tries the rows since the last total. */
    private boolean addsUp(long[] amounts, boolean mayBeRounded) {
        int rows = sums.rows() - blockStartRow;
        double best = -1;
        boolean disagrees = false;
        for (int column = 0; column < amounts.length && rows > 0; column++) {
            long error = sums.sum(column) - blockStart[column] - amounts[column];
            if (amounts[column] != 0
                    && (error == 0 || (mayBeRounded && Math.abs((double) error) <= ROUNDING * (rows + 1.0)))) {
                best = Math.max(best, evidence(column, amounts[column], rows));
            } else {
                disagrees |= amounts[column] != 0;
            }
        }
        // A column of prices or rates does not add up even in a true total, but with more columns to try, luck is
        // likelier.
        return count(best > 0 && disagrees ? Math.max(0, best - MISS_BITS) : best);
    }

    /** Tries fewer rows, since a group of one row often has no total. */
    private boolean addsUpLastRows(long[] amounts) {
        int rowsMax = Math.min(RunningSums.WINDOW_ROWS, sums.rows() - blockStartRow);
        for (int rows = 2; rows <= rowsMax; rows++) {
            for (int column = 0; column < amounts.length; column++) {
                if (amounts[column] != 0 && sums.sumOfLast(column, rows) == amounts[column]) {
                    double evidence = evidence(column, amounts[column], rows) - log2(rowsMax);
                    bits -= evidence < MISS_BITS ? MISS_BITS / 2 : 0;
                    return count(evidence < MISS_BITS ? 0 : evidence);
                }
            }
        }
        return false;
    }

    /** Tries all other rows since some earlier total, or since the start, as for a grand total. */
    private boolean addsUpTotals(long[] amounts) {
        for (int column = 0; column < amounts.length && !boundaries.isEmpty(); column++) {
            long start = sums.sum(column) - excluded[column] - amounts[column];
            int at = column;
            if (amounts[column] != 0 && (start == 0 || boundaries.stream().anyMatch(others -> others[at] == start))) {
                return count(0);
            }
        }
        return false;
    }

    /** A row that repeats the one before it proves nothing, and neither does a sum that comes round again. */
    private double evidence(int column, long amount, int rows) {
        if (rows < 2 || sums.sumOfLast(column, 1) == amount || amountsSeen.contains(amount)) {
            return 0;
        }
        if (amountsSeen.size() < BOUNDARIES_MAX) {
            amountsSeen.add(amount);
        }
        return Math.min(SUM_BITS_MAX, sums.surprise(column, amount) + log2(rows) - 1 + (rows > 2 ? LONG_SUM_BITS : 0));
    }

    private boolean count(double evidence) {
        if (evidence > 0) {
            bits += evidence + (sumsFound++ > 0 ? REPEAT_BITS : 0);
        }
        return evidence >= 0;
    }

    private static double log2(int value) {
        return Math.log(value) / Math.log(2);
    }

    /** Returns the score once all rows are seen. */
    double finish() {
        closeOpenTotal();
        boolean coversFile = leading ? totals.get(openOrdinal) : blockStartRow == sums.rows();
        // Totals of single rows show no sum, so they take a word that says what they are.
        boolean shown = sumsFound > 0 || (totals.cardinality() > 1 && RowMarker.isTotalWord(marker.text()));
        return shown ? bits + priorBits + (coversFile ? COVERS_FILE_BITS : 0) - misses * MISS_BITS : 0;
    }

    BitSet totals() {
        return totals;
    }
}
