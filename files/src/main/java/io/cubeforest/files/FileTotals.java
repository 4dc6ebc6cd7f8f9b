package io.cubeforest.files;

import io.cubeforest.files.table.RowCursor;
import io.cubeforest.files.totals.TotalRowDetector;
import io.cubeforest.formats.value.DecimalMark;
import java.math.BigDecimal;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rows of one file that are totals of others. Each level of totals takes a pass, of which the survey is the first. */
final class FileTotals {
    private static final int LEVELS_MAX = 6;

    private final List<Integer> fields;
    private final List<NumberColumnParser> columns;
    private final @Nullable BigDecimal[] amounts;
    private final BitSet totals = new BitSet();
    private final List<DecimalMark> guessedMarks;
    private TotalRowDetector level;

    /** Looks for totals in these columns, by field. */
    FileTotals(Map<Integer, NumberColumnParser> measured) {
        this.fields = List.copyOf(measured.keySet());
        this.columns = List.copyOf(measured.values());
        this.amounts = new BigDecimal[fields.size()];
        this.guessedMarks = marks();
        this.level = new TotalRowDetector(fields.size(), false);
    }

    private List<DecimalMark> marks() {
        return columns.stream().map(NumberColumnParser::mark).toList();
    }

    /** Takes the current row, whose values were just read. */
    void observe(long ordinal, RowCursor rows, @Nullable Object[] values) {
        if (!fields.isEmpty() && ordinal < Integer.MAX_VALUE && !contains(ordinal)) {
            for (int i = 0; i < amounts.length; i++) {
                amounts[i] = columns.get(i).number(values[fields.get(i)]);
            }
            level.add((int) ordinal, rows.cells(values), amounts);
        }
    }

    /** Ends a pass, counted from 0, once the columns are decided. Returns whether all rows must be observed again. */
    boolean endPass(int pass) {
        boolean misread = pass == 0 && !marks().equals(guessedMarks);
        BitSet found = misread ? new BitSet() : level.finish();
        totals.or(found);
        level = new TotalRowDetector(fields.size(), !totals.isEmpty());
        return misread || (!found.isEmpty() && pass < LEVELS_MAX);
    }

    boolean contains(long ordinal) {
        return ordinal < Integer.MAX_VALUE && totals.get((int) ordinal);
    }
}
