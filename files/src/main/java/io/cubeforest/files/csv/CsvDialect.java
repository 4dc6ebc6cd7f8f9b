package io.cubeforest.files.csv;

import java.util.Arrays;
import org.apache.commons.csv.CSVFormat;

/**
 * How cells are set apart.
 *
 * @param quotes whether a double quote can enclose a cell; otherwise it is text
 * @param spaced whether spaces may stand between a delimiter and an opening quote
 * @param backslashes whether a quote inside a quoted cell has a backslash before it
 */
public record CsvDialect(char delimiter, boolean quotes, boolean spaced, boolean backslashes) {
    CSVFormat format() {
        return CSVFormat.RFC4180
                .builder()
                .setDelimiter(delimiter)
                .setQuote(quotes ? Character.valueOf('"') : null)
                .setIgnoreSurroundingSpaces(spaced)
                .get();
    }

    /** Returns cells as one row of this dialect, but with quotes written twice, which needs no guess. */
    public String join(String[] cells) {
        return format().format(Arrays.copyOf(cells, cells.length, Object[].class));
    }
}
