package io.cubeforest.ingest.prepare;

import io.cubeforest.cube.Field;
import java.util.ArrayList;
import java.util.List;

/**
 * A dimension table, and how events join it.
 *
 * @param on the event's fields that hold the key
 * @param columns the row's fields: first its key, and then one for each of {@code supplied}
 * @param supplied the event's fields that the row fills
 * @param keepsUnknown whether an event whose key has no row goes on with nulls, instead of being rejected
 */
record LookupTable(String topic, List<String> on, List<Field> columns, List<String> supplied, boolean keepsUnknown) {
    static LookupTable parse(Section table) {
        table.allowOnly("topic", "on", "key", "fields", "unknown");
        List<String> on = table.texts("on");
        List<String> key = table.has("key") ? table.texts("key") : on;
        if (key.size() != on.size()) {
            throw table.error("key", "'on' and 'key' must name the same number of fields");
        }
        List<Field> columns = new ArrayList<>();
        key.forEach(name -> columns.add(new Field(name, false)));
        List<String> supplied = new ArrayList<>();
        for (Section field : table.sections("fields")) {
            field.allowOnly("name", "field", "optional");
            supplied.add(field.text("name"));
            boolean optional = choice(field, "optional", "false", "true");
            columns.add(new Field(field.text(field.has("field") ? "field" : "name"), optional));
        }
        return new LookupTable(
                table.text("topic"),
                on,
                List.copyOf(columns),
                List.copyOf(supplied),
                choice(table, "unknown", "reject", "keep"));
    }

    /** Tells whether a key has the other of its two values. */
    private static boolean choice(Section section, String key, String usual, String other) {
        String value = section.has(key) ? section.text(key) : usual;
        if (!value.equals(usual) && !value.equals(other)) {
            throw section.error(key, "'%s' is %s or %s, not '%s'".formatted(key, usual, other, value));
        }
        return value.equals(other);
    }
}
