package io.cubeforest.ingest.files;

import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.BadEventException;
import io.cubeforest.ingest.event.EventBuilder;
import io.cubeforest.ingest.event.Fields;
import io.cubeforest.ingest.files.input.Content;
import io.cubeforest.ingest.files.input.Format;
import io.cubeforest.ingest.files.spelling.UndecidedException;
import io.cubeforest.ingest.files.table.Rows;
import io.cubeforest.ingest.files.table.Table;
import io.cubeforest.store.Batch;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One file under one cube: the conventions of its columns, and how its rows become events. */
final class EventFile {
    private static final Pattern TOTAL =
            Pattern.compile("(?is)[\\t,;|\"]*(?:(?:grand )?totals?|sum|summe|gesamt)[:\" ]*[\\t,;|].*");

    private final Table table;
    private final EventBuilder builder;
    private final List<FieldUse> uses;
    private final @Nullable Convention[] conventions;
    private final boolean timeless;
    private long lastLine;

    EventFile(Table table, EventBuilder builder, List<FieldUse> uses, ReadOptions options) {
        this.table = table;
        this.builder = builder;
        this.uses = uses;
        this.conventions = new Convention[uses.size()];
        this.timeless = uses.stream().allMatch(use -> use.times().isEmpty());
        for (int field = 0; field < uses.size(); field++) {
            FieldUse use = uses.get(field);
            if (use.isNumber()) {
                conventions[field] = new NumberColumn(options);
            } else if (use.isTime()) {
                conventions[field] = new TimeColumn(
                        use.times().stream()
                                .max(Comparator.comparing(time ->
                                        Objects.requireNonNull(time.finest().unit())))
                                .orElseThrow(),
                        options);
            }
        }
    }

    /** Reads the whole file to decide each column's convention, and marks the fields that have some value. */
    void survey(ReadListener listener, boolean[] present) throws IOException {
        @Nullable Object[] values = new Object[uses.size()];
        try (Rows rows = table.rows(builder.fields(), listener::advanced)) {
            while (rows.next()) {
                lastLine = rows.line();
                try {
                    rows.read(values);
                } catch (BadEventException reportedWhenRead) {
                    continue;
                }
                for (int field = 0; field < values.length; field++) {
                    Object value = values[field];
                    Convention convention = conventions[field];
                    present[field] |= value != null;
                    if (value != null && convention != null) {
                        convention.weigh(lastLine, value);
                    }
                }
            }
        }
        decide();
    }

    boolean hasRows() {
        return lastLine > 0;
    }

    boolean assumesPoint(int field) {
        return conventions[field] instanceof NumberColumn numbers && numbers.assumesPoint();
    }

    private void decide() {
        boolean pointIsUsual = table.pointIsUsual();
        for (Convention convention : conventions) {
            pointIsUsual &= !(convention instanceof NumberColumn numbers && numbers.showsDecimalComma());
        }
        for (int field = 0; field < conventions.length; field++) {
            Convention convention = conventions[field];
            try {
                if (convention != null) {
                    convention.decide(pointIsUsual);
                }
            } catch (UndecidedException e) {
                throw table.undecided(uses.get(field).field().name(), e);
            }
        }
    }

    /** Adds the current row to a batch, or throws {@link BadEventException} with a reason that names the column. */
    void add(Rows rows, Row row, Batch batch) {
        boolean looksLikeTotal = rows.line() == lastLine
                && table.content().format() == Format.CSV
                && TOTAL.matcher(rows.text()).matches();
        try {
            // With a time dimension, a totals row gives itself away by having no time.
            if (looksLikeTotal && timeless) {
                throw new BadEventException(Fields.quote(rows.text()) + " would count every sale again");
            }
            rows.read(row.written);
            builder.begin(batch);
            for (int field = 0; field < conventions.length; field++) {
                give(field, rows, row, batch);
            }
            finish(row);
        } catch (BadEventException e) {
            builder.discard();
            throw looksLikeTotal ? new BadEventException(e.getMessage() + " (it looks like a totals row)") : e;
        }
    }

    private void give(int field, Rows rows, Row row, Batch batch) {
        FieldUse use = uses.get(field);
        Object written = row.written[field];
        Convention convention = conventions[field];
        row.meant[field] = null;
        try {
            if (written == null) {
                if (!use.times().isEmpty()) {
                    throw new BadEventException("it is empty, and every event needs a time");
                }
                return;
            }
            if (written instanceof String text && Content.isUndecodable(text)) {
                throw new BadEventException(
                        "%s has bytes that are not %s; correct them, or name the encoding with --encoding"
                                .formatted(
                                        Fields.quote(Content.showable(text)),
                                        table.content().charset()));
            }
            if (rows.isImprecise(field) && use.isKey()) {
                throw new BadEventException(
                        "a floating-point number as large as " + written + " has lost its last digits");
            }
            Object meant = convention == null ? written : convention.read(written);
            row.meant[field] = meant;
            Row.give(builder, field, meant);
            if (convention != null) {
                keepAsWritten(use.texts(), written, batch);
            }
        } catch (BadEventException e) {
            throw new BadEventException("column '" + use.field().name() + "': " + e.getMessage());
        }
    }

    /** A text level has its field's own text, even if the cube also reads that field as a number or a time. */
    private static void keepAsWritten(List<Level> texts, Object written, Batch batch) {
        for (Level level : texts) {
            batch.setText(level, Row.text(written));
        }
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
                product = product.multiply(row.meant[field] instanceof BigDecimal number ? number : BigDecimal.ZERO);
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
