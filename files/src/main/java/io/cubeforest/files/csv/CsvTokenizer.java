package io.cubeforest.files.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import io.cubeforest.files.input.BoundedReader;
import io.cubeforest.files.input.RowBoundaryException;
import io.cubeforest.files.input.Utf8Text;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Splits delimited {@link Utf8Text} into rows of trimmed cells. It leaves them in its buffer, which is many times as
 * quick as Commons CSV, against which it is tested.
 */
final class CsvTokenizer {
    /** Over twice the file's own buffer, which is then passed by. */
    private static final int BUFFER_BYTES = 132 << 10;

    private static final int CUT_OFF = -1;
    /** The length of every space beyond ASCII, and the most of a delimiter. */
    private static final int WIDE_BYTES = 3;

    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
    private static final long EACH_BYTE = 0x0101010101010101L;
    private static final long HIGH_BITS = EACH_BYTE << 7;

    private final InputStream text;
    private final CsvDialect dialect;
    private final byte[] delimiter;
    private final long delimiterInEachByte;
    private final TextRow row = new TextRow();
    /** Has a line feed at {@link #limit} and a word's room after it, so that a search for a cell's end needs no bound. */
    private byte[] buffer;

    private int position;
    private int limit;
    private boolean ended;
    private boolean isAscii;
    private long linesRead;

    // Of the row that is being split.
    private final BitSet cellsWithEscapes = new BitSet();
    private int innerLines;

    CsvTokenizer(InputStream text, CsvDialect dialect) {
        this(text, dialect, BUFFER_BYTES);
    }

    CsvTokenizer(InputStream text, CsvDialect dialect, int bufferBytes) {
        this.text = text;
        this.dialect = dialect;
        this.delimiter = String.valueOf(dialect.delimiter()).getBytes(UTF_8);
        this.delimiterInEachByte = EACH_BYTE * (delimiter[0] & 0xff);
        this.buffer = new byte[bufferBytes + Long.BYTES];
    }

    /** Returns the lines that were skipped, and those of all the rows so far. */
    long linesRead() {
        return linesRead;
    }

    /** Returns the one row that {@link #next} fills. */
    TextRow row() {
        return row;
    }

    /** Passes over a line, whatever quotes it has. */
    void skipLine() throws IOException {
        for (int at = position; ; at++) {
            if (at + 1 >= limit && !ended) {
                refill();
                at = position - 1;
            } else if (buffer[at] == '\n' || buffer[at] == '\r') {
                position = afterLineEnd(at);
                linesRead++;
                return;
            }
        }
    }

    /** Moves to the next row, if there is one. */
    boolean next() throws IOException {
        while (position == limit || !splitRow()) {
            if (ended) {
                return false;
            }
            refill();
        }
        linesRead += 1 + innerLines;
        row.number = linesRead;
        return true;
    }

    /** Moves the start of a row that was cut off to the front, and reads on. */
    private void refill() throws IOException {
        int kept = limit - position;
        if (kept >= BoundedReader.ROW_CHARS_MAX
                && new String(buffer, position, kept, UTF_8).length() >= BoundedReader.ROW_CHARS_MAX) {
            throw BoundedReader.tooLong();
        }
        int capacity = buffer.length - Long.BYTES;
        if (kept == capacity) {
            capacity = kept < BoundedReader.ROW_CHARS_MAX ? Math.min(2 * kept, BoundedReader.ROW_CHARS_MAX) : 2 * kept;
            buffer = Arrays.copyOf(buffer, capacity + Long.BYTES);
        }
        System.arraycopy(buffer, position, buffer, 0, kept);
        position = 0;
        limit = kept + text.readNBytes(buffer, kept, capacity - kept);
        ended = limit < capacity;
        WORDS.set(buffer, limit, (long) '\n');
        isAscii = isAscii(buffer, limit);
    }

    private static boolean isAscii(byte[] bytes, int length) {
        long bits = 0;
        for (int at = 0; at < length; at += Long.BYTES) {
            bits |= (long) WORDS.get(bytes, at);
        }
        return (bits & HIGH_BITS) == 0;
    }

    /** Returns false, and leaves the position, if more text may belong to the row. */
    private boolean splitRow() throws RowBoundaryException {
        row.size = 0;
        innerLines = 0;
        cellsWithEscapes.clear();
        int at = addCell(position);
        while (at != CUT_OFF && buffer[at] == delimiter[0]) {
            at = addCell(at + delimiter.length);
        }
        if (at == CUT_OFF || (at + 1 >= limit && !ended)) {
            return false;
        }
        row.bytes = buffer;
        row.isWellFormed = isAscii || Utf8.isWellFormed(buffer, position, at - position);
        position = afterLineEnd(at);
        if (!cellsWithEscapes.isEmpty()) {
            cellsWithEscapes.stream().forEach(this::undoEscapes);
        }
        if (!row.isWellFormed) {
            row.set(row.texts()); // Equal texts then have equal bytes.
        }
        return true;
    }

    private int afterLineEnd(int at) {
        return Math.min(limit, buffer[at] == '\r' && buffer[at + 1] == '\n' ? at + 2 : at + 1);
    }

    /** Returns where the cell's delimiter or line end is, or {@link #CUT_OFF}. */
    private int addCell(int from) throws RowBoundaryException {
        int start = dialect.spaced() ? skipSpaces(from) : from;
        if (buffer[start] == '"' && dialect.quotes()) {
            return addQuotedCell(start + 1);
        }
        int end = endOfPlainCell(start);
        addTrimmed(start, dialect.spaced() ? beforeSpaces(start, end) : end);
        return end;
    }

    /** Looks at eight bytes at a time for the delimiter's first byte, or a control character up to the carriage return. */
    private int endOfPlainCell(int start) {
        byte[] bytes = buffer;
        for (int at = start; ; ) {
            long word = (long) WORDS.get(bytes, at);
            long found = below(word ^ delimiterInEachByte, 1) | below(word, '\r' + 1);
            if (found == 0) {
                at += Long.BYTES;
            } else {
                at += Long.numberOfTrailingZeros(found) >>> 3;
                if (endsCell(at)) {
                    return at;
                }
                at++;
            }
        }
    }

    /** Returns a word whose lowest set bit, if it has any, is in the first byte that is below a bound. */
    private static long below(long word, int bound) {
        return (word - EACH_BYTE * bound) & ~word & HIGH_BITS;
    }

    /** Starts after the opening quote. */
    private int addQuotedCell(int start) throws RowBoundaryException {
        for (int at = nextInQuotes(start); at < limit; at = nextInQuotes(at + 1)) {
            if (isEscape(at)) {
                cellsWithEscapes.set(row.size);
                at++;
            } else if (buffer[at] == '"') {
                addTrimmed(start, at);
                return endOfQuotedCell(at + 1);
            } else if (buffer[at] == '\r' || (buffer[at] == '\n' && buffer[at - 1] != '\r')) {
                innerLines++;
            }
        }
        if (ended) {
            throw new RowBoundaryException("a quote opens a cell and is never closed");
        }
        return CUT_OFF;
    }

    /** Finds the next quote, backslash or control character up to the carriage return. */
    private int nextInQuotes(int from) {
        for (int at = from; ; at += Long.BYTES) {
            long word = (long) WORDS.get(buffer, at);
            long found =
                    below(word ^ (EACH_BYTE * '"'), 1) | below(word ^ (EACH_BYTE * '\\'), 1) | below(word, '\r' + 1);
            if (found != 0) {
                return at + (Long.numberOfTrailingZeros(found) >>> 3);
            }
        }
    }

    /** Spark and MySQL write {@code \"} and {@code \\}. Any other backslash is text, as in {@code C:\new}. */
    private boolean isEscape(int at) {
        byte next = buffer[at + 1];
        return buffer[at] == '"'
                ? next == '"'
                : buffer[at] == '\\' && dialect.backslashes() && (next == '"' || next == '\\');
    }

    private void undoEscapes(int column) {
        int to = row.start(column);
        for (int at = to; at < row.end(column); at++) {
            at += isEscape(at) ? 1 : 0;
            buffer[to++] = buffer[at];
        }
        row.bounds[2 * column + 1] = to;
    }

    private int endOfQuotedCell(int afterQuote) throws RowBoundaryException {
        int end = skipSpaces(afterQuote);
        if (endsCell(end)) {
            return end;
        }
        if (end + WIDE_BYTES > limit && !ended) {
            return CUT_OFF;
        }
        throw new RowBoundaryException(
                "a quoted cell goes on after its closing quote; a quote inside one is written twice");
    }

    private boolean endsCell(int at) {
        byte first = buffer[at];
        if (first != delimiter[0]) {
            return first == '\n' || first == '\r';
        }
        return first >= 0 || Arrays.equals(buffer, at, at + delimiter.length, delimiter, 0, delimiter.length);
    }

    private int skipSpaces(int from) {
        int at = from;
        while (!endsCell(at) && isSpace(at)) {
            at += buffer[at] < 0 ? WIDE_BYTES : 1;
        }
        return at;
    }

    private int beforeSpaces(int start, int end) {
        int at = end;
        while (at > start) {
            int last = at - (buffer[at - 1] < 0 ? WIDE_BYTES : 1);
            if (last < start || (buffer[last] < 0) != (buffer[at - 1] < 0) || !isSpace(last)) {
                break;
            }
            at = last;
        }
        return at;
    }

    private boolean isSpace(int at) {
        if (buffer[at] >= 0) {
            return Character.isWhitespace(buffer[at]);
        }
        return (buffer[at] & 0xf0) == 0xe0 && new String(buffer, at, WIDE_BYTES, UTF_8).isBlank();
    }

    private void addTrimmed(int from, int to) {
        int start = from;
        int end = to;
        if (start < end && (isPadding(buffer[start]) || isPadding(buffer[end - 1]))) {
            while (start < end && isPadding(buffer[start])) {
                start++;
            }
            while (start < end && isPadding(buffer[end - 1])) {
                end--;
            }
        }
        row.add(start, end);
    }

    private static boolean isPadding(byte c) {
        return c <= ' ' && (c == ' ' || c == '\t' || c == '\r' || c == '\n');
    }
}
