package io.cubeforest.sql;

/** A refusal of SQL text, whose message is fit to show a user. */
public final class SqlException extends RuntimeException {
    public enum Kind {
        /** A mistake in the text. */
        INVALID,
        /** Sound SQL that is outside the supported language. */
        UNSUPPORTED,
        /** A stated bound would be passed. */
        LIMIT
    }

    private final Kind kind;

    SqlException(Kind kind, String message) {
        super(message);
        this.kind = kind;
    }

    static SqlException invalid(String message) {
        return new SqlException(Kind.INVALID, message);
    }

    public Kind kind() {
        return kind;
    }
}
