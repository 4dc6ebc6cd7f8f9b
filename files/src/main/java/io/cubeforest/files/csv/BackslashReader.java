package io.cubeforest.files.csv;

import java.io.IOException;
import java.io.Reader;

/**
 * Rewrites quoted cells as Spark and MySQL write them, with {@code \"} and {@code \\}, in the usual way. The parser's
 * own escapes will not do: they would also turn {@code C:\new} into two lines.
 */
final class BackslashReader extends Reader {
    private static final int NONE = -2;

    private final Reader in;
    private final CsvDialect dialect;
    private int pending = NONE;
    private boolean quoted;
    private boolean mayOpen = true;

    BackslashReader(Reader in, CsvDialect dialect) {
        this.in = in;
        this.dialect = dialect;
    }

    @Override
    public int read(char[] into, int offset, int length) throws IOException {
        for (int count = 0; count < length; count++) {
            int c = pending;
            pending = NONE;
            if (c == NONE) {
                c = next();
            }
            if (c < 0) {
                return count == 0 ? -1 : count;
            }
            into[offset + count] = (char) c;
        }
        return length;
    }

    private int next() throws IOException {
        int c = in.read();
        if (quoted && c == '\\') {
            int escaped = in.read();
            pending = escaped == '\\' ? NONE : escaped;
            return escaped == '"' ? '"' : c;
        }
        if (c == '"' && (quoted || mayOpen)) {
            // The second quote of a pair opens the cell again.
            quoted = !quoted;
            mayOpen = true;
        } else if (!quoted) {
            mayOpen = c == dialect.delimiter() || c == '\n' || c == '\r' || (mayOpen && c == ' ' && dialect.spaced());
        }
        return c;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
