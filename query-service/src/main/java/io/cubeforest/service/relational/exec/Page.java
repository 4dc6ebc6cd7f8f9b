package io.cubeforest.service.relational.exec;

import com.google.common.math.LongMath;
import io.cubeforest.sql.SqlState;

/** OFFSET and LIMIT, either of which may be null when it is evaluated. */
public record Page(Evaluator offset, Evaluator limit) {
    long start(Execution run) {
        long rows = offset.of(run) instanceof Long given ? given : 0;
        if (rows < 0) {
            throw SqlState.INVALID_ROW_COUNT_IN_RESULT_OFFSET_CLAUSE.error("OFFSET must not be negative");
        }
        return rows;
    }

    /** Returns the position after the last row. */
    public long end(Execution run) {
        long rows = limit.of(run) instanceof Long given ? given : Long.MAX_VALUE;
        if (rows < 0) {
            throw SqlState.INVALID_ROW_COUNT_IN_LIMIT_CLAUSE.error("LIMIT must not be negative");
        }
        return LongMath.saturatedAdd(start(run), rows);
    }
}
