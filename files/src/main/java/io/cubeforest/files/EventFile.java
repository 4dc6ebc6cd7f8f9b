package io.cubeforest.files;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.BadEventException;
import io.cubeforest.files.csv.CellText;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.files.table.FilledTable;
import io.cubeforest.files.table.RowCursor;
import io.cubeforest.files.table.Table;
import io.cubeforest.files.totals.TotalRowDetector;
import io.cubeforest.formats.event.EventBuilder;
import io.cubeforest.formats.event.FieldUse;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.store.Batch;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** One file under one cube: how its rows become events, by what its survey shows. */
final class EventFile {
    private final ShapedTable table;
    private final EventBuilder builder;
    private final List<FieldUse> uses;
    private final @Nullable ColumnParser[] parsers;
    private final boolean[] hasText;
    private final FileSurvey survey;
    private final RepeatedRows repeats;
    private final boolean refusesLastTotal;
    private final RepeatedRows.Meaning meanings = this::meaning;
    private final boolean takesChanges;
    /** The last bad row that says "Total". */
    private long badTotal = -1;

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
        this.survey = new FileSurvey(table, cube, options, others, cubeIsProposed);
        for (int field = 0; field < uses.size(); field++) {
            parsers[field] = survey.parser(field);
            hasText[field] = uses.get(field).hasText();
        }
        this.takesChanges = cube.takesChanges();
        // With a time dimension, a totals row that does not add up gives itself away by having no time.
        this.refusesLastTotal = !options.keepsTotals()
                && table.content().format().isGrid()
                && uses.stream().allMatch(use -> use.times().isEmpty());
    }

    /** See {@link FileSurvey#start}. It goes to the end if a reading must know the last row, or can stop at a change. */
    void startSurvey(long rowsMin, LongConsumer progress) throws IOException {
        survey.start(refusesLastTotal || takesChanges ? Long.MAX_VALUE : rowsMin, progress);
    }

    /** Ends a reading of all rows, and returns whether it made of them what it would have after a whole survey. */
    boolean confirmReading() throws IOException {
        return survey.isComplete() || (survey.complete() && !survey.isLast(badTotal));
    }

    FileSurvey survey() {
        return survey;
    }

    ShapedTable table() {
        return table;
    }

    /**
     * Adds the current row to a batch, or throws {@link BadEventException} with a reason that names the column.
     *
     * @param ordinal how many rows came before it
     * @param row with the values as they are written
     */
    void add(long ordinal, RowCursor rows, Row row, Batch batch) {
        if (survey.isTotal(ordinal) || (refusesLastTotal && survey.isLast(ordinal) && saysTotal(rows, row))) {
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
            if ((survey.isLast(ordinal) || !survey.isComplete()) && saysTotal(rows, row)) {
                badTotal = ordinal;
            }
            throw ordinal == badTotal && survey.isLast(ordinal)
                    ? new BadEventException(e.getMessage() + " (it looks like a totals row)")
                    : e;
        }
    }

    private static boolean saysTotal(RowCursor rows, Row row) {
        return TotalRowDetector.saysTotal(rows.cells(row.written));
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
