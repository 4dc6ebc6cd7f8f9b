package io.cubeforest.service.plan;

import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;

/** The errors of binding, each of which points at its place in the statement. */
final class Refusals {
    private Refusals() {}

    /** Returns the error for a mistake, which no other way of answering would accept. */
    static SqlException invalid(int at, String message) {
        return SqlState.SYNTAX_ERROR.error(at, message);
    }

    static SqlException overLimit(int at, String message) {
        return SqlState.STATEMENT_TOO_COMPLEX.error(at, message);
    }
}
