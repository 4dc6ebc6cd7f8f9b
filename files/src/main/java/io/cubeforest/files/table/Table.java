package io.cubeforest.files.table;

import io.cubeforest.error.BadEventException;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.Outline;
import java.io.IOException;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** A file as named columns and rows. */
public interface Table {
    /** Finds the table in a file. Only a workbook may give several tables. The {@code expected} fields help to find a header. */
    static List<Table> of(FileContent content, TextOptions options, Fields expected) throws IOException {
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

    /** Returns the columns, and the fields inside lists, as {@link Outline} names them. */
    default List<String> outline() throws IOException {
        return columns().stream().map(name -> name.replace(Outline.LIST, "[ ]")).toList();
    }

    /** Tells whether this is text whose rows end at line ends, so that it can be entered in the middle. */
    default boolean isInLines() {
        return false;
    }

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
