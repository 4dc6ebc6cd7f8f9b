package io.cubeforest.files.table;

import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a file's bytes become cells. Whatever is null is detected.
 *
 * @param quotes whether a double quote can enclose a cell of delimited text
 * @param sheets the names or numbers of the sheets to read from a workbook; with none, the one that fits
 */
public record TextOptions(
        @Nullable Charset encoding, @Nullable Character delimiter, boolean quotes, List<String> sheets) {
    public static final TextOptions DETECT = new TextOptions(null, null, true, List.of());
}
