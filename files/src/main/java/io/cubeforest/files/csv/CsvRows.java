package io.cubeforest.files.csv;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The rows of delimited text that are not blank, each with the line on which it starts. */
public final class CsvRows implements GridRows {
    private static final byte[] DOS_END_OF_FILE = {0x1a};

    private final InputStream utf8;
    private final CsvTokenizer tokenizer;
    private final TextRow row;
    private final long firstLine;
    private CellText[] cells = {};
    private long line;

    /** Reads from line {@code firstLine} on, whatever stands above it. */
    public CsvRows(InputStream utf8, CsvDialect dialect, long firstLine) {
        this.utf8 = utf8;
        this.tokenizer = new CsvTokenizer(utf8, dialect);
        this.row = tokenizer.row();
        this.firstLine = firstLine;
    }

    @Override
    public @Nullable TextRow next() throws IOException {
        do {
            line = tokenizer.linesRead() + 1;
            if (line < firstLine) {
                tokenizer.skipLine();
            } else if (!tokenizer.next()) {
                return null;
            }
        } while (line < firstLine || isBlank());
        return row;
    }

    private boolean isBlank() {
        for (int column = 0; column < row.size(); column++) {
            int length = row.length(column);
            if (length > 1 || (length == 1 && !row.has(column, 0, DOS_END_OF_FILE))) {
                return false;
            }
        }
        return true;
    }

    @Override
    public boolean fits(CsvLayout layout) {
        return layout.fits(row);
    }

    @Override
    public Object value(int column) {
        if (column >= cells.length) {
            cells = new CellText[column + 1];
            Arrays.setAll(cells, each -> new CellText(row, each));
        }
        return row.isWellFormed ? cells[column] : row.text(column);
    }

    @Override
    public long line() {
        return line;
    }

    @Override
    public void close() throws IOException {
        utf8.close();
    }
}
