package io.cubeforest.formats.avro;

import io.cubeforest.error.BadEventException;
import io.cubeforest.formats.event.Fields;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.apache.avro.Schema;

/** Compiles the steps that pass over values, and refuses a schema whose values could nest without bound. */
final class ValueSkippers {
    static final int DEPTH_MAX = 64;

    private static final DecodeStep NUMBER = (in, sink) -> in.readLong();
    private static final DecodeStep BYTES = (in, sink) -> in.skip(in.readLength());

    private record Skip(DecodeStep step, int height) {}

    // A named type may be used many times over, so each is compiled once.
    private final IdentityHashMap<Schema, Skip> done = new IdentityHashMap<>();
    private final Set<Schema> enclosing = Collections.newSetFromMap(new IdentityHashMap<>());

    DecodeStep of(Schema schema) {
        return skip(schema).step();
    }

    private Skip skip(Schema schema) {
        Skip skip = done.get(schema);
        if (skip == null) {
            if (!enclosing.add(schema)) {
                throw new BadEventException("the Avro schema is recursive: %s contains itself"
                        .formatted(Fields.quote(schema.getFullName())));
            }
            checkDepth(enclosing.size());
            List<Skip> parts = parts(schema).stream().map(this::skip).toList();
            int height = 1 + parts.stream().mapToInt(Skip::height).max().orElse(0);
            checkDepth(height);
            skip = new Skip(step(schema, parts.stream().map(Skip::step).toList()), height);
            enclosing.remove(schema);
            done.put(schema, skip);
        }
        return skip;
    }

    private static void checkDepth(int depth) {
        if (depth > DEPTH_MAX) {
            throw new BadEventException("the Avro schema is nested more than " + DEPTH_MAX + " deep");
        }
    }

    private static List<Schema> parts(Schema schema) {
        return switch (schema.getType()) {
            case RECORD -> schema.getFields().stream().map(Schema.Field::schema).toList();
            case UNION -> schema.getTypes();
            case ARRAY -> List.of(schema.getElementType());
            case MAP -> List.of(schema.getValueType());
            default -> List.of();
        };
    }

    private static DecodeStep step(Schema schema, List<DecodeStep> parts) {
        return switch (schema.getType()) {
            case NULL -> DecodeStep.NOTHING;
            case BOOLEAN -> (in, sink) -> in.readBoolean();
            case INT, LONG, ENUM -> NUMBER;
            case FLOAT -> fixed(Float.BYTES);
            case DOUBLE -> fixed(Double.BYTES);
            case FIXED -> fixed(schema.getFixedSize());
            case STRING, BYTES -> BYTES;
            case RECORD -> DecodeStep.sequence(parts);
            case UNION -> DecodeStep.union(parts);
            case ARRAY -> DecodeStep.blocks(parts.get(0));
            case MAP -> DecodeStep.blocks(DecodeStep.sequence(List.of(BYTES, parts.get(0))));
        };
    }

    private static DecodeStep fixed(int size) {
        return size == 0 ? DecodeStep.NOTHING : (in, sink) -> in.skip(size);
    }
}
