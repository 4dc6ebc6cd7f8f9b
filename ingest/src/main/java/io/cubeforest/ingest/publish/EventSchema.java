package io.cubeforest.ingest.publish;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Measure;
import io.cubeforest.formats.event.FieldUse;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.avro.JsonProperties;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;

/** The Avro record that carries a cube's fields without changing what they mean. */
final class EventSchema {
    private static final int LONG_DIGITS = 19;

    /** How a field is written. */
    enum WireType {
        /** A string: a text level, or a field that the cube reads in several ways. */
        TEXT,
        /** A long: an integer level, or a measure of scale 0. */
        WHOLE,
        /** A decimal at its measure's scale. */
        DECIMAL,
        /** A string of a plain number: a factor or a value to be rounded, whose digits the cube does not bound. */
        DIGITS,
        /** Milliseconds, marked as an instant or as a wall-clock time. */
        TIME
    }

    final List<FieldUse> uses;
    final List<WireType> wireTypes;

    EventSchema(Cube cube) {
        this.uses = FieldUse.of(cube);
        this.wireTypes = uses.stream().map(EventSchema::wireType).toList();
    }

    private static WireType wireType(FieldUse use) {
        if (!use.texts().isEmpty() || !(use.isTime() || use.isNumber())) {
            return WireType.TEXT;
        }
        if (use.isTime()) {
            return WireType.TIME;
        }
        List<Integer> scales =
                use.measures().stream().map(Measure::scale).distinct().toList();
        if (scales.size() > 1
                || use.measures().stream().anyMatch(m -> m.fields().size() > 1 || m.roundsHalfEven())) {
            return WireType.DIGITS;
        }
        return scales.isEmpty() || scales.get(0) == 0 ? WireType.WHOLE : WireType.DECIMAL;
    }

    /**
     * Returns the schema of events whose times are of certain kinds. Avro has no union of two longs, so a file that has
     * times both with and without a zone takes two schemas.
     *
     * @param instants one bit for each {@link WireType#TIME} field in order, set if it is an instant
     */
    Schema schema(long instants) {
        Set<String> taken = new HashSet<>();
        uses.forEach(use -> taken.add(Field.fold(use.field().name())));
        List<Schema.Field> fields = new ArrayList<>();
        long kinds = instants;
        for (int i = 0; i < uses.size(); i++) {
            String given = uses.get(i).field().name();
            String name = avroName(given, taken);
            Schema.Field field;
            if (wireTypes.get(i) == WireType.TIME) {
                field = new Schema.Field(
                        name,
                        ((kinds & 1) == 0 ? LogicalTypes.localTimestampMillis() : LogicalTypes.timestampMillis())
                                .addToSchema(Schema.create(Schema.Type.LONG)));
                kinds >>>= 1;
            } else {
                Schema nullable = Schema.createUnion(Schema.create(Schema.Type.NULL), type(i));
                field = new Schema.Field(name, nullable, null, JsonProperties.NULL_VALUE);
            }
            if (!Field.fold(name).equals(Field.fold(given))) {
                field.addAlias(given);
            }
            fields.add(field);
        }
        return Schema.createRecord("Event", null, "io.cubeforest.published", false, fields);
    }

    private Schema type(int field) {
        return switch (wireTypes.get(field)) {
            case WHOLE -> Schema.create(Schema.Type.LONG);
            case DECIMAL ->
                LogicalTypes.decimal(
                                LONG_DIGITS, uses.get(field).measures().get(0).scale())
                        .addToSchema(Schema.create(Schema.Type.BYTES));
            default -> Schema.create(Schema.Type.STRING);
        };
    }

    /** Returns a name that Avro allows and that matches no other field of the cube, since names outrank aliases. */
    private static String avroName(String given, Set<String> taken) {
        String plain = Normalizer.normalize(given, Normalizer.Form.NFD)
                .replaceAll("\\p{M}", "")
                .replaceAll("[^A-Za-z0-9]+", "_")
                .replaceAll("^_|_$", "");
        String base = plain.isEmpty() ? "field" : plain.replaceFirst("^\\d", "_$0");
        String name = base;
        for (int copy = 2; !Field.fold(name).equals(Field.fold(given)) && !taken.add(Field.fold(name)); copy++) {
            name = base + "_" + copy;
        }
        return name;
    }
}
