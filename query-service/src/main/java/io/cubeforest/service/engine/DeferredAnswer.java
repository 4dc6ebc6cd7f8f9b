package io.cubeforest.service.engine;

import io.cubeforest.query.Column;
import io.cubeforest.query.RowSink;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Holds back the start of an answer until its first row or its end, by when its view is open. */
final class DeferredAnswer implements RowSink {
    private final DeferredView view;
    private final AnswerSink sink;
    private List<Column> columns = List.of();
    private boolean begun;

    DeferredAnswer(DeferredView view, AnswerSink sink) {
        this.view = view;
        this.sink = sink;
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

    void end() {
        begin();
        sink.end();
    }

    private void begin() {
        if (!begun) {
            sink.version(view.version());
            sink.columns(columns);
            begun = true;
        }
    }
}
