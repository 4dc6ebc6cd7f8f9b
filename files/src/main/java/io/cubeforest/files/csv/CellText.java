package io.cubeforest.files.csv;

/** One column of delimited text, showing the current row's cell as well-formed UTF-8. {@link #toString} gives text to keep. */
public final class CellText {
    private final TextRow row;
    private final int column;

    CellText(TextRow row, int column) {
        this.row = row;
        this.column = column;
    }

    /** Returns a number that changes whenever the cell may have. */
    public long rowNumber() {
        return row.number;
    }

    public byte[] bytes() {
        return row.bytes;
    }

    public int start() {
        return row.start(column);
    }

    public int length() {
        return row.end(column) - row.start(column);
    }

    @Override
    public String toString() {
        return row.text(column);
    }
}
