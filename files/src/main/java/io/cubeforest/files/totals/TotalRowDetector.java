package io.cubeforest.files.totals;

import io.cubeforest.files.csv.TextRow;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One pass over a file's rows, in bounded memory, for one level of totals. A row that equals the sum of all above it,
 * or that stands at the very top, starts a {@link TotalsHypothesis} for each of its markers, and the rest of the file decides.
 */
public final class TotalRowDetector {
    /** Amounts are compared at this many decimal places. */
    public static final int SCALE = 4;

    private static final int TOP_ROWS = 3;
    private static final int ROWS_REMEMBERED = 1000;
    private static final int SUMMARY_ROWS_MAX = 1000;
    /** Copying rows is most of the work, so a first pass keeps no later ones for a summary. */
    private static final int ROWS_KEPT_AT_FIRST = 10_000;

    private static final int HYPOTHESES_MAX = 128;

    /** For a word such as "Total". */
    private static final double STRONG_HINT_BITS = 11;

    /** For an empty cell after a label that no other row has. */
    private static final double LABEL_HINT_BITS = 7;

    private static final double WEAK_HINT_BITS = 4;

    private final RunningSums sums;
    private final int columns;
    private final double priorBits;
    private final int rowsKept;
    private final List<TextRow> firstRows = new ArrayList<>();
    // The latest rows and their ordinals, in a ring.
    private final TextRow[] lastRows = new TextRow[SUMMARY_ROWS_MAX];
    private final int[] lastOrdinals = new int[SUMMARY_ROWS_MAX];

    /** Each column's sum before each of the top rows. */
    private final long[][] topSums;

    private final List<TotalsHypothesis> hypotheses = new ArrayList<>();

    /** Starts a file's first pass. */
    public TotalRowDetector(int amountColumns) {
        this(amountColumns, false, ROWS_KEPT_AT_FIRST);
    }

    /** Starts a later pass. Totals are likelier in a file where {@code othersFound} says that some were. */
    public TotalRowDetector(int amountColumns, boolean othersFound) {
        this(amountColumns, othersFound, Integer.MAX_VALUE);
    }

    private TotalRowDetector(int amountColumns, boolean othersFound, int rowsKept) {
        this.rowsKept = rowsKept;
        this.topSums = new long[amountColumns][TOP_ROWS];
        this.sums = new RunningSums(amountColumns);
        this.columns = amountColumns;
        Arrays.setAll(lastRows, slot -> new TextRow());
        this.priorBits = othersFound ? WEAK_HINT_BITS * 2 : 0;
    }

    /** Tells whether a row has a cell that says nothing but "Total", in one of some common languages. */
    public static boolean saysTotal(TextRow cells) {
        return Arrays.stream(cells.texts()).anyMatch(RowMarker::isTotalWord);
    }

    /** Takes the next row, with its amounts at {@link #SCALE}. One that is missing or no number is 0. */
    public void add(int ordinal, TextRow cells, long[] amounts) {
        if (sums.rows() < ROWS_REMEMBERED) {
            addEarly(cells, amounts);
        } else if (isSumOfAllAbove(amounts)) {
            suspect(cells, false);
        }
        for (int i = hypotheses.size() - 1; i >= 0; i--) {
            if (hypotheses.get(i).marks(cells)) {
                test(i, ordinal, amounts);
            }
        }
        if (sums.rows() < rowsKept) {
            lastRows[sums.rows() % SUMMARY_ROWS_MAX].copy(cells);
            lastOrdinals[sums.rows() % SUMMARY_ROWS_MAX] = ordinal;
        }
        sums.add(amounts);
    }

    private void addEarly(TextRow cells, long[] amounts) {
        if (sums.rows() < TOP_ROWS) {
            for (int column = 0; column < columns; column++) {
                topSums[column][sums.rows()] = sums.sum(column);
            }
            suspect(cells, true);
        }
        if (isSumOfAllAbove(amounts) || saysTotal(cells)) {
            suspect(cells, false);
        }
        firstRows.add(new TextRow().copy(cells));
    }

    private void test(int hypothesis, int ordinal, long[] amounts) {
        hypotheses.get(hypothesis).see(ordinal, amounts);
        if (hypotheses.get(hypothesis).isRefuted()) {
            hypotheses.remove(hypothesis);
        }
    }

    /** The top rows may be left out of it, since they may be totals themselves. */
    private boolean isSumOfAllAbove(long[] amounts) {
        for (int column = 0; column < columns; column++) {
            long skipped = sums.sum(column) - amounts[column];
            long[] top = topSums[column];
            if (amounts[column] != 0 && (skipped == top[0] || skipped == top[1] || skipped == top[2])) {
                return true;
            }
        }
        return false;
    }

    private void suspect(TextRow cells, boolean leading) {
        for (RowMarker marker : RowMarker.of(cells)) {
            boolean hasRoom = hypotheses.size() < (leading ? HYPOTHESES_MAX / 2 : HYPOTHESES_MAX);
            if (hasRoom && hypotheses.stream().noneMatch(other -> other.is(marker, leading))) {
                int earlier = (int) firstRows.stream().filter(marker::isOn).count();
                hypotheses.add(
                        new TotalsHypothesis(marker, leading, priorBits + hint(marker, cells, leading), earlier, sums));
            }
        }
    }

    private double hint(RowMarker marker, TextRow cells, boolean leading) {
        if (marker.kind() != RowMarker.Kind.EMPTY) {
            if (!RowMarker.isTotalWord(marker.text())) {
                return 0;
            }
            // "Total North" is about a shop that came before, while "Total Wine" is a shop.
            String rest = cells.text(marker.column()).replace(marker.text(), "");
            boolean namesEarlier = firstRows.stream()
                    .anyMatch(row -> Arrays.asList(row.texts()).contains(rest));
            return marker.kind() == RowMarker.Kind.WHOLE || namesEarlier ? STRONG_HINT_BITS : 0;
        }
        boolean hasNewLabel = RowMarker.of(cells).stream()
                .anyMatch(label -> label.kind() == RowMarker.Kind.WHOLE
                        && label.column() < marker.column()
                        && firstRows.stream().noneMatch(label::isOn));
        boolean hasNoLabel = Arrays.stream(cells.texts()).noneMatch(RowMarker::isLabel)
                && Arrays.stream(cells.texts()).filter(String::isEmpty).count() > 1;
        return !leading && (hasNewLabel || hasNoLabel) ? LABEL_HINT_BITS : WEAK_HINT_BITS;
    }

    /** Tells whether a hypothesis that still stands has found a sum. */
    public boolean suspectsAny() {
        return hypotheses.stream().anyMatch(TotalsHypothesis::hasFoundSum);
    }

    /** Tells whether the last rows repeat the others' sum and were not kept, so that only another pass can judge them. */
    public boolean needsAnotherPass() {
        return sums.rows() > rowsKept
                && IntStream.rangeClosed(2, SUMMARY_ROWS_MAX).anyMatch(count -> bitsOfRepeatingTheRest(count) >= 0);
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
        return best.isEmpty() && sums.rows() <= rowsKept ? summaryAtEnd() : best;
    }

    /** Finds last rows that share a marker and together repeat all the others, as one total for each shop does. */
    private BitSet summaryAtEnd() {
        BitSet summary = new BitSet();
        List<RowMarker> shared = null;
        for (int at = sums.rows() - 1; at >= Math.max(0, sums.rows() - SUMMARY_ROWS_MAX); at--) {
            TextRow row = lastRows[at % SUMMARY_ROWS_MAX];
            shared = (shared == null ? RowMarker.of(row) : shared)
                    .stream().filter(marker -> marker.isOn(row)).toList();
            summary.set(lastOrdinals[at % SUMMARY_ROWS_MAX]);
            int count = summary.cardinality();
            if (shared.isEmpty() || count * 2 > sums.rows()) {
                break;
            }
            double bits = count < 2 ? -1 : bitsOfRepeatingTheRest(count);
            List<TextRow> others = firstRows.subList(0, Math.min(firstRows.size(), sums.rows() - count));
            for (RowMarker marker : bits < 0 ? List.<RowMarker>of() : shared) {
                boolean hinted = marker.kind() == RowMarker.Kind.EMPTY || RowMarker.isTotalWord(marker.text());
                double score = bits + priorBits + TotalsHypothesis.COVERS_FILE_BITS + (hinted ? WEAK_HINT_BITS : 0);
                if (score >= TotalsHypothesis.CONVINCING
                        && (hinted || count * 3 <= sums.rows())
                        && others.stream().noneMatch(marker::isOn)) {
                    return summary;
                }
            }
        }
        return new BitSet();
    }

    /** Returns -1 unless the last rows hold the others' sum once, or twice as with a grand total among them. */
    private double bitsOfRepeatingTheRest(int count) {
        double bits = -1;
        for (int column = 0; column < columns; column++) {
            long last = sums.sumOfLast(column, count);
            long rest = sums.sum(column) - last;
            if (rest != 0 && (last == rest || last == 2 * rest)) {
                bits = Math.max(bits, sums.surprise(column, rest));
            }
        }
        return bits;
    }
}
