package io.cubeforest.files.csv;

import io.cubeforest.files.input.BoundedReader;
import io.cubeforest.files.input.RowBoundaryException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.Objects;
import org.apache.commons.csv.CSVException;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** The rows of delimited text that are not blank, each with the line on which it starts. */
public final class CsvRows implements GridRows {
    private static final char DOS_END_OF_FILE = 0x1a;
    private static final String PADDING = " \t\r\n";

    private final BoundedReader bounded;
    private final CSVParser parser;
    private final Iterator<CSVRecord> records;
    private final long linesSkipped;
    private long line;

    /** Reads from line {@code firstLine} on, whatever stands above it. */
    public CsvRows(BufferedReader text, CsvDialect dialect, long firstLine) throws IOException {
        for (long skipped = 1; skipped < firstLine; skipped++) {
            text.readLine();
        }
        this.linesSkipped = firstLine - 1;
        this.bounded = new BoundedReader(dialect.backslashes() ? new BackslashReader(text, dialect) : text);
        this.parser = dialect.format().parse(bounded);
        this.records = parser.iterator();
    }

    @Override
    public String @Nullable [] next() throws IOException {
        while (true) {
            line = linesSkipped + parser.getCurrentLineNumber() + 1;
            bounded.startRow();
            if (!hasNext()) {
                return null;
            }
            String[] cells = records.next().values();
            boolean blank = true;
            for (int i = 0; i < cells.length; i++) {
                cells[i] = StringUtils.strip(cells[i], PADDING);
                blank &= cells[i].isEmpty() || (cells[i].length() == 1 && cells[i].charAt(0) == DOS_END_OF_FILE);
            }
            if (!blank) {
                return cells;
            }
        }
    }

    private boolean hasNext() throws IOException {
        try {
            return records.hasNext();
        } catch (UncheckedIOException e) {
            if (e.getCause() instanceof CSVException broken) {
                throw new RowBoundaryException(
                        String.valueOf(broken.getMessage()).contains("EOF")
                                ? "a quote opens a cell and is never closed"
                                : "a quoted cell goes on after its closing quote; a quote inside one is written twice");
            }
            throw Objects.requireNonNull(e.getCause());
        }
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
        parser.close();
    }
}
