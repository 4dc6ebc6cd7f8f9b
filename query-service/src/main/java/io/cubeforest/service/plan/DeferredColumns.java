package io.cubeforest.service.plan;

import io.cubeforest.query.Column;
import io.cubeforest.query.RowSink;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Holds back the start of an answer until its first row or its end, so that until then the statement can start again. */
public final class DeferredColumns implements RowSink {
    private final RowSink sink;
    private final Runnable beforeColumns;
    private List<Column> columns = List.of();
    private boolean begun;

    public DeferredColumns(RowSink sink, Runnable beforeColumns) {
        this.sink = sink;
        this.beforeColumns = beforeColumns;
    }

    @Override
    public void columns(List<Column> all) {
        columns = all;
    }

    @Override
    public void row(List<@Nullable Object> values) {
        begin();
        sink.row(values);
    }

    /** Starts the answer, unless a row has. */
    public void begin() {
        if (!begun) {
            begun = true;
            beforeColumns.run();
            sink.columns(columns);
        }
    }

    boolean hasBegun() {
        return begun;
    }
}
