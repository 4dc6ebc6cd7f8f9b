package io.cubeforest.files.csv;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.files.input.BoundedReader;
import io.cubeforest.files.input.RowBoundaryException;
import java.io.IOException;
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
    private static final String CHARS = "aaab1\u00e9,,,;\t\"\"\"  \n\n\r\u2003\f";

    @Test
    void splitsAsCommonsCsvDoesWhereverItsBufferEnds() throws IOException {
        Random random = new Random(1);
        for (int trial = 0; trial < 30_000; trial++) {
            StringBuilder text = new StringBuilder();
            random.ints(random.nextInt(24), 0, CHARS.length()).forEach(i -> text.append(CHARS.charAt(i)));
            CsvDialect dialect = new CsvDialect(
                    ",,\t ".charAt(random.nextInt(4)), random.nextInt(5) > 0, random.nextBoolean(), false);

            assertThat(ours(text.toString(), dialect, 1 + random.nextInt(12)))
                    .as("trial %d under %s", trial, dialect)
                    .isEqualTo(reference(text.toString(), dialect));
        }
    }

    @Test
    void readsOnAfterALongRowAndRefusesOneOverTheBound() throws IOException {
        CsvDialect dialect = new CsvDialect(',', true, false, false);
        String longRow = "x".repeat(BoundedReader.ROW_CHARS_MAX - 2) + "\n";
        CsvTokenizer tokenizer = new CsvTokenizer(new StringReader("a\n" + longRow + "b\nxxx" + longRow), dialect);

        assertThat(tokenizer.next()).containsExactly("a");
        assertThat(tokenizer.next()).singleElement().asString().hasSize(longRow.length() - 1);
        assertThat(tokenizer.next()).containsExactly("b");
        assertThatThrownBy(tokenizer::next).hasMessageContaining("goes on for over");
    }

    private static List<String> ours(String text, CsvDialect dialect, int bufferChars) throws IOException {
        CsvTokenizer tokenizer = new CsvTokenizer(new StringReader(text), dialect, bufferChars);
        List<String> rows = new ArrayList<>();
        long line = 0;
        try {
            for (String[] cells = tokenizer.next(); cells != null; cells = tokenizer.next()) {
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
