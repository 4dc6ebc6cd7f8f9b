package io.cubeforest.ingest.files.csv;

import java.util.Arrays;
import org.apache.commons.csv.CSVFormat;

/**
 * How cells are set apart.
 *
 * @param quotes whether a double quote can enclose a cell; otherwise it is text
 * @param spaced whether spaces may stand between a delimiter and an opening quote
 */
public record Dialect(char delimiter, boolean quotes, boolean spaced) {
    CSVFormat format() {
        return CSVFormat.RFC4180
                .builder()
                .setDelimiter(delimiter)
                .setQuote(quotes ? Character.valueOf('"') : null)
                .setIgnoreSurroundingSpaces(spaced)
                .get();
    }

    /** Returns cells as one row of this dialect. */
    public String join(String[] cells) {
        return format().format(Arrays.copyOf(cells, cells.length, Object[].class));
    }
}
