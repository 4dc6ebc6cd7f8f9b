package io.cubeforest.client;

import io.cubeforest.schemas.v1.Column;
import io.cubeforest.schemas.v1.QueryResponse;
import io.cubeforest.schemas.v1.Snapshot;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Rows, and the snapshot that they came from. */
public final class Answer {
    private final List<Column> columns;
    private final Snapshot snapshot;
    private final List<List<@Nullable Object>> rows;

    Answer(QueryResponse head, List<List<@Nullable Object>> rows) {
        this.columns = head.getColumnsList();
        this.snapshot = head.getSnapshot();
        this.rows = Collections.unmodifiableList(rows);
    }

    public List<Column> columns() {
        return columns;
    }

    /** Returns the rows. A value is null, a {@link String}, a {@link Long} or a {@link java.math.BigDecimal}. */
    public List<List<@Nullable Object>> rows() {
        return rows;
    }

    /** Returns the snapshot's id, age and offsets. */
    public Snapshot snapshot() {
        return snapshot;
    }
}
