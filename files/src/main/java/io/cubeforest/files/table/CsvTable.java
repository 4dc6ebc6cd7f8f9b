package io.cubeforest.files.table;

import io.cubeforest.cube.Field;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.csv.CsvLayout;
import io.cubeforest.files.csv.CsvRows;
import io.cubeforest.files.csv.TextRow;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.files.input.RowBoundaryException;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;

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
        try (CsvRows rows = new CsvRows(content.openUtf8(bytes -> {}), layout.dialect(), layout.headerLine())) {
            for (TextRow row = rows.next(); row != null; row = rows.next()) {
                broken += layout.fits(row) ? 0 : 1;
            }
            return broken;
        } catch (RowBoundaryException e) {
            return Long.MAX_VALUE;
        }
    }

    @Override
    public boolean isInLines() {
        return true;
    }

    @Override
    public boolean pointIsUsual() {
        return layout.dialect().delimiter() == ',';
    }

    @Override
    public RowCursor rows(Fields fields, LongConsumer progress) throws IOException {
        return new GridCursor(
                this,
                layout,
                fields,
                () -> new CsvRows(content.openUtf8(progress), layout.dialect(), layout.headerLine()));
    }
}
