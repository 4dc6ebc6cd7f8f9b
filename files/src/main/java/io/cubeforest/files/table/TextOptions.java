package io.cubeforest.files.table;

import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * How a file's bytes become cells. Whatever is null is detected.
 *
 * @param quotes whether a double quote can enclose a cell of delimited text
 */
public record TextOptions(
        @Nullable Charset encoding, @Nullable Character delimiter, boolean quotes) {
    public static final TextOptions DETECT = new TextOptions(null, null, true);
}
