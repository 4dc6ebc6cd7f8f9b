package io.cubeforest.files.table;

import io.cubeforest.files.csv.CsvLayout;
import io.cubeforest.files.excel.Workbook;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.util.List;
import java.util.function.LongConsumer;

/** A sheet of a workbook. Numbers and dates have their types, and an empty cell is null. */
record SheetTable(FileContent content, Workbook workbook, String sheet, CsvLayout layout) implements Table {
    @Override
    public List<String> columns() {
        return layout.names();
    }

    @Override
    public RowCursor rows(Fields fields, LongConsumer progress) throws IOException {
        return new GridCursor(
                this, layout, fields, () -> workbook.rows(sheet, layout.header().size(), progress));
    }

    @Override
    public boolean pointIsUsual() {
        return false;
    }

    @Override
    public int serialDateShift() {
        return workbook.serialDateShift();
    }

    @Override
    public String name() {
        return content.file().name() + ", sheet " + Fields.quote(sheet);
    }

    @Override
    public String place(long line) {
        return name() + ", row " + line;
    }
}
