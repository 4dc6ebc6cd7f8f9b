package io.cubeforest.files.table;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.files.detect.AmbiguousColumnException;
import io.cubeforest.files.input.FileContent;
import io.cubeforest.files.input.InputFile;
import io.cubeforest.formats.event.Fields;
import java.io.IOException;
import java.util.List;
import java.util.function.LongConsumer;

/** A file as named columns and rows. */
public interface Table {
    /** Reads a file once to learn its format and encoding. The {@code expected} fields help to find a header. */
    static Table of(InputFile file, TextOptions options, Fields expected) throws IOException {
        FileContent content = FileContent.of(file, options.encoding());
        return switch (content.format()) {
            case CSV -> CsvTable.of(content, options, expected);
            case JSON -> JsonTable.of(content);
            case AVRO -> AvroTable.of(content);
        };
    }

    FileContent content();

    /** Returns the names of the columns that hold plain values, with dots in those of nested records. */
    List<String> columns() throws IOException;

    /** Starts a pass, or fails if the file lacks a field that is not optional. */
    RowCursor rows(Fields fields, LongConsumer progress) throws IOException;

    /** Tells whether this is a kind of file that programs write with a decimal point, whatever their country. */
    default boolean pointIsUsual() {
        return true;
    }

    /** Returns the error for a column whose convention the file does not settle. */
    default CubeforestException undecided(String column, AmbiguousColumnException reason) {
        return CubeforestException.invalid("%s, column '%s': %s %s"
                .formatted(
                        place(reason.example().line()),
                        column,
                        Fields.quote(reason.example().text()),
                        reason.getMessage()));
    }

    /** Returns the start of a message about a row. */
    default String place(long line) {
        return content().file().name() + ", line " + line;
    }
}
