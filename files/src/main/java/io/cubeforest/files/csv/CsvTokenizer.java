package io.cubeforest.files.csv;

import io.cubeforest.files.input.BoundedReader;
import io.cubeforest.files.input.RowBoundaryException;
import java.io.IOException;
import java.io.Reader;
import java.util.Arrays;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Splits delimited text into rows of trimmed cells. It works on a string, whose searches are vectorised, and so is
 * several times as quick as Commons CSV, against which it is tested.
 */
final class CsvTokenizer {
    private static final int BUFFER_CHARS = 1 << 15;
    private static final int CUT_OFF = -1;

    private final Reader in;
    private final CsvDialect dialect;
    private final char delimiter;
    private char[] buffer;

    /** What has been read, and then a line end, a delimiter and a quote, so that every search finds something. */
    private String text = "";

    private int position;
    private int limit;
    private boolean ended;
    private long linesRead;

    // What the last search for each found.
    private int nextDelimiter;
    private int nextLineFeed;
    private int nextReturn;

    // Of the row that is being split.
    private String[] cells = {};
    private int width;
    private int innerLines;

    CsvTokenizer(Reader in, CsvDialect dialect) {
        this(in, dialect, BUFFER_CHARS);
    }

    CsvTokenizer(Reader in, CsvDialect dialect, int bufferChars) {
        this.in = in;
        this.dialect = dialect;
        this.delimiter = dialect.delimiter();
        this.buffer = new char[bufferChars];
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

    /** Keeps the start of a row that was cut off, and reads on. */
    private void refill() throws IOException {
        int kept = limit - position;
        if (kept >= BoundedReader.ROW_CHARS_MAX) {
            throw BoundedReader.tooLong();
        }
        buffer = kept == buffer.length ? new char[2 * kept] : buffer;
        text.getChars(position, limit, buffer, 0);
        position = 0;
        limit = kept + IOUtils.read(in, buffer, kept, buffer.length - kept);
        ended = limit < buffer.length;
        text = new String(buffer, 0, limit).concat("\r\n" + delimiter + '"');
        nextDelimiter = -1;
        nextLineFeed = -1;
        nextReturn = -1;
    }

    /** Returns false, and leaves the position, if more text may belong to the row. */
    private boolean splitRow() throws RowBoundaryException {
        cells = new String[Math.max(1, width)];
        width = 0;
        innerLines = 0;
        int at = position - 1;
        do {
            at = dialect.spaced() ? skipSpaces(at + 1) : at + 1;
            at = text.charAt(at) == '"' && dialect.quotes() ? addQuotedCell(at + 1) : addPlainCell(at);
        } while (at != CUT_OFF && text.charAt(at) == delimiter);
        if (at == CUT_OFF || (at + 1 >= limit && !ended)) {
            return false;
        }
        position = Math.min(limit, afterLineEnd(at));
        return true;
    }

    /** Returns where the cell's delimiter or line end is. */
    private int addPlainCell(int start) {
        nextDelimiter = nextDelimiter < start ? text.indexOf(delimiter, start) : nextDelimiter;
        int at = Math.min(nextDelimiter, lineEnd(start));
        int end = at;
        while (dialect.spaced() && end > start && Character.isWhitespace(text.charAt(end - 1))) {
            end--;
        }
        add(trimmed(start, end));
        return at;
    }

    /** Likewise, from after the opening quote, or returns {@link #CUT_OFF}. */
    private int addQuotedCell(int start) throws RowBoundaryException {
        int firstQuote = text.indexOf('"', start);
        int end = firstQuote;
        while (end < limit && text.charAt(end + 1) == '"') {
            end = text.indexOf('"', end + 2);
        }
        if (end >= limit) {
            if (ended) {
                throw new RowBoundaryException("a quote opens a cell and is never closed");
            }
            return CUT_OFF;
        }
        for (int at = lineEnd(start); at < end; at = lineEnd(afterLineEnd(at))) {
            innerLines++;
        }
        add(end == firstQuote ? trimmed(start, end) : trimmed(start, end).replace("\"\"", "\""));
        int after = skipSpaces(end + 1);
        if (!endsCell(text.charAt(after))) {
            throw new RowBoundaryException(
                    "a quoted cell goes on after its closing quote; a quote inside one is written twice");
        }
        return after;
    }

    private int lineEnd(int from) {
        nextLineFeed = nextLineFeed < from ? text.indexOf('\n', from) : nextLineFeed;
        nextReturn = nextReturn < from ? text.indexOf('\r', from) : nextReturn;
        return Math.min(nextLineFeed, nextReturn);
    }

    private int afterLineEnd(int at) {
        return text.charAt(at) == '\r' && text.charAt(at + 1) == '\n' ? at + 2 : at + 1;
    }

    private int skipSpaces(int from) {
        int at = from;
        while (!endsCell(text.charAt(at)) && Character.isWhitespace(text.charAt(at))) {
            at++;
        }
        return at;
    }

    private boolean endsCell(char c) {
        return c == delimiter || c == '\n' || c == '\r';
    }

    private String trimmed(int from, int to) {
        int start = from;
        int end = to;
        while (start < end && isPadding(text.charAt(start))) {
            start++;
        }
        while (start < end && isPadding(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(start, end);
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
