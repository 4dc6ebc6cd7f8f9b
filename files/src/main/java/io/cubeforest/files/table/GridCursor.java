package io.cubeforest.files.table;

import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.csv.CellText;
import io.cubeforest.files.csv.CsvLayout;
import io.cubeforest.files.csv.GridRows;
import io.cubeforest.files.csv.TextRow;
import io.cubeforest.files.input.RowBoundaryException;
import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.ChangeEnvelope;
import io.cubeforest.formats.event.ChangeEnvelope.Shape;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/** One pass over cells under a header. A row that is a header again holds for the rows below it. */
final class GridCursor implements RowCursor {
    private final Table table;
    private final CsvLayout layout;
    private final Fields fields;
    private final GridRows rows;
    private final boolean namesStartWithDigits;
    private Section section;
    private TextRow cells = TextRow.of();

    GridCursor(Table table, CsvLayout layout, Fields fields, IOSupplier<GridRows> source) throws IOException {
        this.table = table;
        this.layout = layout;
        this.fields = fields;
        TextRow header = TextRow.of(layout.header().toArray(String[]::new));
        this.namesStartWithDigits = IntStream.range(0, header.size()).anyMatch(header::startsWithDigit);
        this.section = section(layout);
        this.rows = source.get();
    }

    /**
     * The rows under one header.
     *
     * @param columns of each field, or -1
     * @param firstColumns of each of the first header's names, or -1; null if this header has the same
     * @param operations the columns that say what a row of a change feed does
     */
    @SuppressWarnings("ArrayRecordComponent")
    private record Section(
            CsvLayout layout, int[] columns, int @Nullable [] firstColumns, Map<ChangeEnvelope, Integer> operations) {}

    private Section section(CsvLayout under) {
        List<String> header = under.names();
        List<String> columns = layout.names();
        List<String> folded = header.stream().map(Field::fold).toList();
        List<String> lower =
                header.stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
        Map<ChangeEnvelope, Integer> operations = new LinkedHashMap<>();
        ChangeEnvelope.of(key -> shape(lower, key.toLowerCase(Locale.ROOT)))
                .forEach(envelope -> operations.put(
                        envelope, lower.indexOf(envelope.operationKey().toLowerCase(Locale.ROOT))));
        return new Section(
                under,
                fields.match(header, table.place(under.headerLine()) + ": the header"),
                header.equals(columns)
                        ? null
                        : columns.stream()
                                .map(Field::fold)
                                .mapToInt(folded::indexOf)
                                .toArray(),
                operations);
    }

    private static Shape shape(List<String> header, String key) {
        if (header.contains(key)) {
            return Shape.VALUE;
        }
        return header.stream().anyMatch(name -> name.startsWith(key + ".")) ? Shape.NESTED : Shape.ABSENT;
    }

    @Override
    public boolean next() throws IOException {
        try {
            for (TextRow row = rows.next(); row != null; row = rows.next()) {
                if (rows.line() > layout.headerLine()) {
                    CsvLayout next = hasNumber(row) ? null : layout.after(rows.line(), row.texts());
                    if (next == null) {
                        cells = row;
                        return true;
                    }
                    section = section(next);
                }
            }
            return false;
        } catch (RowBoundaryException e) {
            throw CubeforestException.invalid("%s: %s. If quotes in this file are only text, pass --no-quotes"
                    .formatted(table.place(rows.line()), e.getMessage()));
        }
    }

    /** Tells whether a cell starts with a digit and is no name, which sets most rows apart from a header. */
    private boolean hasNumber(TextRow row) {
        for (int column = 0; column < row.size(); column++) {
            if (row.startsWithDigit(column)
                    && !(namesStartWithDigits && layout.header().contains(row.text(column)))) {
                return true;
            }
        }
        return false;
    }

    @Override
    public long line() {
        return rows.line();
    }

    @Override
    public void read(@Nullable Object[] values) {
        readInPlace(values);
        for (int i = 0; i < section.columns().length; i++) {
            if (values[i] instanceof CellText text) {
                values[i] = text.toString();
            }
        }
    }

    @Override
    public void readInPlace(@Nullable Object[] values) {
        if (!rows.fits(section.layout())) {
            throw new BadEventException("the header has %d cells and this row has %d: %s"
                    .formatted(section.layout().header().size(), cells.size(), Fields.quote(text())));
        }
        if (!fields.takesChanges() && !section.operations().isEmpty()) {
            forEachChange(Change::requireInsert);
        }
        int[] columns = section.columns();
        for (int i = 0; i < columns.length; i++) {
            values[i] = cells.length(columns[i]) == 0 ? null : rows.value(columns[i]);
        }
    }

    @Override
    public void giveChanges(FieldSink sink) {
        forEachChange(sink::change);
    }

    private void forEachChange(Consumer<Change> action) {
        section.operations().forEach((envelope, column) -> {
            Change change = envelope.change(cells.length(column) == 0 ? null : cells.text(column));
            if (change != null) {
                action.accept(change);
            }
        });
    }

    @Override
    public boolean isImprecise(int field) {
        return rows.isImprecise(section.columns()[field]);
    }

    @Override
    public String currency(int field) {
        return rows.currency(section.columns()[field]);
    }

    @Override
    public TextRow cells(@Nullable Object[] values) {
        return inFirstOrder();
    }

    /** A row that is set aside may be put back under the file's first header. */
    private TextRow inFirstOrder() {
        int[] columns = section.firstColumns();
        return columns == null || !rows.fits(section.layout())
                ? cells
                : TextRow.of(Arrays.stream(columns).mapToObj(cells::text).toArray(String[]::new));
    }

    @Override
    public String text() {
        return layout.dialect().join(inFirstOrder().texts());
    }

    @Override
    public void close() throws IOException {
        rows.close();
    }
}
