package io.cubeforest.formats.event;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.formats.value.TimeSettings;
import java.util.List;

/** The parts of a cube that read one field. */
public record FieldUse(
        Field field,
        List<Level> texts,
        List<Level> integers,
        List<Dimension> times,
        List<Measure> measures,
        List<Attribute> attributes) {
    /** Returns one for each of {@link Fields#of(Cube)}, in that order. */
    public static List<FieldUse> of(Cube cube) {
        return Fields.of(cube).list().stream().map(field -> of(cube, field)).toList();
    }

    private static FieldUse of(Cube cube, Field field) {
        List<Level> levels = cube.levels().stream()
                .filter(level -> same(level.field(), field))
                .toList();
        return new FieldUse(
                field,
                plain(levels, Level.Type.TEXT),
                plain(levels, Level.Type.INTEGER),
                levels.stream()
                        .map(cube::dimensionOf)
                        .filter(Dimension::isTime)
                        .distinct()
                        .toList(),
                cube.measures().stream()
                        .filter(measure -> measure.fields().stream().anyMatch(factor -> same(factor, field)))
                        .toList(),
                cube.attributes().stream()
                        .filter(attribute -> same(attribute.field(), field))
                        .toList());
    }

    private static List<Level> plain(List<Level> levels, Level.Type type) {
        return levels.stream()
                .filter(level -> level.unit() == null && level.type() == type)
                .toList();
    }

    private static boolean same(Field one, Field other) {
        return Field.fold(one.name()).equals(Field.fold(other.name()));
    }

    public List<Attribute> attributes(Attribute.Type type) {
        return attributes.stream().filter(attribute -> attribute.type() == type).toList();
    }

    /** Returns how each time dimension reads the field, or if none does, how each timestamp attribute does. */
    public List<TimeSettings> timeSettings() {
        return times.isEmpty()
                ? attributes(Attribute.Type.TIMESTAMP).stream()
                        .map(TimeSettings::of)
                        .toList()
                : times.stream().map(TimeSettings::of).toList();
    }

    /** Tells whether some level or attribute reads the field, so that every digit of it matters. */
    public boolean isKey() {
        return !(texts.isEmpty() && integers.isEmpty() && times.isEmpty() && attributes.isEmpty());
    }

    /** Tells whether empty text is no error here. It is a member of a text level, and null in any attribute. */
    public boolean takesEmptyText() {
        return integers.isEmpty() && times.isEmpty() && measures.isEmpty();
    }

    /** Tells whether a text level or a text attribute reads the field. */
    public boolean hasText() {
        return !texts.isEmpty() || !attributes(Attribute.Type.TEXT).isEmpty();
    }

    /** Tells whether a measure, an integer level or an integer attribute reads the field. */
    public boolean hasNumber() {
        return hasInteger() || !measures.isEmpty();
    }

    private boolean hasInteger() {
        return !integers.isEmpty() || !attributes(Attribute.Type.INTEGER).isEmpty();
    }

    /** Tells whether the cube expects a third decimal place here, which speaks for reading 1.200 with a point. */
    public boolean keepsThreeDecimals() {
        return !hasInteger() && measures.stream().anyMatch(measure -> measure.scale() >= 3);
    }

    /** Tells whether the field is read as a number and not as a time. */
    public boolean isNumber() {
        return hasNumber() && timeSettings().isEmpty();
    }

    /** Tells whether the field is read as a time in one way, and not as a number. */
    public boolean isTime() {
        return !hasNumber()
                && timeSettings().stream()
                                .map(time -> time.format() + " " + time.isWallClock())
                                .distinct()
                                .count()
                        == 1;
    }
}
