package io.cubeforest.files.totals;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a file's rows, in bounded memory, for one level of totals. A row that equals the sum of all above it,
 * or that stands at the very top, starts a {@link TotalsHypothesis} for each of its markers, and the rest of the file decides.
 */
public final class TotalRowDetector {
    /** Amounts are compared at this many decimal places. */
    private static final int SCALE = 4;

    private static final int TOP_ROWS = 3;
    private static final int ROWS_REMEMBERED = 1000;
    private static final int HYPOTHESES_MAX = 128;

    /** For a word such as "Total", or an empty cell after a label that no other row has. */
    private static final double STRONG_HINT_BITS = 11;

    private static final double WEAK_HINT_BITS = 4;

    private final RunningSums sums;
    private final long[] amounts;
    private final double priorBits;
    private final List<String[]> firstRows = new ArrayList<>();
    private final List<long[]> topSums = new ArrayList<>();
    private final List<TotalsHypothesis> hypotheses = new ArrayList<>();

    /** Starts a pass. Totals are likelier in a file where {@code othersFound} says that some were. */
    public TotalRowDetector(int amountColumns, boolean othersFound) {
        this.sums = new RunningSums(amountColumns);
        this.amounts = new long[amountColumns];
        this.priorBits = othersFound ? WEAK_HINT_BITS * 2 : 0;
    }

    /** Tells whether a row has a cell that says nothing but "Total", in one of some common languages. */
    public static boolean saysTotal(String[] cells) {
        return Arrays.stream(cells).anyMatch(RowMarker::isTotalWord);
    }

    /** Takes the next row. An amount that is missing or no number is null. */
    public void add(int ordinal, String[] cells, @Nullable BigDecimal[] numbers) {
        for (int column = 0; column < amounts.length; column++) {
            BigDecimal number = numbers[column];
            amounts[column] =
                    number == null ? 0 : number.scaleByPowerOfTen(SCALE).longValue();
        }
        if (sums.rows() < TOP_ROWS) {
            topSums.add(sums.snapshot());
            suspect(cells, true);
        }
        if (isSumOfAllAbove() || (sums.rows() < ROWS_REMEMBERED && saysTotal(cells))) {
            suspect(cells, false);
        }
        for (TotalsHypothesis hypothesis : hypotheses) {
            hypothesis.see(ordinal, cells, amounts);
        }
        hypotheses.removeIf(TotalsHypothesis::isRefuted);
        sums.add(amounts);
        if (firstRows.size() < ROWS_REMEMBERED) {
            firstRows.add(cells);
        }
    }

    /** The top rows may be left out of it, since they may be totals themselves. */
    private boolean isSumOfAllAbove() {
        for (long[] skipped : topSums) {
            for (int column = 0; column < amounts.length; column++) {
                if (amounts[column] != 0 && amounts[column] == sums.sum(column) - skipped[column]) {
                    return true;
                }
            }
        }
        return false;
    }

    private void suspect(String[] cells, boolean leading) {
        for (RowMarker marker : RowMarker.of(cells)) {
            boolean hasRoom = hypotheses.size() < (leading ? HYPOTHESES_MAX / 2 : HYPOTHESES_MAX);
            if (hasRoom && hypotheses.stream().noneMatch(other -> other.is(marker, leading))) {
                int earlier = (int) firstRows.stream().filter(marker::isOn).count();
                hypotheses.add(
                        new TotalsHypothesis(marker, leading, priorBits + hint(marker, cells, leading), earlier, sums));
            }
        }
    }

    private double hint(RowMarker marker, String[] cells, boolean leading) {
        if (marker.kind() != RowMarker.Kind.EMPTY) {
            // "Total Wine" may be a shop.
            double bits = marker.kind() == RowMarker.Kind.WHOLE ? STRONG_HINT_BITS : WEAK_HINT_BITS;
            return RowMarker.isTotalWord(marker.text()) ? bits : 0;
        }
        boolean hasNewLabel = RowMarker.of(cells).stream()
                .anyMatch(label -> label.kind() == RowMarker.Kind.WHOLE
                        && label.column() < marker.column()
                        && firstRows.stream().noneMatch(label::isOn));
        boolean hasNoLabel = Arrays.stream(cells).noneMatch(RowMarker::isLabel)
                && Arrays.stream(cells).filter(String::isEmpty).count() > 1;
        return !leading && (hasNewLabel || hasNoLabel) ? STRONG_HINT_BITS : WEAK_HINT_BITS;
    }

    /** Returns the ordinals of the totals under the best hypothesis, if any convinces. */
    public BitSet finish() {
        BitSet best = new BitSet();
        double bestScore = TotalsHypothesis.CONVINCING;
        for (TotalsHypothesis hypothesis : hypotheses) {
            double score = hypothesis.finish();
            if (score >= bestScore) {
                best = hypothesis.totals();
                bestScore = score;
            }
        }
        return best;
    }
}
