package io.cubeforest.cube;

import io.cubeforest.error.Names;
import io.cubeforest.internal.text.YamlValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads {@code source}, and the times that are made of several fields. */
final class SourceParser {
    private static final int TIME_PARTS_MAX = 7;
    private static final int EACH_NAMES_MAX = 8;

    private SourceParser() {}

    /** Reads the source of a file whose other sections have been read as this cube. */
    static Source parse(YamlValue root, Cube cube) {
        Source source = root.find("source").map(found -> section(found, cube)).orElse(Source.NONE);
        for (String section : List.of("dimensions", "attributes")) {
            for (YamlValue item : root.items(section)) {
                Optional<YamlValue> parts = item.asMapping().find("field").filter(field -> !field.isScalar());
                if (parts.isPresent() && parts.get().items().size() > 1) {
                    source = source.withTime(parts.get().texts());
                }
            }
        }
        return source;
    }

    /** Returns the name of a time's {@code field}, which may be a list such as {@code [Date, Time]}. */
    static String timeField(YamlValue field) {
        if (field.isScalar()) {
            return field.text();
        }
        if (field.someItems().size() > TIME_PARTS_MAX) {
            throw field.error("a time is made of at most " + TIME_PARTS_MAX + " fields");
        }
        return Source.timeName(field.texts());
    }

    private static Source section(YamlValue section, Cube cube) {
        section.allowOnly("each", "where", "nulls", "once", "changes", "key", "group", "fill", "unique");
        Source source = Source.NONE;
        if (section.find("each").isPresent()) {
            source = source.withEach(each(section.get("each").notNull()));
        }
        if (section.find("where").isPresent()) {
            source = source.withWhere(section.get("where").notNull().text().strip());
        }
        if (section.find("nulls").isPresent()) {
            YamlValue nulls = section.get("nulls");
            source = source.withNulls((nulls.isScalar() ? List.of(nulls) : nulls.items())
                    .stream().map(YamlValue::anyText).toList());
        }
        source = rows(section, cube, source);
        if (section.find("once").isPresent()) {
            if (source.each().isEmpty() && source.group().isEmpty()) {
                throw section.get("once")
                        .error("'once' is for fields that several events share, so it needs 'each' or 'group'");
            }
            source = source.withOnce(section.get("once").oneOrMore().stream()
                    .map(field -> once(field, cube))
                    .toList());
        }
        if (section.find("key").isPresent()) {
            if (!cube.keepsEvents()) {
                throw section.get("key")
                        .error("a key's earlier version is read from the store, so 'key' needs 'keep_events: true'");
            }
            source = source.withKey(section.get("key").oneOrMore().stream()
                    .map(field -> field.notNull().text())
                    .toList());
        }
        if (section.flag("changes")) {
            checkSubtractable(section.get("changes"), cube);
            source = source.withChanges();
        }
        return source;
    }

    private static void checkSubtractable(YamlValue changes, Cube cube) {
        for (Measure measure : cube.measures()) {
            if (!cube.keepsEvents() && (measure.keepsMin() || measure.keepsMax())) {
                throw changes.error(
                        "a change may remove the min or max of '%s', and only the events tell what is left; set 'keep_events: true'"
                                .formatted(measure));
            }
        }
        if (!cube.forest().hasWholePath(cube)) {
            throw changes.error(
                    "'changes' needs 'keep_events: true', or a path under forest.trees with the finest level of every dimension");
        }
    }

    private static Source rows(YamlValue section, Cube cube, Source source) {
        for (String key : List.of("group", "fill", "unique")) {
            for (String other : List.of("each", "changes", "key")) {
                if (section.find(key).isPresent() && section.find(other).isPresent()) {
                    throw section.get(key)
                            .error("'%s' is for files in which each row is one new event, so it does not go with '%s'"
                                    .formatted(key, other));
                }
            }
        }
        if (section.find("fill").isPresent() && section.find("group").isEmpty()) {
            throw section.get("fill").error("'fill' takes values from a group's first row, so it needs 'group'");
        }
        List<String> fill = section.find("fill").stream()
                .flatMap(fields -> fields.oneOrMore().stream())
                .map(YamlValue::text)
                .toList();
        return source.withRows(rowKey(section, "group", cube), fill, rowKey(section, "unique", cube));
    }

    /** Rows are told apart by the values that become events, so the cube must read them. */
    private static List<String> rowKey(YamlValue section, String setting, Cube cube) {
        List<String> read = Stream.concat(
                        cube.levels().stream().map(Level::field),
                        cube.attributes().stream().map(Attribute::field))
                .map(Field::name)
                .toList();
        List<String> key = new ArrayList<>();
        for (YamlValue field : section.find(setting).map(YamlValue::oneOrMore).orElse(List.of())) {
            if (read.stream().map(Field::fold).noneMatch(Field.fold(field.text())::equals)) {
                throw field.error("'%s' needs a level or an attribute that reads the field '%s'; %s"
                        .formatted(setting, field.text(), Names.hint(field.text(), read)));
            }
            key.add(field.text());
        }
        return key;
    }

    private static String each(YamlValue each) {
        List<String> names = List.of(Field.fold(each.text()).split("\\.", -1));
        if (names.contains("") || names.size() > EACH_NAMES_MAX || each.text().contains("[]")) {
            throw each.error("'each' names a list by at most %d names with dots between, such as order.lines"
                    .formatted(EACH_NAMES_MAX));
        }
        return each.text();
    }

    /** A misspelt name would count an order's total on each of its lines. */
    private static String once(YamlValue field, Cube cube) {
        String folded = Field.fold(field.text());
        for (Level level : cube.levels()) {
            if (Field.fold(level.field().name()).equals(folded)) {
                throw field.error("the level '%s' reads '%s', so every event needs it; remove it from 'once'"
                        .formatted(level, field.text()));
            }
        }
        List<String> read = Stream.concat(
                        cube.measures().stream().flatMap(measure -> measure.fields().stream()),
                        cube.attributes().stream().map(Attribute::field))
                .map(Field::name)
                .toList();
        if (read.stream().map(Field::fold).noneMatch(folded::equals)) {
            throw field.error("no measure or attribute reads the field '%s'; %s"
                    .formatted(field.text(), Names.hint(field.text(), read)));
        }
        return field.text();
    }
}
