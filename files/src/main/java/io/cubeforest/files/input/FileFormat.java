package io.cubeforest.files.input;

import io.cubeforest.error.CubeforestException;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The kinds of file that are read. Content tells them apart, never the name. */
public enum FileFormat {
    CSV,
    JSON,
    AVRO,
    PARQUET,
    WORKBOOK;

    /** After any comments: an object, or an array that is empty or starts with one, or these in a string. "[Date],[City]" is CSV. */
    private static final Pattern JSON_START = Pattern.compile(
            "(?s)(?:\\s++|//[^\\r\\n]*+|/\\*.*?\\*/){0,200}+(?:\\{\\s*+[\"}/]|\\[\\s*+(?:[{\\[\\]/]|\"\\{\\s*+\\\\)|\"\\[?\\{\\s*+\\\\)");

    /** A header row could start with PAR1 too, but not go on with a control character. */
    private static final Pattern PARQUET_START = Pattern.compile("PAR1[\\x00-\\x08\\x0e-\\x1f]");

    private static final Map<String, String> FOREIGN = Map.of(
            "\320\317\21\340", "an Excel workbook in the old format or with a password; save it as .xlsx without one",
            "PARE\25", "an encrypted Parquet file; export it without encryption",
            "SQLite format 3\0", "an SQLite database; export the table as CSV",
            "%PDF-", "a PDF document; export the data as CSV",
            "<?xml", "XML; export the data as CSV or JSON",
            "\3757zXZ", "compressed with xz; unpack it, or pipe it in with xzcat and name the file -",
            "(\265/\375", "compressed with zstd; unpack it, or pipe it in with zstdcat and name the file -",
            "BZh91AY", "compressed with bzip2; unpack it, or pipe it in with bzcat and name the file -");

    /** Returns the format that these first bytes, one to a char, start, or null for text. Refuses formats that are not read. */
    static @Nullable FileFormat ofBinary(String name, String firstBytes) {
        FOREIGN.forEach((magic, what) -> {
            if (firstBytes.startsWith(magic)) {
                throw CubeforestException.invalid(name + " is " + what);
            }
        });
        if (PARQUET_START.matcher(firstBytes).lookingAt()) {
            return PARQUET;
        }
        return firstBytes.startsWith("PK\3\4") ? WORKBOOK : firstBytes.startsWith("Obj\1") ? AVRO : null;
    }

    /** Tells whether rows are cells under a header, which people may have typed and added totals to. */
    public boolean isGrid() {
        return this == CSV || this == WORKBOOK;
    }

    static FileFormat ofText(String head) {
        return JSON_START.matcher(head).lookingAt() ? JSON : CSV;
    }
}
