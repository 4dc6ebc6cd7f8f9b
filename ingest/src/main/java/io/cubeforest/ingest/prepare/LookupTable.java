package io.cubeforest.ingest.prepare;

import io.cubeforest.cube.Field;
import io.cubeforest.internal.text.YamlValue;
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
    static LookupTable parse(YamlValue table) {
        table.allowOnly("topic", "on", "key", "fields", "unknown");
        List<String> on = table.get("on").texts();
        List<String> key = table.find("key").map(YamlValue::texts).orElse(on);
        if (key.size() != on.size()) {
            throw table.get("key").error("'on' and 'key' must name the same number of fields");
        }
        List<Field> columns = new ArrayList<>();
        key.forEach(name -> columns.add(new Field(name, false)));
        List<String> supplied = new ArrayList<>();
        for (YamlValue field : table.get("fields").oneOrMore()) {
            YamlValue options = field.asMapping();
            options.allowOnly("name", "field", "optional");
            YamlValue name = field.isScalar() ? field : field.get("name");
            supplied.add(name.notNull().text());
            columns.add(new Field(options.find("field").orElse(name).notNull().text(), options.flag("optional")));
        }
        boolean keepsUnknown = table.find("unknown")
                .filter(choice -> choice.oneOf(List.of("reject", "keep")).equals("keep"))
                .isPresent();
        return new LookupTable(
                table.get("topic").notNull().text(), on, List.copyOf(columns), List.copyOf(supplied), keepsUnknown);
    }
}
