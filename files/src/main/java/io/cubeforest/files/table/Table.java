package io.cubeforest.files.table;

import io.cubeforest.error.BadEventException;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.files.input.InputFile;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A file as named columns and rows. */
public interface Table {
    /** Reads a file once to learn its format and encoding. Only a workbook may give several tables. The {@code expected} fields help to find a header. */
    static List<Table> of(InputFile file, TextOptions options, Fields expected) throws IOException {
        FileContent content = FileContent.of(file, options.encoding());
        return switch (content.format()) {
            case CSV -> List.of(CsvTable.of(content, options, expected));
            case JSON -> List.of(JsonTable.of(content));
            case AVRO, PARQUET -> List.of(AvroTable.of(content));
            case WORKBOOK -> List.copyOf(SheetChoice.of(content, options.sheets(), expected));
        };
    }

    FileContent content();

    /** Returns the names of the columns that hold plain values, with dots in those of nested records. */
    List<String> columns() throws IOException;

    /** Starts a pass, or fails if the file lacks a field that is not optional. */
    RowCursor rows(Fields fields, LongConsumer progress) throws IOException;

    /** Takes a row's values, which are reused for the next. Its ordinal is the number of rows before it. */
    interface RowVisitor {
        void visit(long ordinal, RowCursor row, @Nullable Object[] values);
    }

    /** Visits those of the first {@code rowsMax} rows that are well formed, and returns the number of all that it met. */
    default long scan(Fields fields, long rowsMax, LongConsumer progress, RowVisitor visitor) throws IOException {
        @Nullable Object[] values = new Object[fields.size()];
        long ordinal = 0;
        try (RowCursor rows = rows(fields, progress)) {
            for (; ordinal < rowsMax && rows.next(); ordinal++) {
                try {
                    rows.read(values);
                } catch (BadEventException reportedWhenLoaded) {
                    continue;
                }
                visitor.visit(ordinal, rows, values);
            }
        }
        return ordinal;
    }

    /** Tells whether this is a kind of file that programs write with a decimal point, whatever their country. */
    default boolean pointIsUsual() {
        return true;
    }

    /** Returns what messages call the table. */
    default String name() {
        return content().file().name();
    }

    /** Returns the days to add to a spreadsheet's date that is a plain number, to count it from 1900. */
    default int serialDateShift() {
        return 0;
    }

    /** Returns the start of a message about a row. */
    default String place(long line) {
        return name() + ", line " + line;
    }
}
