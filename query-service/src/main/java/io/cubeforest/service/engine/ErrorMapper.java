package io.cubeforest.service.engine;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.service.plan.StatementParser;
import io.cubeforest.sql.SqlException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides what a client is told about a failure, and what the operator is. */
public final class ErrorMapper {
    private static final Logger LOG = LoggerFactory.getLogger(ErrorMapper.class);

    private ErrorMapper() {}

    /** Logs a failure that is not the client's doing, and returns what to tell the client. */
    public static CubeforestException report(Throwable failure) {
        if (failure instanceof SqlException literal) {
            // Parameters and structured queries spell their numbers and dates as SQL does.
            return StatementParser.translate(literal);
        }
        if (!(failure instanceof CubeforestException known)) {
            LOG.error("a query failed unexpectedly", failure);
            return new CubeforestException(Kind.IO, "the server failed unexpectedly; its log has the cause", failure);
        }
        if (known.kind() == Kind.UNREADABLE || known.kind() == Kind.IO) {
            LOG.error("a query failed: {}", known.getMessage());
        }
        return known;
    }
}
