package io.cubeforest.cube;

import io.cubeforest.internal.text.YamlValue;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;

/** Reads one entry of {@code attributes}. */
final class AttributeParser {
    private AttributeParser() {}

    static Attribute parse(YamlValue attribute, int index, List<Dimension> dimensions) {
        if (index == Cube.ATTRIBUTES_MAX) {
            throw attribute.error("a cube has at most " + Cube.ATTRIBUTES_MAX + " attributes");
        }
        YamlValue options = attribute.asMapping();
        options.allowOnly("name", "field", "type", "optional", "format", "wall_clock");
        Attribute.Type type = Attribute.Type.valueOf(options.find("type")
                .map(given -> given.oneOf(List.of("text", "integer", "timestamp")))
                .orElse("text")
                .toUpperCase(Locale.ROOT));
        boolean isTime = type == Attribute.Type.TIMESTAMP;
        Field field = new Field(
                options.find("field")
                        .map(isTime ? SourceParser::timeField : YamlValue::text)
                        .orElse(attribute.name()),
                options.flag("optional"));
        // One field must be one time, so the dimension that reads it says how.
        List<Dimension> sameTime = isTime ? timeDimensionsOf(field, dimensions) : List.of();
        Optional<Dimension> twin = sameTime.stream().findFirst();
        for (Dimension other : sameTime) {
            Dimension first = sameTime.get(0);
            if (!Objects.equals(other.timeFormat(), first.timeFormat()) || other.isWallClock() != first.isWallClock()) {
                throw attribute.error(
                        "'%s' cannot be the time of both '%s' and '%s'; give them the same 'format' and 'wall_clock'"
                                .formatted(attribute.name(), first, other));
            }
        }
        for (String key : List.of("format", "wall_clock")) {
            if (options.find(key).isPresent() && !isTime) {
                throw options.get(key)
                        .error("only an attribute with 'type: timestamp' has a '" + key
                                + "'; add that, or remove this");
            } else if (options.find(key).isPresent() && twin.isPresent()) {
                throw options.get(key)
                        .error("'%s' reads the field of the dimension '%s'; set '%s' there"
                                .formatted(attribute.name(), twin.get(), key));
            }
        }
        return new Attribute(
                attribute.name(),
                index,
                field,
                type,
                twin.map(Dimension::timeFormat)
                        .or(() -> options.find("format").map(DimensionParser::format))
                        .orElse(null),
                twin.map(Dimension::isWallClock).orElse(options.flag("wall_clock")),
                sameTime);
    }

    private static List<Dimension> timeDimensionsOf(Field field, List<Dimension> dimensions) {
        return dimensions.stream()
                .filter(dimension -> dimension.isTime()
                        && Field.fold(dimension.finest().field().name()).equals(Field.fold(field.name())))
                .toList();
    }
}
