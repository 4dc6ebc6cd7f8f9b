package io.cubeforest.files.csv;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import com.google.common.primitives.Bytes;
import io.cubeforest.files.input.Utf8Text;
import java.util.Arrays;

/** A row's cells as ranges of {@link Utf8Text}, so that a pass makes no strings. Whoever gives one may reuse it for the next. */
public final class TextRow {
    byte[] bytes = {};
    /** Where each cell starts and ends, in rising order. */
    int[] bounds = new int[16];

    int size;
    long number;
    boolean isWellFormed = true;

    public static TextRow of(String... cells) {
        TextRow row = new TextRow();
        row.set(cells);
        return row;
    }

    void set(String[] cells) {
        byte[][] encoded = new byte[cells.length][];
        Arrays.setAll(encoded, column -> Utf8Text.encode(cells[column]));
        bytes = Bytes.concat(encoded);
        size = 0;
        int at = 0;
        for (byte[] cell : encoded) {
            add(at, at + cell.length);
            at += cell.length;
        }
        isWellFormed = Utf8.isWellFormed(bytes);
    }

    /** Becomes a copy of another row, in its own memory. */
    public TextRow copy(TextRow other) {
        int first = other.bounds[0];
        int length = other.size == 0 ? 0 : other.end(other.size - 1) - first;
        if (bytes.length < length || bounds.length < other.bounds.length) {
            bytes = new byte[length + length / 4];
            bounds = new int[other.bounds.length];
        }
        System.arraycopy(other.bytes, first, bytes, 0, length);
        size = other.size;
        for (int i = 0; i < 2 * size; i++) {
            bounds[i] = other.bounds[i] - first;
        }
        isWellFormed = other.isWellFormed;
        return this;
    }

    void add(int start, int end) {
        if (2 * size == bounds.length) {
            bounds = Arrays.copyOf(bounds, 2 * bounds.length);
        }
        bounds[2 * size] = start;
        bounds[2 * size++ + 1] = end;
    }

    int start(int column) {
        return bounds[2 * column];
    }

    int end(int column) {
        return bounds[2 * column + 1];
    }

    public int size() {
        return size;
    }

    /** Returns a cell's length in bytes, which is 0 for a column that the row lacks. */
    public int length(int column) {
        return column < 0 || column >= size ? 0 : end(column) - start(column);
    }

    public boolean startsWithDigit(int column) {
        return length(column) > 0 && bytes[start(column)] >= '0' && bytes[start(column)] <= '9';
    }

    /** Tells whether a cell has some bytes at an offset. */
    public boolean has(int column, int offset, byte[] part) {
        if (offset < 0 || offset + part.length > length(column)) {
            return false;
        }
        // Names and codes mostly differ at their ends.
        for (int i = part.length - 1; i >= 0; i--) {
            if (bytes[start(column) + offset + i] != part[i]) {
                return false;
            }
        }
        return true;
    }

    public String text(int column) {
        int length = length(column);
        if (length == 0) {
            return "";
        }
        return isWellFormed
                ? new String(bytes, start(column), length, UTF_8)
                : Utf8Text.decode(bytes, start(column), length);
    }

    public String[] texts() {
        String[] texts = new String[size];
        Arrays.setAll(texts, this::text);
        return texts;
    }
}
