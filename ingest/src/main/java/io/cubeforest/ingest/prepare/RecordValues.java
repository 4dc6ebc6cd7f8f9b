package io.cubeforest.ingest.prepare;

import io.cubeforest.ingest.decode.RecordReader;
import io.cubeforest.ingest.decode.SchemaSources;
import io.cubeforest.ingest.event.Debezium;
import io.cubeforest.ingest.event.FieldSink;
import io.cubeforest.ingest.event.Fields;
import io.cubeforest.ingest.files.table.ValueSink;
import java.math.BigDecimal;
import org.apache.kafka.streams.processor.api.Record;
import org.jspecify.annotations.Nullable;

/** Reads a record's fields as objects. Floats stay floats, since their precision decides what they may be used for. */
final class RecordValues implements FieldSink {
    private final RecordReader reader;
    private final ValueSink plain;
    private final @Nullable Object[] values;
    private final boolean isTableRow;
    private boolean deleted;

    /** Makes a reader. Unlike an event, a table's row may be updated and deleted. */
    RecordValues(Fields fields, String topic, SchemaSources sources, boolean isTableRow) {
        this.reader = new RecordReader(fields, topic + "-value", sources);
        this.plain = new ValueSink(fields);
        this.values = new Object[fields.size()];
        this.isTableRow = isTableRow;
    }

    /** Reads a record, waiting for the registry if need be. */
    void read(Record<byte[], byte[]> record, Patience patience) {
        patience.retry(() -> {
            deleted = false;
            plain.into(values);
            reader.read(record.value(), record.headers(), this);
        });
    }

    @Nullable
    Object get(int field) {
        return values[field];
    }

    /** Tells whether the record was a Debezium delete. */
    boolean wasDelete() {
        return deleted;
    }

    @Override
    public void change(String operation) {
        deleted |= operation.equals("d");
        if (!isTableRow || !(operation.equals("u") || operation.equals("d"))) {
            Debezium.checkOperation(operation);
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

    @Override
    public void text(int field, byte[] utf8, int offset, int length) {
        plain.text(field, utf8, offset, length);
    }

    @Override
    public void text(int field, String text) {
        plain.text(field, text);
    }

    @Override
    public void decimal(int field, long unscaled, int scale) {
        plain.decimal(field, unscaled, scale);
    }

    @Override
    public void decimal(int field, BigDecimal value) {
        plain.decimal(field, value);
    }

    @Override
    public void bool(int field, boolean value) {
        plain.bool(field, value);
    }

    @Override
    public void date(int field, long epochDay) {
        plain.date(field, epochDay);
    }

    @Override
    public void instant(int field, long epochSecond, int nano) {
        plain.instant(field, epochSecond, nano);
    }

    @Override
    public void wallClock(int field, long epochSecond, int nano) {
        plain.wallClock(field, epochSecond, nano);
    }
}
