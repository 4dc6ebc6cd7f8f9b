package io.cubeforest.files.csv;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.files.input.BoundedReader;
import io.cubeforest.files.input.RowBoundaryException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Test;

class CsvTokenizerTest {
    private static final String CHARS = "aaab1\u00e9\u00a7\u00a3\u20ac\\,,,;\t\"\"\"  \n\n\r\u2003\f";

    @Test
    void splitsAsCommonsCsvDoesWhereverItsBufferEnds() throws IOException {
        Random random = new Random(1);
        for (int trial = 0; trial < 30_000; trial++) {
            StringBuilder text = new StringBuilder();
            random.ints(random.nextInt(24), 0, CHARS.length()).forEach(i -> text.append(CHARS.charAt(i)));
            CsvDialect dialect = new CsvDialect(
                    ",,\t \u00a7".charAt(random.nextInt(5)), random.nextInt(5) > 0, random.nextBoolean(), false);

            assertThat(ours(text.toString(), dialect, 1 + random.nextInt(12)))
                    .as("trial %d under %s", trial, dialect)
                    .isEqualTo(reference(text.toString(), dialect));
        }
    }

    @Test
    void readsOnAfterALongRowAndRefusesOneOverTheBound() throws IOException {
        CsvDialect dialect = new CsvDialect(',', true, false, false);
        String longRow = "x".repeat(BoundedReader.ROW_CHARS_MAX - 2) + "\n";
        CsvTokenizer tokenizer = new CsvTokenizer(utf8("a\n" + longRow + "b\nxxx" + longRow), dialect);

        assertThat(next(tokenizer)).containsExactly("a");
        assertThat(next(tokenizer)).singleElement().asString().hasSize(longRow.length() - 1);
        assertThat(next(tokenizer)).containsExactly("b");
        assertThatThrownBy(tokenizer::next).hasMessageContaining("goes on for over");
    }

    @Test
    void undoesBackslashesOnlyBeforeQuotesAndBackslashesInQuotedCells() throws IOException {
        for (int bufferBytes = 1; bufferBytes < 40; bufferBytes++) {
            assertThat(ours(
                            "\"a\\\"b\\\\\",\"C:\\new\"\"\",x\\\\y\n\"\\\"\"",
                            new CsvDialect(',', true, false, true),
                            bufferBytes))
                    .containsExactly("0 a\"b\\|C:\\new\"|x\\\\y", "1 \"");
        }
    }

    @Test
    void skipsLinesWithAnyEndWhereverItsBufferEnds() throws IOException {
        for (int bufferBytes = 1; bufferBytes < 20; bufferBytes++) {
            CsvTokenizer tokenizer =
                    new CsvTokenizer(utf8("\"a\r\n\rb\nc,d"), new CsvDialect(',', true, false, false), bufferBytes);
            for (int line = 0; line < 3; line++) {
                tokenizer.skipLine();
            }
            assertThat(next(tokenizer)).containsExactly("c", "d");
            assertThat(tokenizer.linesRead()).isEqualTo(4);
        }
    }

    private static InputStream utf8(String text) {
        return new ByteArrayInputStream(text.getBytes(UTF_8));
    }

    private static String[] next(CsvTokenizer tokenizer) throws IOException {
        return tokenizer.next() ? tokenizer.row().texts() : null;
    }

    private static List<String> ours(String text, CsvDialect dialect, int bufferBytes) throws IOException {
        CsvTokenizer tokenizer = new CsvTokenizer(utf8(text), dialect, bufferBytes);
        List<String> rows = new ArrayList<>();
        long line = 0;
        try {
            for (String[] cells = next(tokenizer); cells != null; cells = next(tokenizer)) {
                add(line, cells, rows);
                line = tokenizer.linesRead();
            }
        } catch (RowBoundaryException e) {
            rows.add(line + (e.getMessage().contains("never closed") ? " unclosed" : " broken"));
        }
        return rows;
    }

    private static List<String> reference(String text, CsvDialect dialect) throws IOException {
        List<String> rows = new ArrayList<>();
        long line = 0;
        try (CSVParser parser = dialect.format().parse(new StringReader(text))) {
            for (CSVRecord row : parser) {
                add(line, StringUtils.stripAll(row.values(), " \t\r\n"), rows);
                line = parser.getCurrentLineNumber();
            }
        } catch (UncheckedIOException e) {
            rows.add(line + (e.getMessage().contains("EOF") ? " unclosed" : " broken"));
        }
        return rows;
    }

    /** The two may differ on whether blanks at the very end are a row. */
    private static void add(long line, String[] cells, List<String> rows) {
        if (cells.length > 1 || !cells[0].isEmpty()) {
            rows.add(line + " " + String.join("|", cells));
        }
    }
}
