package io.cubeforest.service.engine;

import io.cubeforest.query.Column;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Keeps what comes before an answer's rows. */
public abstract class AbstractAnswer implements AnswerSink {
    protected List<Column> columns = List.of();
    private @Nullable SnapshotVersion version;

    @Override
    public void version(SnapshotVersion answered) {
        version = answered;
    }

    @Override
    public void columns(List<Column> all) {
        columns = all;
    }

    @Override
    public void end() {}

    public SnapshotVersion answeredFrom() {
        return Objects.requireNonNull(version);
    }
}
