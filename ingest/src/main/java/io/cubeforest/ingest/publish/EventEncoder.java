package io.cubeforest.ingest.publish;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.BadEventException;
import io.cubeforest.files.Row;
import io.cubeforest.formats.event.EventBuilder;
import io.cubeforest.formats.event.FieldUse;
import io.cubeforest.ingest.publish.EventSchema.WireType;
import io.cubeforest.store.Batch;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.jspecify.annotations.Nullable;

/** Writes rows in an {@link EventSchema}, so that {@code ingest} counts exactly what {@code load} would. */
public final class EventEncoder {
    private static final Comparator<@Nullable BigDecimal> BY_VALUE =
            Comparator.nullsFirst(Comparator.<BigDecimal>naturalOrder());

    /** Confluent's framing: a zero, and room for the schema's id. */
    private static final byte[] NO_SCHEMA_ID = new byte[5];

    private final ByteArrayOutputStream record = new ByteArrayOutputStream();
    private final Encoder out = EncoderFactory.get().directBinaryEncoder(record, null);
    private final TimeKinds kinds = new TimeKinds();
    private final EventSchema schema;
    private final List<String> readInSeveralWays;
    private final EventBuilder consumer;
    private final Batch consumed;
    private final @Nullable Object[] wireValues;

    public EventEncoder(Cube cube) {
        this.schema = new EventSchema(cube);
        this.wireValues = new Object[schema.uses.size()];
        this.consumer = new EventBuilder(cube);
        this.consumed = new Batch(cube, 1);
        this.readInSeveralWays = IntStream.range(0, schema.uses.size())
                .filter(field -> schema.wireTypes.get(field) == WireType.TEXT)
                .mapToObj(schema.uses::get)
                .filter(use -> use.hasNumber() || !use.timeSettings().isEmpty())
                .map(use -> use.field().name())
                .toList();
    }

    /** Returns the schema for a key that {@link #encode} gave. */
    public Schema schema(int key) {
        return schema.schema(kinds.instants(key));
    }

    /** Writes a file's row, whose event is the last in {@code batch}. */
    int encode(Row row, Batch batch) throws IOException {
        for (int field = 0; field < wireValues.length; field++) {
            Object written = row.written(field);
            boolean asText = written != null && schema.wireTypes.get(field) == WireType.TEXT;
            wireValues[field] = asText ? Row.text(Objects.requireNonNull(written)) : row.meant(field);
        }
        if (!readInSeveralWays.isEmpty() && !decodesAlike(batch)) {
            throw new BadEventException(
                    ("the cube reads %s both as text and as a number or time. A topic carries only the "
                                    + "text, so it must be a plain number or a time in the cube's format; or use 'load'")
                            .formatted(String.join(", ", readInSeveralWays)));
        }
        return encode(wireValues);
    }

    /**
     * Writes an event that a store would take, and returns its schema's key.
     *
     * @param values by field: a {@link BigDecimal} where the cube reads only a number, an {@link Instant},
     *     {@link LocalDateTime} or {@link LocalDate} where it reads only a time, and anywhere else any of these or text
     */
    public int encode(@Nullable Object[] values) throws IOException {
        record.reset();
        out.writeFixed(NO_SCHEMA_ID);
        for (int field = 0; field < schema.uses.size(); field++) {
            WireType wireType = schema.wireTypes.get(field);
            // Where a number or a time is wanted, only an attribute takes empty text.
            Object value = wireType != WireType.TEXT && "".equals(values[field]) ? null : values[field];
            if (schema.isNullable(field)) {
                out.writeIndex(value == null ? 0 : 1);
            }
            if (value != null) {
                write(field, wireType, value);
            }
        }
        if (schema.mark != null) {
            out.writeBoolean(true);
        }
        return kinds.key();
    }

    private void write(int field, WireType wireType, Object value) throws IOException {
        FieldUse use = schema.uses.get(field);
        switch (wireType) {
            case WHOLE -> out.writeLong(unscaled(use, (BigDecimal) value));
            case DECIMAL ->
                out.writeBytes(
                        BigInteger.valueOf(unscaled(use, (BigDecimal) value)).toByteArray());
            case DIGITS -> out.writeString(value.toString());
            case TEXT -> out.writeString(Row.text(value));
            case MILLIS, MICROS -> {
                kinds.set(field, value instanceof Instant);
                out.writeLong(wireType == WireType.MILLIS ? Math.floorDiv(micros(value), 1000) : micros(value));
            }
        }
    }

    /** Returns the record that was last written, for {@link #withSchemaId}. */
    public ByteArrayOutputStream record() {
        return record;
    }

    /** Fills in a record's framing. */
    public static byte[] withSchemaId(byte[] record, int id) {
        return ByteBuffer.wrap(record).putInt(1, id).array();
    }

    /** Gives a builder its fields, which are the first of these values, as a consumer would get them. */
    public static void give(EventBuilder event, @Nullable Object[] values) {
        for (int field = 0; field < event.fields().size(); field++) {
            Object value = values[field];
            if (value instanceof Float number) {
                event.float32(field, number);
            } else if (value instanceof Double number) {
                event.float64(field, number);
            } else if (value != null) {
                Row.give(event, field, value);
            }
        }
    }

    private static long unscaled(FieldUse use, BigDecimal value) {
        return use.measures().isEmpty()
                ? value.longValueExact()
                : use.measures().get(0).unscaled(value);
    }

    private static long micros(Object time) {
        if (time instanceof Instant instant) {
            return instant.getEpochSecond() * 1_000_000 + instant.getNano() / 1000;
        }
        LocalDateTime wallClock = time instanceof LocalDate day ? day.atStartOfDay() : (LocalDateTime) time;
        return micros(wallClock.toInstant(ZoneOffset.UTC));
    }

    /** A consumer knows nothing of the file's conventions, so it may read a field's text in another way. */
    private boolean decodesAlike(Batch batch) {
        consumed.clear();
        consumer.begin(consumed);
        try {
            give(consumer, wireValues);
            consumer.add();
        } catch (BadEventException e) {
            consumer.discard();
            return false;
        }
        int last = batch.size() - 1;
        return batch.cube().levels().stream()
                        .allMatch(level -> Objects.equals(batch.value(last, level), consumed.value(0, level)))
                && batch.cube().measures().stream()
                        .allMatch(measure ->
                                BY_VALUE.compare(batch.value(last, measure), consumed.value(0, measure)) == 0)
                && batch.cube().attributes().stream()
                        .allMatch(attribute ->
                                Objects.equals(batch.value(last, attribute), consumed.value(0, attribute)));
    }
}
