package io.cubeforest.ingest.files.table;

import io.cubeforest.cube.Field;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.event.Fields;
import io.cubeforest.ingest.files.csv.CsvRows;
import io.cubeforest.ingest.files.csv.Layout;
import io.cubeforest.ingest.files.input.Content;
import io.cubeforest.ingest.files.input.LostRowException;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Delimited text. Every value is text, and an empty cell is null. */
final class CsvTable implements Table {
    private final Content content;
    private final Layout layout;
    private final List<String> names;

    private CsvTable(Content content, Layout layout) {
        this.content = content;
        this.layout = layout;
        this.names = layout.header().stream().map(Layout::columnName).toList();
    }

    static CsvTable of(Content content, TextOptions options, Fields expected) throws IOException {
        Set<String> wanted =
                expected.list().stream().map(field -> Field.fold(field.name())).collect(Collectors.toSet());
        return new CsvTable(
                content,
                Layout.detect(content.head(), wanted, options.delimiter(), options.quotes())
                        .orElseThrow(() -> CubeforestException.invalid(
                                content.file().name() + " has no header row; check that it is CSV, JSON or Avro")));
    }

    @Override
    public Content content() {
        return content;
    }

    @Override
    public List<String> columns() {
        return names;
    }

    @Override
    public boolean pointIsUsual() {
        return layout.dialect().delimiter() == ',';
    }

    @Override
    public Rows rows(Fields fields, LongConsumer meter) throws IOException {
        int[] columns = fields.match(names, place(layout.headerLine()) + ": the header");
        return new Pass(new CsvRows(content.openText(meter), layout.dialect(), layout.headerLine()), columns);
    }

    private final class Pass implements Rows {
        private final CsvRows rows;
        private final int[] columns;
        private String[] cells = {};

        Pass(CsvRows rows, int[] columns) {
            this.rows = rows;
            this.columns = columns;
        }

        @Override
        public boolean next() throws IOException {
            try {
                for (String[] row = rows.next(); row != null; row = rows.next()) {
                    if (rows.line() > layout.headerLine() && !layout.isHeader(row)) {
                        cells = row;
                        return true;
                    }
                }
                return false;
            } catch (LostRowException e) {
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
            if (!layout.fits(cells)) {
                throw new BadEventException("the header has %d cells and this row has %d: %s"
                        .formatted(names.size(), cells.length, Fields.quote(text())));
            }
            for (int i = 0; i < columns.length; i++) {
                values[i] = columns[i] < 0 || cells[columns[i]].isEmpty() ? null : cells[columns[i]];
            }
        }

        @Override
        public String text() {
            return layout.dialect().join(cells);
        }

        @Override
        public void close() throws IOException {
            rows.close();
        }
    }
}
