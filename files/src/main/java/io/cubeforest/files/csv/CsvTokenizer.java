package io.cubeforest.files.csv;

import io.cubeforest.files.input.BoundedReader;
import io.cubeforest.files.input.RowBoundaryException;
import java.io.IOException;
import java.io.Reader;
import java.util.Arrays;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Splits delimited text into rows of trimmed cells. It cuts them straight from its buffer, which is several times as
 * quick as Commons CSV, against which it is tested.
 */
final class CsvTokenizer {
    private static final int BUFFER_CHARS = 1 << 15;
    private static final int CUT_OFF = -1;

    private final Reader text;
    private final CsvDialect dialect;
    private final char delimiter;

    /** Has a line feed at {@link #limit}, so that a search for a cell's end needs no other bound. */
    private char[] buffer;

    private int position;
    private int limit;
    private boolean ended;
    private long linesRead;

    // Of the row that is being split.
    private String[] cells = {};
    private int width;
    private int innerLines;

    CsvTokenizer(Reader text, CsvDialect dialect) {
        this(text, dialect, BUFFER_CHARS);
    }

    CsvTokenizer(Reader text, CsvDialect dialect, int bufferChars) {
        this.text = text;
        this.dialect = dialect;
        this.delimiter = dialect.delimiter();
        this.buffer = new char[bufferChars + 1];
    }

    /** Returns the lines of all the rows so far. */
    long linesRead() {
        return linesRead;
    }

    /** Returns the next row, which is the caller's to keep, or null at the end. */
    String @Nullable [] next() throws IOException {
        while (position == limit || !splitRow()) {
            if (ended) {
                return null;
            }
            refill();
        }
        linesRead += 1 + innerLines;
        return width == cells.length ? cells : Arrays.copyOf(cells, width);
    }

    /** Moves the start of a row that was cut off to the front, and reads on. */
    private void refill() throws IOException {
        int kept = limit - position;
        if (kept >= BoundedReader.ROW_CHARS_MAX) {
            throw BoundedReader.tooLong();
        }
        char[] next = kept == buffer.length - 1 ? new char[2 * kept + 1] : buffer;
        System.arraycopy(buffer, position, next, 0, kept);
        buffer = next;
        position = 0;
        limit = kept + IOUtils.read(text, buffer, kept, buffer.length - 1 - kept);
        ended = limit < buffer.length - 1;
        buffer[limit] = '\n';
    }

    /** Returns false, and leaves the position, if more text may belong to the row. */
    private boolean splitRow() throws RowBoundaryException {
        cells = new String[Math.max(1, width)];
        width = 0;
        innerLines = 0;
        int at = position - 1;
        do {
            at = dialect.spaced() ? skipSpaces(at + 1) : at + 1;
            at = buffer[at] == '"' && dialect.quotes() ? addQuotedCell(at + 1) : addPlainCell(at);
        } while (at != CUT_OFF && buffer[at] == delimiter);
        if (at == CUT_OFF || (at + 1 >= limit && !ended)) {
            return false;
        }
        position = Math.min(limit, buffer[at] == '\r' && buffer[at + 1] == '\n' ? at + 2 : at + 1);
        return true;
    }

    /** Returns where the cell's delimiter or line end is. */
    private int addPlainCell(int start) {
        char[] chars = buffer;
        int at = start;
        while (!endsCell(chars[at])) {
            at++;
        }
        int end = at;
        while (dialect.spaced() && end > start && Character.isWhitespace(chars[end - 1])) {
            end--;
        }
        add(trimmed(start, end));
        return at;
    }

    /** Likewise, from after the opening quote, or returns {@link #CUT_OFF}. */
    private int addQuotedCell(int start) throws RowBoundaryException {
        char[] chars = buffer;
        boolean hasQuotes = false;
        for (int at = start; at < limit; at++) {
            if (chars[at] > '"') {
                continue;
            }
            if (chars[at] == '"' && chars[at + 1] == '"') {
                hasQuotes = true;
                at++;
            } else if (chars[at] == '"') {
                add(hasQuotes ? trimmed(start, at).replace("\"\"", "\"") : trimmed(start, at));
                return endOfQuotedCell(at + 1);
            } else if (chars[at] == '\r' || (chars[at] == '\n' && chars[at - 1] != '\r')) {
                innerLines++;
            }
        }
        if (ended) {
            throw new RowBoundaryException("a quote opens a cell and is never closed");
        }
        return CUT_OFF;
    }

    private int endOfQuotedCell(int afterQuote) throws RowBoundaryException {
        int end = skipSpaces(afterQuote);
        if (!endsCell(buffer[end])) {
            throw new RowBoundaryException(
                    "a quoted cell goes on after its closing quote; a quote inside one is written twice");
        }
        return end;
    }

    private int skipSpaces(int from) {
        int at = from;
        while (!endsCell(buffer[at]) && Character.isWhitespace(buffer[at])) {
            at++;
        }
        return at;
    }

    private boolean endsCell(char c) {
        return c == delimiter || (c <= '\r' && (c == '\n' || c == '\r'));
    }

    private String trimmed(int from, int to) {
        int start = from;
        int end = to;
        while (start < end && isPadding(buffer[start])) {
            start++;
        }
        while (start < end && isPadding(buffer[end - 1])) {
            end--;
        }
        return start == end ? "" : new String(buffer, start, end - start);
    }

    private static boolean isPadding(char c) {
        return c <= ' ' && (c == ' ' || c == '\t' || c == '\r' || c == '\n');
    }

    private void add(String cell) {
        if (width == cells.length) {
            cells = Arrays.copyOf(cells, 2 * width);
        }
        cells[width++] = cell;
    }
}
