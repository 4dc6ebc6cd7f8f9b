package io.cubeforest.files;

import io.cubeforest.files.table.RowCursor;
import io.cubeforest.files.totals.TotalRowDetector;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rows of one file that are totals of others. Each level of totals takes a pass, of which the survey is the first. */
final class FileTotals {
    private static final int LEVELS_MAX = 6;

    private final int[] fields;
    private final NumberColumnParser[] columns;
    private final long[] amounts;
    private final BitSet totals = new BitSet();
    private TotalRowDetector level;

    /** Looks for totals in these columns, by field. */
    FileTotals(Map<Integer, NumberColumnParser> measured) {
        this.fields = measured.keySet().stream().mapToInt(Integer::intValue).toArray();
        this.columns = measured.values().toArray(NumberColumnParser[]::new);
        this.amounts = new long[fields.length];
        this.level = new TotalRowDetector(fields.length);
    }

    /** Takes the current row, whose values were just read. */
    void observe(long ordinal, RowCursor rows, @Nullable Object[] values) {
        if (fields.length > 0 && ordinal < Integer.MAX_VALUE && !contains(ordinal)) {
            for (int i = 0; i < amounts.length; i++) {
                amounts[i] = columns[i].truncated(values[fields[i]], TotalRowDetector.SCALE);
            }
            level.add((int) ordinal, rows.cells(values), amounts);
        }
    }

    /** Ends a pass, counted from 0, once the columns are decided. Returns whether all rows must be observed again. */
    boolean endPass(int pass) {
        boolean isVoid = pass == 0
                && (level.needsAnotherPass() || Arrays.stream(columns).anyMatch(NumberColumnParser::hasMisread));
        BitSet found = isVoid ? new BitSet() : level.finish();
        totals.or(found);
        level = new TotalRowDetector(fields.length, !totals.isEmpty());
        return isVoid || (!found.isEmpty() && pass < LEVELS_MAX);
    }

    /** Tells whether some row of this pass has added up so far. */
    boolean suspectsAny() {
        return level.suspectsAny();
    }

    boolean isEmpty() {
        return totals.isEmpty();
    }

    boolean contains(long ordinal) {
        return !totals.isEmpty() && ordinal < Integer.MAX_VALUE && totals.get((int) ordinal);
    }
}
