package io.cubeforest.formats.avro;

import io.cubeforest.cube.Field;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.event.Outline;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** The values of a schema that is not recursive. Those of a change envelope are its row's. */
final class AvroOutline implements Outline {
    private static final int NAMES_MAX = 1000;

    private final Schema schema;
    private @Nullable List<String> names;
    private boolean omitsValues;

    AvroOutline(Schema schema) {
        this.schema = schema;
    }

    @Override
    public List<String> outline() {
        if (names == null) {
            Set<String> found = new LinkedHashSet<>();
            Schema.Field row = schema.getType() == Schema.Type.RECORD ? AvroEnvelopes.row(schema) : null;
            ValueDecoders values =
                    new ValueDecoders(Fields.of(List.of(new Field("value", false))), new ValueSkippers());
            add("", row != null ? row.schema() : schema, values, found);
            names = Outline.withoutMixed(found);
        }
        return names;
    }

    @Override
    public boolean hasAllValues() {
        return outline().size() < NAMES_MAX && !omitsValues;
    }

    private void add(String path, Schema type, ValueDecoders values, Set<String> found) {
        if (found.size() >= NAMES_MAX || type.getType() == Schema.Type.NULL) {
            return;
        }
        if (type.isUnion()) {
            type.getTypes().forEach(branch -> add(path, branch, values, found));
        } else if (type.getType() == Schema.Type.ARRAY || type.getType() == Schema.Type.MAP) {
            found.add(path + LIST + ".");
            omitsValues = true;
            if (type.getType() == Schema.Type.ARRAY) {
                FieldResolver.records(type.getElementType())
                        .forEach(element -> add(path + LIST, element, values, found));
            }
        } else if (values.of(type, 0) != null) {
            if (!path.isEmpty()) {
                found.add(path);
            }
        } else if (type.getType() == Schema.Type.RECORD) {
            type.getFields()
                    .forEach(field -> add(
                            path.isEmpty() ? field.name() : path + "." + field.name(), field.schema(), values, found));
        } else {
            omitsValues = true;
        }
    }
}
