package io.cubeforest.files.csv;

import java.io.BufferedReader;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The rows of delimited text that are not blank, each with the line on which it starts. */
public final class CsvRows implements GridRows {
    private static final String DOS_END_OF_FILE = "\u001a";

    private final BufferedReader text;
    private final CsvTokenizer tokenizer;
    private final long firstLine;
    private long line;

    /** Reads from line {@code firstLine} on, whatever stands above it. */
    public CsvRows(BufferedReader text, CsvDialect dialect, long firstLine) throws IOException {
        for (long skipped = 1; skipped < firstLine; skipped++) {
            text.readLine();
        }
        this.text = text;
        this.tokenizer = new CsvTokenizer(dialect.backslashes() ? new BackslashReader(text, dialect) : text, dialect);
        this.firstLine = firstLine;
    }

    @Override
    public String @Nullable [] next() throws IOException {
        String[] cells;
        do {
            line = firstLine + tokenizer.linesRead();
            cells = tokenizer.next();
        } while (cells != null && isBlank(cells));
        return cells;
    }

    private static boolean isBlank(String[] cells) {
        for (String cell : cells) {
            if (!cell.isEmpty() && !cell.equals(DOS_END_OF_FILE)) {
                return false;
            }
        }
        return true;
    }

    @Override
    public boolean fits(CsvLayout layout, String[] cells) {
        return layout.fits(cells);
    }

    @Override
    public long line() {
        return line;
    }

    @Override
    public void close() throws IOException {
        text.close();
    }
}
