package io.cubeforest.formats.avro;

import io.cubeforest.cube.Field;
import io.cubeforest.formats.event.FieldPath;
import io.cubeforest.formats.event.Fields;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Finds which of a record's fields leads to a wanted field. */
final class FieldResolver {
    /** A record's field, and the way that is left inside it. */
    record Route(Schema.Field through, FieldPath rest) {}

    private final Fields fields;

    FieldResolver(Fields fields) {
        this.fields = fields;
    }

    /**
     * Returns the route by a field's name, else by its aliases, else by the names that a later version of the record
     * says it once had. Returns null if there is none.
     */
    @Nullable
    Route find(Schema record, @Nullable Schema later, FieldPath path) {
        Schema row = changedRow(record);
        // The row's columns are named without "after.", and hide the envelope's own fields.
        if (row != null && rowComesFirst(record) && find(row, later == null ? null : changedRow(later), path) != null) {
            return new Route(Objects.requireNonNull(AvroEnvelopes.row(record)), path);
        }
        Route route = find(record, path, field -> List.of(field.name()));
        if (route == null) {
            route = find(record, path, Schema.Field::aliases);
        }
        if (route == null && later != null) {
            route = find(record, path, field -> {
                Schema.Field renamed = successor(later, field);
                // If the record has the new name as well, the alias does not describe a renaming.
                return renamed == null || record.getField(renamed.name()) != null ? List.of() : List.of(renamed.name());
            });
        }
        if (route == null) {
            route = intoText(record, path);
        }
        Schema.Field document = route == null ? AvroEnvelopes.textRow(record) : null;
        return document == null ? route : new Route(document, path);
    }

    private boolean rowComesFirst(Schema record) {
        return AvroEnvelopes.of(record).stream()
                .anyMatch(envelope ->
                        AvroEnvelopes.rowOf(record, envelope) != null && envelope.rowComesFirst(fields.paths()));
    }

    /** Returns the route through a string, which may hold JSON, as an outbox table's payload does. */
    private static @Nullable Route intoText(Schema record, FieldPath path) {
        for (Schema.Field field : record.getFields()) {
            FieldPath rest = path.through(Field.fold(field.name()));
            if (rest != null
                    && branches(field.schema()).stream().anyMatch(branch -> branch.getType() == Schema.Type.STRING)) {
                return new Route(field, rest);
            }
        }
        return null;
    }

    private @Nullable Route find(Schema record, FieldPath path, Function<Schema.Field, Collection<String>> names) {
        Route found = null;
        for (Schema.Field field : record.getFields()) {
            for (String name : names.apply(field)) {
                FieldPath rest = path.through(Field.fold(name));
                if (rest == null || !(rest.hasArrived() || hasFields(field.schema()) || mayBeEntered(field.schema()))) {
                    continue;
                }
                if (found != null && found.through().pos() != field.pos()) {
                    throw fields.ambiguous(
                            path.field(), describe(record), found.through().name(), field.name());
                }
                found = new Route(field, rest);
            }
        }
        return found;
    }

    private boolean mayBeEntered(Schema schema) {
        return fields.each(fields.paths()) != null && elementType(schema) != null;
    }

    /** Returns the type of an array's elements, or null if no branch is an array. */
    static @Nullable Schema elementType(@Nullable Schema schema) {
        return schema == null
                ? null
                : branches(schema).stream()
                        .filter(branch -> branch.getType() == Schema.Type.ARRAY)
                        .map(Schema::getElementType)
                        .findFirst()
                        .orElse(null);
    }

    static boolean hasFields(Schema schema) {
        return branches(schema).stream()
                .anyMatch(branch -> branch.getType() == Schema.Type.RECORD || branch.getType() == Schema.Type.MAP);
    }

    /** Returns what a field became in a later version of its record. */
    static Schema.@Nullable Field successor(Schema later, Schema.Field field) {
        Schema.Field same = later.getField(field.name());
        return same != null
                ? same
                : later.getFields().stream()
                        .filter(other -> other.aliases().contains(field.name()))
                        .findFirst()
                        .orElse(null);
    }

    /** Returns the later version of a record, from among the branches of a later type. */
    static @Nullable Schema laterRecord(Schema record, @Nullable Schema later) {
        List<Schema> records = later == null ? List.of() : records(later);
        return records.stream()
                .filter(other -> records.size() == 1 || other.getName().equals(record.getName()))
                .findFirst()
                .orElse(null);
    }

    /** Returns the type of the changed row if this record is a change envelope, and otherwise null. */
    static @Nullable Schema changedRow(Schema record) {
        Schema.Field row = AvroEnvelopes.row(record);
        return row == null ? null : records(row.schema()).get(0);
    }

    static List<Schema> records(Schema schema) {
        return branches(schema).stream()
                .filter(branch -> branch.getType() == Schema.Type.RECORD)
                .toList();
    }

    private static List<Schema> branches(Schema schema) {
        return schema.isUnion() ? schema.getTypes() : List.of(schema);
    }

    static String describe(Schema record) {
        return "the Avro record " + Fields.quote(record.getFullName());
    }
}
