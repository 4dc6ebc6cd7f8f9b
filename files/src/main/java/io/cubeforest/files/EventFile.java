package io.cubeforest.files;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.csv.CellText;
import io.cubeforest.files.detect.AmbiguousColumnException;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.files.table.FilledTable;
import io.cubeforest.files.table.RowCursor;
import io.cubeforest.files.table.Table;
import io.cubeforest.files.totals.TotalRowDetector;
import io.cubeforest.formats.event.EventBuilder;
import io.cubeforest.formats.event.FieldUse;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.formats.value.TimeSettings;
import io.cubeforest.store.Batch;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One file under one cube: the conventions of its columns, and how its rows become events. */
final class EventFile {
    private final ShapedTable table;
    private final EventBuilder builder;
    private final List<FieldUse> uses;
    private final @Nullable ColumnParser[] parsers;
    private final boolean[] hasText;
    private final FileTotals totals;
    private final RepeatedRows repeats;
    private final boolean refusesLastTotal;
    private final RepeatedRows.Meaning meanings = this::meaning;
    private long rowCount;
    private boolean hasEvents;

    EventFile(Table records, Cube cube, ReadOptions options, boolean cubeIsProposed, RepeatedRows repeats) {
        OtherColumns others = new OtherColumns(records);
        Table filled = cube.source().fill().isEmpty()
                ? records
                : new FilledTable(
                        records,
                        cube.source(),
                        name -> ShapedTable.headerFields(cube).indexOf(name) >= 0);
        this.repeats = repeats;
        this.table = new ShapedTable(filled, cube.source(), new FileConventions(cube, records, options, others));
        this.builder = new EventBuilder(cube);
        this.uses = FieldUse.of(cube);
        this.parsers = new ColumnParser[uses.size()];
        this.hasText = new boolean[uses.size()];
        Map<Integer, NumberColumnParser> measured = new TreeMap<>();
        for (int field = 0; field < uses.size(); field++) {
            FieldUse use = uses.get(field);
            hasText[field] = use.hasText();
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
        // With a time dimension, a totals row that does not add up gives itself away by having no time.
        this.refusesLastTotal = !options.keepsTotals()
                && table.content().format().isGrid()
                && uses.stream().allMatch(use -> use.times().isEmpty());
    }

    /** Reads the whole file to decide each column's convention, and marks the fields that have some value. */
    void survey(ReadListener listener, boolean[] present) throws IOException {
        rowCount = table.scanInPlace(builder.fields(), listener::advanced, (ordinal, rows, values) -> {
            // A row that is left out is no evidence of how the others are written, but it is a part of their totals.
            if (!rows.isLeftOut()) {
                observe(rows, values, present);
            }
            totals.observe(ordinal, rows, values);
        });
        decide();
        for (int pass = 0; totals.endPass(pass); pass++) {
            rowCount = table.scanInPlace(builder.fields(), bytes -> {}, totals::observe);
        }
    }

    private void observe(RowCursor rows, @Nullable Object[] values, boolean[] present) {
        hasEvents = true;
        for (int field = 0; field < values.length; field++) {
            Object value = values[field];
            ColumnParser parser = parsers[field];
            present[field] |= value != null;
            if (value != null && parser != null) {
                parser.observe(rows.line(), value);
                if (value instanceof BigDecimal number && parser instanceof NumberColumnParser numbers) {
                    numbers.observeCurrency(rows.line(), rows.currency(field), number);
                }
            }
        }
    }

    ShapedTable table() {
        return table;
    }

    /** Tells whether some row is well formed and not left out. */
    boolean hasEvents() {
        return hasEvents;
    }

    boolean hasRows() {
        return rowCount > 0;
    }

    boolean assumesPoint(int field) {
        return parsers[field] instanceof NumberColumnParser numbers && numbers.assumesPoint();
    }

    boolean hasDatesAlone(int field) {
        return parsers[field] instanceof TimeColumnParser times && times.hasDatesAlone();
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
                                uses.get(field).field().name(),
                                Fields.quote(e.example().text()),
                                e.getMessage()));
            }
        }
    }

    /**
     * Adds the current row to a batch, or throws {@link BadEventException} with a reason that names the column.
     *
     * @param ordinal how many rows came before it
     */
    void add(long ordinal, RowCursor rows, Row row, Batch batch) {
        rows.readInPlace(row.written);
        boolean saysTotal = ordinal == rowCount - 1 && TotalRowDetector.saysTotal(rows.cells(row.written));
        if (totals.contains(ordinal) || (saysTotal && refusesLastTotal)) {
            throw new BadEventException(
                    Fields.quote(rows.text())
                            + " looks like a totals row, which would count other rows again; if it is a sale, pass --keep-totals");
        }
        try {
            RowChange change = rows.change();
            repeats.apply(row.written, change == null ? null : change.key(), meanings);
            builder.begin(batch);
            for (int field = 0; field < parsers.length; field++) {
                give(field, rows, row);
            }
            finish(row);
        } catch (BadEventException e) {
            builder.discard();
            throw saysTotal ? new BadEventException(e.getMessage() + " (it looks like a totals row)") : e;
        }
    }

    /** Returns the same text for each way to write one number. */
    private String meaning(int field, Object written) {
        BigDecimal number = parsers[field] instanceof NumberColumnParser numbers ? numbers.number(written) : null;
        return number == null ? Row.text(written) : number.stripTrailingZeros().toString();
    }

    private void give(int field, RowCursor rows, Row row) {
        Object written = row.written[field];
        row.meant[field] = null;
        try {
            if (written != null && !(written instanceof CellText cell && giveUsual(field, cell))) {
                row.meant[field] = giveAny(field, written, rows);
            } else if (written == null && !uses.get(field).times().isEmpty()) {
                throw new BadEventException("it is empty, and every event needs a time");
            }
        } catch (BadEventException e) {
            throw new BadEventException("column '" + uses.get(field).field().name() + "': " + e.getMessage());
        }
    }

    /** Gives a cell straight from its bytes, or returns false if its spelling needs more. */
    private boolean giveUsual(int field, CellText cell) {
        ColumnParser parser = parsers[field];
        if (parser == null) {
            builder.text(field, cell.bytes(), cell.start(), cell.length());
            return true;
        }
        return !hasText[field] && parser.giveUsual(cell, builder, field);
    }

    /** Gives any value, and returns what it means. */
    private Object giveAny(int field, Object written, RowCursor rows) {
        if (written instanceof String text && FileContent.isUndecodable(text)) {
            throw new BadEventException(
                    "%s has bytes that are not %s; correct them, or name the encoding with --encoding"
                            .formatted(
                                    Fields.quote(FileContent.showable(text)),
                                    table.content().charset()));
        }
        if (rows.isImprecise(field) && uses.get(field).isKey()) {
            throw new BadEventException("a floating-point number as large as " + written + " has lost its last digits");
        }
        Object meant = meant(field, written);
        Row.give(builder, field, meant);
        if (parsers[field] != null && hasText[field]) {
            builder.spelling(field, Row.text(written));
        }
        return meant;
    }

    /** Returns a value under its column's convention. */
    Object meant(int field, Object written) {
        ColumnParser parser = parsers[field];
        boolean isNoValue = "".equals(written) && uses.get(field).takesEmptyText();
        return parser == null || isNoValue ? written : parser.read(written);
    }

    private void finish(Row row) {
        try {
            builder.add();
        } catch (BadEventException e) {
            throw new BadEventException(blamedColumns(row) + e.getMessage());
        }
    }

    /** Finds the columns of the first measure that cannot hold its value. */
    private String blamedColumns(Row row) {
        for (Measure measure :
                uses.stream().flatMap(use -> use.measures().stream()).distinct().toList()) {
            List<String> columns = new ArrayList<>();
            BigDecimal product = BigDecimal.ONE;
            for (var factor : measure.fields()) {
                int field = builder.fields().indexOf(factor.name());
                product = product.multiply(row.meant(field) instanceof BigDecimal number ? number : BigDecimal.ZERO);
                columns.add(
                        "column '%s' (%s)".formatted(factor.name(), Fields.quote(String.valueOf(row.written[field]))));
            }
            try {
                measure.unscaled(product);
            } catch (BadEventException e) {
                return String.join(" times ", columns) + ": ";
            }
        }
        return "";
    }
}
