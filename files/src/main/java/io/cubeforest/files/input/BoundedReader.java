package io.cubeforest.files.input;

import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;

/** Bounds the text that a parser may gather for one row, give or take the parser's buffer. */
public final class BoundedReader extends FilterReader {
    public static final int ROW_CHARS_MAX = 1 << 22;

    private long charsInRow;

    public BoundedReader(Reader in) {
        super(in);
    }

    public void startRow() {
        charsInRow = 0;
    }

    @Override
    public int read(char[] into, int offset, int length) throws IOException {
        int count = in.read(into, offset, length);
        charsInRow += count;
        if (charsInRow > ROW_CHARS_MAX) {
            throw tooLong();
        }
        return count;
    }

    public static RowBoundaryException tooLong() {
        return new RowBoundaryException("the row goes on for over %,d characters".formatted(ROW_CHARS_MAX));
    }
}
