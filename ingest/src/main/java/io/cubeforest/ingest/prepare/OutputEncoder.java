package io.cubeforest.ingest.prepare;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.BadEventException;
import io.cubeforest.files.Row;
import io.cubeforest.formats.event.EventBuilder;
import io.cubeforest.formats.event.FieldHistory;
import io.cubeforest.formats.event.FieldUse;
import io.cubeforest.formats.value.Numbers;
import io.cubeforest.ingest.publish.EventEncoder;
import io.cubeforest.store.Batch;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.apache.avro.Schema;
import org.apache.avro.io.Encoder;
import org.apache.avro.io.EncoderFactory;
import org.jspecify.annotations.Nullable;

/** Checks a joined event as {@code ingest} would, and writes it as {@code publish} does. */
final class OutputEncoder {
    private static final int PREFIX_BYTES = 5;

    private final List<FieldUse> uses;
    private final EventBuilder check;
    private final Batch checked;
    private final EventEncoder encoder;
    private final ToIntFunction<Schema> registrar;
    private final Map<Long, Integer> schemaIds = new HashMap<>();
    private final ByteArrayOutputStream payload = new ByteArrayOutputStream();
    private final Encoder avro = EncoderFactory.get().directBinaryEncoder(payload, null);

    OutputEncoder(Cube cube, FieldHistory history, ToIntFunction<Schema> registrar) {
        this.uses = FieldUse.of(cube);
        this.check = new EventBuilder(cube, history);
        this.checked = new Batch(cube, 1);
        this.encoder = new EventEncoder(cube);
        this.registrar = registrar;
    }

    /** Returns a framed record from values that start with the cube's fields, or throws {@link BadEventException}. */
    byte[] encode(@Nullable Object[] values) {
        checked.clear();
        check.begin(checked);
        for (int field = 0; field < uses.size(); field++) {
            Object value = values[field];
            if (value instanceof Float number) {
                check.float32(field, number);
            } else if (value instanceof Double number) {
                check.float64(field, number);
            } else if (value != null) {
                Row.give(check, field, value);
            }
        }
        check.add();
        @Nullable Object[] parsed = new Object[uses.size()];
        Arrays.setAll(parsed, field -> parsed(field, values[field]));
        try {
            payload.reset();
            long key = encoder.encode(parsed, avro);
            int id = schemaIds.computeIfAbsent(key, unknown -> registrar.applyAsInt(encoder.schema(key)));
            return ByteBuffer.allocate(PREFIX_BYTES + payload.size())
                    .put((byte) 0)
                    .putInt(id)
                    .put(payload.toByteArray())
                    .array();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private @Nullable Object parsed(int field, @Nullable Object value) {
        FieldUse use = uses.get(field);
        if (use.texts().isEmpty() && use.isTime()) {
            return check.time(field);
        }
        if (value instanceof Float number) {
            return Numbers.shortest(number);
        }
        if (value instanceof Double number) {
            return Numbers.shortest(number);
        }
        return use.texts().isEmpty() && use.isNumber() && value instanceof String ? check.number(field) : value;
    }
}
