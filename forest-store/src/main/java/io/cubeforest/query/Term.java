package io.cubeforest.query;

import io.cubeforest.rollup.Groups;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/**
 * An expression that has been checked against a cube and can be read from a group.
 *
 * @param type null for the literal NULL, which suits any
 * @param wholeDigits a bound on the digits before the decimal point, which keeps arithmetic from growing without end
 * @param isTimestamp whether it reads microseconds since 1970, which become text only in a result
 */
record Term(Column.@Nullable Type type, int scale, int wholeDigits, boolean isTimestamp, Reader reader) {
    private static final int LONG_DIGITS = 19;
    static final Term NULL = new Term(null, 0, 0, group -> null);

    @FunctionalInterface
    interface Reader {
        @Nullable
        Object read(GroupCursor group);

        /** Fills a column of some rows, from consecutive groups. It may move the cursor among them. */
        default void read(GroupCursor cursor, Groups groups, int from, @Nullable Object[][] rows, int column) {
            for (int i = 0; i < rows.length; i++) {
                cursor.moveTo(groups, from + i);
                rows[i][column] = read(cursor);
            }
        }
    }

    Term(Column.@Nullable Type type, int scale, int wholeDigits, Reader reader) {
        this(type, scale, wholeDigits, false, reader);
    }

    static Term timestamp(Reader reader) {
        return new Term(Column.Type.TEXT, 0, 0, true, reader);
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
        return type == Column.Type.TEXT && !isTimestamp;
    }

    boolean isNumber() {
        return type != Column.Type.TEXT;
    }

    /** Names its kind of value in a message. */
    String kind() {
        return isTimestamp ? "a timestamp" : isText() ? "text" : "a number";
    }

    /** Returns a term of this type that reads the values of an expression, which a scan may give as decimals. */
    Term reading(Expression source, Reader values) {
        boolean whole = isTimestamp || type == Column.Type.INTEGER;
        return new Term(
                type,
                scale,
                wholeDigits,
                isTimestamp,
                !whole
                        ? values
                        : group -> {
                            Object value = values.read(group);
                            return value instanceof BigDecimal number
                                    ? (Object) Scalars.fitting(source, number)
                                    : value;
                        });
    }
}
