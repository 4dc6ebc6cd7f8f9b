package io.cubeforest.internal.derive;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.util.Comparator;
import java.util.List;

/**
 * How a cube can be had from a stored forest without the events.
 *
 * @param levels for each level of the cube, the stored one
 * @param measures for each measure of the cube, the stored one
 * @param source the stored node whose entries fix all those levels
 */
public record Derivation(Cube cube, List<Level> levels, List<Measure> measures, Node source) {
    /** Matches a cube, which may leave levels and measures out, with a stored forest; or says what is lacking. */
    public static Derivation of(Template stored, Cube cube) {
        if (!stored.cube().timeZone().normalized().equals(cube.timeZone().normalized())) {
            throw impossible(
                    "its days are those of the time zone " + stored.cube().timeZone());
        }
        List<Level> levels = cube.levels().stream()
                .map(level -> match(stored.cube(), cube, level))
                .toList();
        List<Measure> measures = cube.measures().stream()
                .map(measure -> match(stored.cube(), measure))
                .toList();
        long needed = Level.determinedMask(levels);
        Node source = stored.nodes().stream()
                .filter(node -> (needed & ~node.determinedMask()) == 0)
                .min(Comparator.comparingInt(node -> Long.bitCount(node.determinedMask())))
                .orElseThrow(() -> impossible("no path of its forest has all the levels together"));
        return new Derivation(cube, levels, measures, source);
    }

    private static Level match(Cube stored, Cube cube, Level level) {
        return stored.levels().stream()
                .filter(old -> old.type() == level.type()
                        && old.unit() == level.unit()
                        && stored.dimensionOf(old).isWallClock()
                                == cube.dimensionOf(level).isWallClock()
                        && folded(List.of(old.field())).equals(folded(List.of(level.field()))))
                .min(Comparator.comparing(old -> !old.name().equalsIgnoreCase(level.name())))
                .orElseThrow(() -> impossible("it has no level like '" + level + "', of the same field and type"));
    }

    private static Measure match(Cube stored, Measure measure) {
        return stored.measures().stream()
                .filter(old ->
                        old.scale() == measure.scale() && folded(old.fields()).equals(folded(measure.fields())))
                .filter(old -> (old.keepsMin() || !measure.keepsMin()) && (old.keepsMax() || !measure.keepsMax()))
                .min(Comparator.comparing(old -> !old.name().equalsIgnoreCase(measure.name())))
                .orElseThrow(() -> impossible(
                        "it has no measure like '" + measure + "', of the same fields, scale and aggregates"));
    }

    private static List<String> folded(List<Field> fields) {
        return fields.stream().map(field -> Field.fold(field.name())).toList();
    }

    private static CubeforestException impossible(String reason) {
        return new CubeforestException(
                CubeforestException.Kind.UNSUPPORTED,
                "this cube cannot be derived from the store: " + reason + "; rebuild from the topic instead");
    }
}
