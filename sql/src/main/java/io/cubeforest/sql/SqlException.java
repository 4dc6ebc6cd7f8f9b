package io.cubeforest.sql;

/** A refusal of a statement or a value, whose message is fit to show a user. {@link SqlState#error} makes one. */
public final class SqlException extends RuntimeException {
    /** The position of an error that has none. */
    public static final int NOWHERE = -1;

    public enum Kind {
        /** A mistake in the text. */
        INVALID,
        /** Sound SQL that is outside the supported language. */
        UNSUPPORTED,
        /** A stated bound would be passed. */
        LIMIT
    }

    private final SqlState state;
    private final int position;

    SqlException(SqlState state, String message, int position) {
        super(message);
        this.state = state;
        this.position = position;
    }

    public SqlState state() {
        return state;
    }

    public Kind kind() {
        return switch (state) {
            case FEATURE_NOT_SUPPORTED, READ_ONLY_SQL_TRANSACTION -> Kind.UNSUPPORTED;
            case PROGRAM_LIMIT_EXCEEDED, STATEMENT_TOO_COMPLEX, OUT_OF_MEMORY -> Kind.LIMIT;
            default -> Kind.INVALID;
        };
    }

    /** Returns the offset in the statement's text, in chars from 0, or {@link #NOWHERE}. */
    public int position() {
        return position;
    }

    /** Returns this error with a position, unless it has one. */
    public SqlException at(int offset) {
        return position == NOWHERE ? new SqlException(state, String.valueOf(getMessage()), offset) : this;
    }

    /** Returns the message, after the line and column in the statement's text if it has a position. */
    public String describe(String text) {
        String message = String.valueOf(getMessage());
        if (position == NOWHERE) {
            return message;
        }
        int lineStart = text.lastIndexOf('\n', position - 1) + 1;
        long line = 1 + text.chars().limit(position).filter(c -> c == '\n').count();
        return "line " + line + ", column " + (1 + text.codePointCount(lineStart, position)) + ": " + message;
    }
}
