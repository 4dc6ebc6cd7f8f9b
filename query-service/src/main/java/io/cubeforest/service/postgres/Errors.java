package io.cubeforest.service.postgres;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.service.engine.ErrorMapper;
import io.cubeforest.service.postgres.message.Replies;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.SqlState;

/** Gives each failure its SQLSTATE. */
final class Errors {
    private Errors() {}

    /** Tells the client of a failure, whose position, if it has one, is in {@code sql}. */
    @CanIgnoreReturnValue
    static SqlState send(Throwable failure, Replies.Severity severity, String sql, Replies replies) {
        SqlException error = failure instanceof SqlException known ? known : translate(ErrorMapper.report(failure));
        int at = error.position();
        int position = at == SqlException.NOWHERE || at > sql.length() ? 0 : sql.codePointCount(0, at) + 1;
        replies.report(severity, error.state(), String.valueOf(error.getMessage()), position);
        return error.state();
    }

    private static SqlException translate(CubeforestException failure) {
        SqlState state = switch (failure.kind()) {
            case INVALID -> SqlState.DATA_EXCEPTION;
            case UNSUPPORTED -> SqlState.FEATURE_NOT_SUPPORTED;
            case LIMIT -> SqlState.PROGRAM_LIMIT_EXCEEDED;
            case CANCELLED -> SqlState.QUERY_CANCELED;
            case UNAVAILABLE, CONFLICT -> SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE;
            case UNREADABLE -> SqlState.DATA_CORRUPTED;
            case IO ->
                failure.getCause() instanceof RuntimeException || failure.getCause() instanceof Error
                        ? SqlState.INTERNAL_ERROR
                        : SqlState.IO_ERROR;
        };
        return state.error(String.valueOf(failure.getMessage()));
    }
}
