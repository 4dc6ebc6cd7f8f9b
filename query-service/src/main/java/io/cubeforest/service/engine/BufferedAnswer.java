package io.cubeforest.service.engine;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Query;
import io.cubeforest.query.Result;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A small answer, kept whole so that a watch can compare it with the next. */
public class BufferedAnswer extends AbstractAnswer {
    // Past this many rows the order is not stable, so equal results could look different.
    static final int ROWS_MAX = Query.NATURAL_ORDER_ROWS_MAX;

    private final List<List<@Nullable Object>> rows = new ArrayList<>();

    @Override
    public void row(List<@Nullable Object> values) {
        if (rows.size() == ROWS_MAX) {
            throw new CubeforestException(
                    CubeforestException.Kind.LIMIT,
                    "a watched result is limited to %,d rows; add a LIMIT or a filter".formatted(ROWS_MAX));
        }
        rows.add(values);
    }

    public Result result() {
        return new Result(columns, rows);
    }

    public void writeTo(AnswerSink sink) {
        sink.version(answeredFrom());
        result().writeTo(sink);
        sink.end();
    }
}
