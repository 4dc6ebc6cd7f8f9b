package io.cubeforest.service.sql;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.util.function.Supplier;

/** Puts a line and a column, both from 1, in front of errors about a text. */
record ErrorPositions(String text) {
    CubeforestException error(Kind kind, int at, String message) {
        int lineStart = text.lastIndexOf('\n', at - 1) + 1;
        long line = 1 + text.chars().limit(at).filter(c -> c == '\n').count();
        return new CubeforestException(
                kind, "line %d, column %d: %s".formatted(line, 1 + text.codePointCount(lineStart, at), message));
    }

    CubeforestException error(int at, CubeforestException cause) {
        return error(cause.kind(), at, String.valueOf(cause.getMessage()));
    }

    <T> T locate(int at, Supplier<T> step) {
        try {
            return step.get();
        } catch (CubeforestException e) {
            throw error(at, e);
        }
    }
}
