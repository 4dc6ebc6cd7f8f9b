package io.cubeforest.formats.event;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import java.util.List;

/** The parts of a cube that read one field. */
public record FieldUse(
        Field field, List<Level> texts, List<Level> integers, List<Dimension> times, List<Measure> measures) {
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

    /** Tells whether some level reads the field. */
    public boolean isKey() {
        return !(texts.isEmpty() && integers.isEmpty() && times.isEmpty());
    }

    /** Tells whether the cube expects a third decimal place here, which speaks for reading 1.200 with a point. */
    public boolean keepsThreeDecimals() {
        return integers.isEmpty() && measures.stream().anyMatch(measure -> measure.scale() >= 3);
    }

    /** Tells whether the field is read as a number and not as a time. */
    public boolean isNumber() {
        return times.isEmpty() && !(integers.isEmpty() && measures.isEmpty());
    }

    /** Tells whether the field is read as a time in one way, and not as a number. */
    public boolean isTime() {
        return integers.isEmpty()
                && measures.isEmpty()
                && times.stream()
                                .map(time -> time.timeFormat() + " " + time.isWallClock())
                                .distinct()
                                .count()
                        == 1;
    }
}
