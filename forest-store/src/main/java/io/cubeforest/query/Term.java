package io.cubeforest.query;

import org.jspecify.annotations.Nullable;

/**
 * An expression that has been checked against a cube and can be read from a group.
 *
 * @param type null for the literal NULL, which suits any
 * @param wholeDigits a bound on the digits before the decimal point, which keeps arithmetic from growing without end
 */
record Term(Column.@Nullable Type type, int scale, int wholeDigits, Reader reader) {
    private static final int LONG_DIGITS = 19;
    static final Term NULL = new Term(null, 0, 0, group -> null);

    @FunctionalInterface
    interface Reader {
        @Nullable
        Object read(GroupCursor group);
    }

    static Term text(Reader reader) {
        return new Term(Column.Type.TEXT, 0, 0, reader);
    }

    static Term integer(Reader reader) {
        return new Term(Column.Type.INTEGER, 0, LONG_DIGITS, reader);
    }

    /** Returns a term for a value of up to 128 bits. */
    static Term decimal(int scale, Reader reader) {
        return new Term(Column.Type.DECIMAL, scale, 2 * LONG_DIGITS + 1, reader);
    }

    @Nullable
    Object read(GroupCursor group) {
        return reader.read(group);
    }

    boolean isText() {
        return type == Column.Type.TEXT;
    }
}
