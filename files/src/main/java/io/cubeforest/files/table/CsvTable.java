package io.cubeforest.files.table;

import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.csv.CsvLayout;
import io.cubeforest.files.csv.CsvRows;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.files.input.RowBoundaryException;
import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.ChangeEnvelope;
import io.cubeforest.formats.event.ChangeEnvelope.Shape;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Delimited text. Every value is text, and an empty cell is null. */
record CsvTable(FileContent content, CsvLayout layout, List<String> columns) implements Table {

    static CsvTable of(FileContent content, TextOptions options, Fields expected) throws IOException {
        Set<String> wanted =
                expected.list().stream().map(field -> Field.fold(field.name())).collect(Collectors.toSet());
        CsvLayout layout = CsvLayout.detect(content.head(), wanted, options.delimiter(), options.quotes())
                .orElseThrow(() -> CubeforestException.invalid(
                        content.file().name() + " has no header row; check that it is CSV, JSON or Avro"));
        if (options.quotes() && content.hasBackslashQuote()) {
            // "C:\dir\" is a whole cell in most files, so the backslash must explain rows that are otherwise broken.
            long broken = brokenRows(content, layout);
            if (broken > 0 && brokenRows(content, layout.withBackslashes()) < broken) {
                layout = layout.withBackslashes();
            }
        }
        return new CsvTable(content, layout, layout.names());
    }

    private static long brokenRows(FileContent content, CsvLayout layout) throws IOException {
        long broken = 0;
        try (CsvRows rows = new CsvRows(content.openText(bytes -> {}), layout.dialect(), layout.headerLine())) {
            for (String[] row = rows.next(); row != null; row = rows.next()) {
                broken += layout.fits(row) ? 0 : 1;
            }
            return broken;
        } catch (RowBoundaryException e) {
            return Long.MAX_VALUE;
        }
    }

    @Override
    public boolean pointIsUsual() {
        return layout.dialect().delimiter() == ',';
    }

    @Override
    public RowCursor rows(Fields fields, LongConsumer progress) throws IOException {
        Section first = section(layout, fields);
        return new Pass(new CsvRows(content.openText(progress), layout.dialect(), layout.headerLine()), fields, first);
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

    private Section section(CsvLayout under, Fields fields) {
        List<String> header = under.names();
        List<String> folded = header.stream().map(Field::fold).toList();
        List<String> lower =
                header.stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
        Map<ChangeEnvelope, Integer> operations = new LinkedHashMap<>();
        ChangeEnvelope.of(key -> shape(lower, key.toLowerCase(Locale.ROOT)))
                .forEach(envelope -> operations.put(
                        envelope, lower.indexOf(envelope.operationKey().toLowerCase(Locale.ROOT))));
        return new Section(
                under,
                fields.match(header, place(under.headerLine()) + ": the header"),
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

    private final class Pass implements RowCursor {
        private final CsvRows rows;
        private final Fields fields;
        private Section section;
        private String[] cells = {};

        Pass(CsvRows rows, Fields fields, Section section) {
            this.rows = rows;
            this.fields = fields;
            this.section = section;
        }

        @Override
        public boolean next() throws IOException {
            try {
                for (String[] row = rows.next(); row != null; row = rows.next()) {
                    if (rows.line() > layout.headerLine()) {
                        CsvLayout next = layout.after(rows.line(), row);
                        if (next == null) {
                            cells = row;
                            return true;
                        }
                        section = section(next, fields);
                    }
                }
                return false;
            } catch (RowBoundaryException e) {
                throw CubeforestException.invalid("%s: %s. If quotes in this file are only text, pass --no-quotes"
                        .formatted(place(rows.line()), e.getMessage()));
            }
        }

        @Override
        public long line() {
            return rows.line();
        }

        @Override
        public void read(@Nullable Object[] values) {
            if (!section.layout().fits(cells)) {
                throw new BadEventException("the header has %d cells and this row has %d: %s"
                        .formatted(section.layout().header().size(), cells.length, Fields.quote(text())));
            }
            section.operations().forEach((envelope, column) -> {
                Change change = envelope.change(cell(column));
                if (change != null) {
                    change.requireInsert();
                }
            });
            int[] columns = section.columns();
            for (int i = 0; i < columns.length; i++) {
                values[i] = cell(columns[i]);
            }
        }

        private @Nullable String cell(int column) {
            return column < 0 || column >= cells.length || cells[column].isEmpty() ? null : cells[column];
        }

        @Override
        public String[] cells(@Nullable Object[] values) {
            return inFirstOrder();
        }

        /** A row that is set aside may be put back under the file's first header. */
        private String[] inFirstOrder() {
            int[] columns = section.firstColumns();
            return columns == null || !section.layout().fits(cells)
                    ? cells
                    : Arrays.stream(columns)
                            .mapToObj(column -> Objects.requireNonNullElse(cell(column), ""))
                            .toArray(String[]::new);
        }

        @Override
        public String text() {
            return layout.dialect().join(inFirstOrder());
        }

        @Override
        public void close() throws IOException {
            rows.close();
        }
    }
}
