package io.cubeforest.files.csv;

import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The rows of delimited text or of a sheet that are not blank. */
public interface GridRows extends Closeable {
    /** Returns the next row's cells as trimmed text, or null at the end. They are valid until the next call. */
    @Nullable
    TextRow next() throws IOException;

    /** Returns the line on which the last row began, or the one that could not be read. */
    long line();

    /** Tells whether each cell of the last row is surely under its name. */
    boolean fits(CsvLayout layout);

    /**
     * Returns the value of a cell of the last row that is not empty. Text may be a {@link CellText}.
     *
     * @throws BadEventException if the file does not hold it
     */
    Object value(int column);

    /** Tells whether a cell of the last row is a number with more digits than the file keeps. */
    default boolean isImprecise(int column) {
        return false;
    }

    /** Returns the currency that a number in the last row is shown in, or else empty text. */
    default String currency(int column) {
        return "";
    }
}
