package io.cubeforest.query;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A whole result in memory. Each row has one value for each column. */
public record Result(List<Column> columns, List<List<@Nullable Object>> rows) {
    public Result {
        columns = List.copyOf(columns);
        rows = List.copyOf(rows);
    }

    public void writeTo(RowSink sink) {
        sink.columns(columns);
        rows.forEach(sink::row);
    }
}
