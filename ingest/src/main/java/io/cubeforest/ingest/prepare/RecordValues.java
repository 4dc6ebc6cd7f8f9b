package io.cubeforest.ingest.prepare;

import io.cubeforest.formats.decode.RecordReader;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.EventSink;
import io.cubeforest.formats.event.FieldHistory;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.ValueSink;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Reads a record's events as objects. Floats stay floats, since their precision decides what they may be used for. */
final class RecordValues extends ValueSink implements EventSink {
    private final RecordReader reader;
    private final int fieldCount;
    private final @Nullable FieldHistory history;
    private final List<@Nullable Object[]> events = new ArrayList<>();
    private @Nullable Object[] values = {};
    private boolean deleted;

    /** Makes a reader of events, or with no history of a table's rows, which unlike events may be updated and deleted. */
    RecordValues(Fields fields, String topic, SchemaSources sources, @Nullable FieldHistory history) {
        super(fields);
        this.reader = new RecordReader(fields, topic + "-value", sources);
        this.fieldCount = fields.size();
        this.history = history;
    }

    /** Returns each event's values by field, having waited for the registry if need be. */
    List<@Nullable Object[]> read(Record<byte[], byte[]> record, RetryPolicy retries) {
        retries.retry(() -> {
            deleted = false;
            events.clear();
            reader.read(record.value(), record.headers(), this);
        });
        return events;
    }

    /** Tells whether the record was the delete of a row. */
    boolean wasDelete() {
        return deleted;
    }

    @Override
    public FieldSink fields() {
        return this;
    }

    @Override
    public void beginEvent(int eventsInRecord) {
        values = new Object[fieldCount];
        into(values);
    }

    @Override
    public void endEvent() {
        events.add(values);
    }

    @Override
    public void absent(int field, Supplier<List<String>> names) {
        if (history != null) {
            history.noteAbsent(field, names);
        }
    }

    @Override
    public void change(Change change) {
        deleted |= change.kind() == Change.Kind.DELETE;
        if (history != null || !(deleted || change.kind() == Change.Kind.UPDATE)) {
            change.requireInsert();
        }
    }

    @Override
    public void float64(int field, double value) {
        values[field] = value;
    }

    @Override
    public void float32(int field, float value) {
        values[field] = value;
    }
}
