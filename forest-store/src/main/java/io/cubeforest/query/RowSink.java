package io.cubeforest.query;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes a result as it is produced, on the thread that runs the query. Throwing stops the query. */
public interface RowSink {
    /** Called once, before any row. */
    void columns(List<Column> columns);

    /** Takes one row, which it may keep. */
    void row(List<@Nullable Object> values);
}
