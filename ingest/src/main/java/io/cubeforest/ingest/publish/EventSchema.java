package io.cubeforest.ingest.publish;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Measure;
import io.cubeforest.formats.event.FieldUse;
import io.cubeforest.formats.source.EventShaper;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.avro.JsonProperties;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** The Avro record that carries a cube's fields without changing what they mean. */
final class EventSchema {
    private static final int LONG_DIGITS = 19;

    /** How a field is written. */
    enum WireType {
        /** A string: a text level or attribute, or a field that the cube reads in several ways. */
        TEXT,
        /** A long: an integer level or attribute, or a measure of scale 0. */
        WHOLE,
        /** A decimal at its measure's scale. */
        DECIMAL,
        /** A string of a plain number: a factor or a value to be rounded, whose digits the cube does not bound. */
        DIGITS,
        /** An instant or a wall-clock time that only dimensions read. */
        MILLIS,
        /** An instant or a wall-clock time that an attribute keeps. */
        MICROS
    }

    final List<FieldUse> uses;
    final List<WireType> wireTypes;

    /** The last field, which tells ingest that the cube's source has been applied already; or null if it has none. */
    final @Nullable String mark;

    EventSchema(Cube cube) {
        this.mark = cube.source().isEmpty() ? null : EventShaper.mark(cube.source());
        this.uses = FieldUse.of(cube);
        this.wireTypes = uses.stream().map(EventSchema::wireType).toList();
    }

    private static WireType wireType(FieldUse use) {
        if (use.hasText() || !(use.isTime() || use.isNumber())) {
            return WireType.TEXT;
        }
        if (use.isTime()) {
            return use.attributes().isEmpty() ? WireType.MILLIS : WireType.MICROS;
        }
        List<Integer> scales =
                use.measures().stream().map(Measure::scale).distinct().toList();
        if (scales.size() > 1
                || use.measures().stream().anyMatch(m -> m.fields().size() > 1 || m.roundsHalfEven())) {
            return WireType.DIGITS;
        }
        return scales.isEmpty() || scales.get(0) == 0 ? WireType.WHOLE : WireType.DECIMAL;
    }

    /** Returns the schema of events in which these fields hold instants, and any other time is a local one. */
    Schema schema(BitSet instants) {
        Set<String> taken = new HashSet<>();
        uses.forEach(use -> taken.add(Field.fold(use.field().name())));
        List<Schema.Field> fields = new ArrayList<>();
        for (int i = 0; i < uses.size(); i++) {
            String given = uses.get(i).field().name();
            String name = avroName(given, taken);
            Schema type = type(i, instants.get(i));
            Schema.Field field = isNullable(i)
                    ? new Schema.Field(
                            name,
                            Schema.createUnion(Schema.create(Schema.Type.NULL), type),
                            null,
                            JsonProperties.NULL_VALUE)
                    : new Schema.Field(name, type);
            if (!Field.fold(name).equals(Field.fold(given))) {
                field.addAlias(given);
            }
            fields.add(field);
        }
        if (mark != null) {
            fields.add(new Schema.Field(mark, Schema.create(Schema.Type.BOOLEAN), null, true));
        }
        return Schema.createRecord("Event", null, "io.cubeforest.published", false, fields);
    }

    boolean isNullable(int field) {
        return wireTypes.get(field) == WireType.TEXT || uses.get(field).times().isEmpty();
    }

    private Schema type(int field, boolean isInstant) {
        return switch (wireTypes.get(field)) {
            case MILLIS ->
                (isInstant ? LogicalTypes.timestampMillis() : LogicalTypes.localTimestampMillis())
                        .addToSchema(Schema.create(Schema.Type.LONG));
            case MICROS ->
                (isInstant ? LogicalTypes.timestampMicros() : LogicalTypes.localTimestampMicros())
                        .addToSchema(Schema.create(Schema.Type.LONG));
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
