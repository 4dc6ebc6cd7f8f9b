package io.cubeforest.files;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.detect.AmbiguousColumnException;
import io.cubeforest.files.table.RowCursor;
import io.cubeforest.files.table.Table;
import io.cubeforest.formats.event.FieldUse;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.value.TimeSettings;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the rows of one file show: how its columns are written, and which rows are totals. It takes a pass, or takes only the
 * first rows and sees the others while they are read.
 */
final class FileSurvey {
    private final Table table;
    private final Fields fields;
    private final @Nullable ColumnParser[] parsers;
    private final boolean[] present;
    private final FileTotals totals;
    /** The fields that have a convention, or no value yet. */
    private int[] watched;

    private long rowCount;
    private boolean hasEvents;
    private boolean isComplete;

    FileSurvey(Table table, Cube cube, ReadOptions options, OtherColumns others, boolean cubeIsProposed) {
        List<FieldUse> uses = FieldUse.of(cube);
        this.table = table;
        this.fields = Fields.of(cube);
        this.parsers = new ColumnParser[uses.size()];
        this.present = new boolean[uses.size()];
        this.watched = IntStream.range(0, uses.size()).toArray();
        Map<Integer, NumberColumnParser> measured = new TreeMap<>();
        for (int field = 0; field < uses.size(); field++) {
            FieldUse use = uses.get(field);
            if (use.isNumber()) {
                NumberColumnParser numbers = new NumberColumnParser(table, use, options, others, cubeIsProposed);
                parsers[field] = numbers;
                if (!use.measures().isEmpty() && !options.keepsTotals()) {
                    measured.put(field, numbers);
                }
            } else if (use.isTime()) {
                TimeSettings finest = Collections.max(use.timeSettings(), Comparator.comparing(TimeSettings::unit));
                parsers[field] =
                        new TimeColumnParser(finest, cube.timeZone(), options, others, table.serialDateShift());
            }
        }
        this.totals = new FileTotals(measured);
    }

    /** Observes rows to the file's end, or to the first multiple of {@code rowsMin} at which they leave no doubt. */
    void start(long rowsMin, LongConsumer progress) throws IOException {
        @Nullable Object[] values = new Object[fields.size()];
        try (RowCursor rows = table.rows(fields, progress)) {
            while (rows.next()) {
                if (rowCount > 0 && rowCount % rowsMin == 0 && presume()) {
                    return;
                }
                observe(rows, values);
            }
        }
        complete();
    }

    private boolean presume() {
        return !totals.suspectsAny() && Arrays.stream(parsers).allMatch(parser -> parser == null || parser.presume());
    }

    /** Tells whether the row with so many before it is the next to {@link #observe}. */
    boolean awaits(long ordinal) {
        return ordinal == rowCount && !isComplete;
    }

    /** Reads the current row's values and weighs them. Returns false if the row is malformed. */
    boolean observe(RowCursor rows, @Nullable Object[] values) {
        long ordinal = rowCount++;
        if (!read(rows, values)) {
            return false;
        }
        // A row that is left out is no evidence of how the others are written, but it is a part of their totals.
        if (!rows.isLeftOut()) {
            weigh(rows, values);
        }
        totals.observe(ordinal, rows, values);
        return true;
    }

    private static boolean read(RowCursor rows, @Nullable Object[] values) {
        try {
            rows.readInPlace(values);
            return true;
        } catch (BadEventException reportedWhenLoaded) {
            return false;
        }
    }

    private void weigh(RowCursor rows, @Nullable Object[] values) {
        hasEvents = true;
        for (int field : watched) {
            Object value = values[field];
            ColumnParser parser = parsers[field];
            if (value != null && !present[field]) {
                present[field] = true;
                watched = Arrays.stream(watched)
                        .filter(any -> !present[any] || parsers[any] != null)
                        .toArray();
            }
            if (value != null && parser != null) {
                parser.observe(rows.line(), value);
                if (value instanceof BigDecimal number && parser instanceof NumberColumnParser numbers) {
                    numbers.observeCurrency(rows.line(), rows.currency(field), number);
                }
            }
        }
    }

    /**
     * Decides, once all rows are observed, or fails with the setting that would settle a column.
     *
     * @return whether all that was presumed is true
     */
    boolean complete() throws IOException {
        isComplete = true;
        decide();
        for (int pass = 0; totals.endPass(pass); pass++) {
            observeTotals();
        }
        return totals.isEmpty() && Arrays.stream(parsers).noneMatch(parser -> parser != null && parser.hasMisread());
    }

    private void decide() {
        for (int field = 0; field < parsers.length; field++) {
            ColumnParser parser = parsers[field];
            try {
                if (parser != null) {
                    parser.decide();
                }
            } catch (AmbiguousColumnException e) {
                throw CubeforestException.invalid("%s, column '%s': %s %s"
                        .formatted(
                                table.place(e.example().line()),
                                fields.get(field).name(),
                                Fields.quote(e.example().text()),
                                e.getMessage()));
            }
        }
    }

    private void observeTotals() throws IOException {
        @Nullable Object[] values = new Object[fields.size()];
        try (RowCursor rows = table.rows(fields, bytes -> {})) {
            for (long ordinal = 0; rows.next(); ordinal++) {
                if (read(rows, values)) {
                    totals.observe(ordinal, rows, values);
                }
            }
        }
    }

    boolean isComplete() {
        return isComplete;
    }

    @Nullable
    ColumnParser parser(int field) {
        return parsers[field];
    }

    boolean isTotal(long ordinal) {
        return totals.contains(ordinal);
    }

    /** Tells whether a row is known to be the file's last. */
    boolean isLast(long ordinal) {
        return isComplete && ordinal == rowCount - 1;
    }

    boolean hasRows() {
        return rowCount > 0;
    }

    /** Tells whether some row is well formed and not left out. */
    boolean hasEvents() {
        return hasEvents;
    }

    boolean hasValue(int field) {
        return present[field];
    }

    boolean assumesPoint(int field) {
        return parsers[field] instanceof NumberColumnParser numbers && numbers.assumesPoint();
    }

    boolean hasDatesAlone(int field) {
        return parsers[field] instanceof TimeColumnParser times && times.hasDatesAlone();
    }
}
