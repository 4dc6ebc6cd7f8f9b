package io.cubeforest.sql;

import io.cubeforest.sql.SqlException.Kind;
import java.util.function.Supplier;

/** Puts a line and a column, both from 1, in front of errors about a text. */
public record ErrorPositions(String text) {
    public String prefixed(int at, String message) {
        int lineStart = text.lastIndexOf('\n', at - 1) + 1;
        long line = 1 + text.chars().limit(at).filter(c -> c == '\n').count();
        return "line %d, column %d: %s".formatted(line, 1 + text.codePointCount(lineStart, at), message);
    }

    SqlException error(Kind kind, int at, String message) {
        return new SqlException(kind, prefixed(at, message));
    }

    public <T> T locate(int at, Supplier<T> step) {
        try {
            return step.get();
        } catch (SqlException e) {
            throw error(e.kind(), at, String.valueOf(e.getMessage()));
        }
    }
}
