package io.cubeforest.ingest.prepare;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.EventBuilder;
import io.cubeforest.formats.event.FieldHistory;
import io.cubeforest.formats.event.FieldUse;
import io.cubeforest.formats.value.Numbers;
import io.cubeforest.ingest.publish.EventEncoder;
import io.cubeforest.store.Batch;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Checks a joined event as {@code ingest} would, and writes it as {@code publish} does. */
final class OutputEncoder {
    // The fields that the cube reads only as times, and only as numbers.
    private final BitSet times = new BitSet();
    private final BitSet numbers = new BitSet();

    private final EventBuilder check;
    private final Batch checked;
    private final EventEncoder encoder;
    private final ToIntFunction<Schema> registrar;
    private final Map<Integer, Integer> schemaIds = new HashMap<>();

    OutputEncoder(Cube cube, FieldHistory history, ToIntFunction<Schema> registrar) {
        List<FieldUse> uses = FieldUse.of(cube);
        for (int field = 0; field < uses.size(); field++) {
            FieldUse use = uses.get(field);
            times.set(field, !use.hasText() && use.isTime());
            numbers.set(field, !use.hasText() && use.isNumber());
        }
        this.check = new EventBuilder(cube, history);
        this.checked = new Batch(cube, 1);
        this.encoder = new EventEncoder(cube);
        this.registrar = registrar;
    }

    /** Returns a framed record from values that start with the cube's fields, or throws {@link BadEventException}. */
    byte[] encode(@Nullable Object[] values) {
        checked.clear();
        check.begin(checked);
        EventEncoder.give(check, values);
        check.add();
        @Nullable Object[] parsed = new Object[check.fields().size()];
        Arrays.setAll(parsed, field -> parsed(field, values[field]));
        try {
            int key = encoder.encode(parsed);
            int id = schemaIds.computeIfAbsent(key, unknown -> registrar.applyAsInt(encoder.schema(key)));
            return EventEncoder.withSchemaId(encoder.record().toByteArray(), id);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private @Nullable Object parsed(int field, @Nullable Object value) {
        if (value == null || "".equals(value)) {
            return value;
        }
        if (times.get(field)) {
            return check.time(field);
        }
        if (value instanceof Float number) {
            return Numbers.shortest(number);
        }
        if (value instanceof Double number) {
            return Numbers.shortest(number);
        }
        return numbers.get(field) && value instanceof String ? check.number(field) : value;
    }
}
