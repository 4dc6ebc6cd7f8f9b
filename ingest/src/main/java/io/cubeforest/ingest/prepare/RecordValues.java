package io.cubeforest.ingest.prepare;

import io.cubeforest.formats.decode.EventReader;
import io.cubeforest.formats.decode.RecordReader;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.formats.event.Change;
import io.cubeforest.formats.event.EventSink;
import io.cubeforest.formats.event.FieldHistory;
import io.cubeforest.formats.event.FieldSink;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.RowChange;
import io.cubeforest.formats.event.UnappliedChangeException;
import io.cubeforest.formats.event.ValueSink;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Reads a record's events as objects. Floats stay floats, since their precision decides what they may be used for. */
final class RecordValues extends ValueSink implements EventSink {
    private final BiConsumer<ConsumerRecord<byte[], byte[]>, EventSink> reader;
    private final int fieldCount;
    private final @Nullable FieldHistory history;
    private final List<@Nullable Object[]> events = new ArrayList<>();
    private @Nullable Object[] values = {};
    private boolean deleted;
    private final List<String> keys = new ArrayList<>();
    private final List<String> deletedKeys = new ArrayList<>();

    private RecordValues(
            Fields fields,
            BiConsumer<ConsumerRecord<byte[], byte[]>, EventSink> reader,
            @Nullable FieldHistory history) {
        super(fields);
        this.reader = reader;
        this.fieldCount = fields.size();
        this.history = history;
    }

    /** Makes a reader of the events that the cube's source makes of raw records. */
    static RecordValues ofEvents(PrepareConfig config, SchemaSources sources, FieldHistory history) {
        EventReader events = new EventReader(config.cube, config.rawFields, config.input(), sources, history);
        return new RecordValues(config.rawFields, events::read, history);
    }

    /** Makes a reader of a table's rows, which unlike events may be updated and deleted. */
    static RecordValues ofRows(Fields fields, String topic, SchemaSources sources) {
        RecordReader rows = new RecordReader(fields, topic + "-value", sources);
        return new RecordValues(fields, (record, sink) -> rows.read(record.value(), record.headers(), sink), null);
    }

    /** Returns a record as it was consumed. */
    static ConsumerRecord<byte[], byte[]> consumed(Record<byte[], byte[]> record, RecordMetadata position) {
        return new ConsumerRecord<>(
                position.topic(),
                position.partition(),
                position.offset(),
                record.timestamp(),
                TimestampType.CREATE_TIME,
                ConsumerRecord.NULL_SIZE,
                ConsumerRecord.NULL_SIZE,
                record.key(),
                record.value(),
                record.headers(),
                Optional.empty());
    }

    /** Returns each event's values by field, having waited for the registry if need be. */
    List<@Nullable Object[]> read(Record<byte[], byte[]> record, RecordMetadata position, RetryPolicy retries) {
        retries.retry(() -> {
            deleted = false;
            events.clear();
            keys.clear();
            deletedKeys.clear();
            reader.accept(consumed(record, position), this);
        });
        return events;
    }

    /** Tells whether the record was the delete of a row. */
    boolean wasDelete() {
        return deleted;
    }

    /** Returns each event's key, in a cube that has one. */
    List<String> keys() {
        return keys;
    }

    /** Returns the keys that the record leaves without an event. */
    List<String> deletedKeys() {
        return deletedKeys;
    }

    @Override
    public void endChange(RowChange change) {
        if (change.kind() == RowChange.Kind.TRUNCATE) {
            throw new UnappliedChangeException(
                    "a table is truncated, which prepare cannot pass on. Start over with new topics, and from then on use DELETE in place of TRUNCATE.");
        }
        String key = change.key();
        if (key != null && keys.size() < events.size()) {
            deletedKeys.remove(key);
            keys.add(key);
        } else if (key != null) {
            deletedKeys.add(key);
        }
        if (change.formerKey() != null) {
            deletedKeys.add(change.formerKey());
        }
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
