package io.cubeforest.files.input;

import io.cubeforest.error.CubeforestException;
import java.util.Map;
import java.util.regex.Pattern;

/** The kinds of file that are read. Content tells them apart, never the name. */
public enum FileFormat {
    CSV,
    JSON,
    AVRO;

    /** After any comments: an object, or an array that is empty or starts with one, or these in a string. "[Date],[City]" is CSV. */
    private static final Pattern JSON_START = Pattern.compile(
            "(?s)(?:\\s++|//[^\\r\\n]*+|/\\*.*?\\*/){0,200}+(?:\\{\\s*+[\"}/]|\\[\\s*+(?:[{\\[\\]/]|\"\\{\\s*+\\\\)|\"\\[?\\{\\s*+\\\\)");

    private static final Map<String, String> FOREIGN = Map.of(
            "PK\3\4", "a zip archive or an Excel workbook; unpack it, or save the sheet as CSV",
            "\320\317\21\340", "an Excel workbook; save the sheet as CSV",
            "PAR1\25", "a Parquet file; export it as CSV, JSON or Avro",
            "SQLite format 3\0", "an SQLite database; export the table as CSV",
            "%PDF-", "a PDF document; export the data as CSV",
            "<?xml", "XML; export the data as CSV or JSON",
            "\3757zXZ", "compressed with xz; unpack it, or pipe it in with xzcat and name the file -",
            "(\265/\375", "compressed with zstd; unpack it, or pipe it in with zstdcat and name the file -",
            "BZh91AY", "compressed with bzip2; unpack it, or pipe it in with bzcat and name the file -");

    /** Tells whether these first bytes, one to a char, start an Avro container. Refuses formats that are not read. */
    static boolean isAvro(String name, String firstBytes) {
        FOREIGN.forEach((magic, what) -> {
            if (firstBytes.startsWith(magic)) {
                throw CubeforestException.invalid(name + " is " + what);
            }
        });
        return firstBytes.startsWith("Obj\1");
    }

    static FileFormat ofText(String head) {
        return JSON_START.matcher(head).lookingAt() ? JSON : CSV;
    }
}
