package io.cubeforest.internal.derive;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a cube can be had from a store alone.
 *
 * @param levels for each level of the cube, the stored one that fixes it; null if it is new, and so null in the past
 * @param measures for each measure of the cube, the stored one; null likewise
 * @param source the stored node whose entries fix all those levels, or null to read the events
 */
public record Derivation(
        Cube cube,
        List<@Nullable Level> levels,
        List<@Nullable Measure> measures,
        @Nullable Node source) {
    /** Matches a cube with a stored forest, or says what is lacking. */
    public static Derivation of(Template template, Cube cube) {
        Cube stored = template.cube();
        if (!stored.timeZone().normalized().equals(cube.timeZone().normalized())) {
            throw impossible("its days are those of the time zone " + stored.timeZone());
        }
        if (cube.keepsEvents() && !stored.keepsEvents()) {
            throw impossible("it has not kept its events");
        }
        List<@Nullable Level> levels = new ArrayList<>();
        cube.levels().forEach(level -> levels.add(match(stored, cube, level)));
        List<@Nullable Measure> measures = new ArrayList<>();
        cube.measures().forEach(measure -> measures.add(match(stored, measure)));
        if (stored.keepsEvents()) {
            return new Derivation(cube, levels, measures, null);
        }
        long needed =
                Level.determinedMask(levels.stream().filter(Objects::nonNull).toList());
        Node source = template.nodes().stream()
                .filter(node -> (needed & ~node.determinedMask()) == 0)
                .min(Comparator.comparingInt(node -> Long.bitCount(node.determinedMask())))
                .orElseThrow(() -> impossible("no path of its forest has all the levels together"));
        return new Derivation(cube, levels, measures, source);
    }

    private static @Nullable Level match(Cube stored, Cube cube, Level level) {
        if (isNew(stored, level.field())) {
            return null;
        }
        return stored.levels().stream()
                .filter(old -> folded(List.of(old.field())).equals(folded(List.of(level.field())))
                        && stored.dimensionOf(old).isWallClock()
                                == cube.dimensionOf(level).isWallClock()
                        && (level.unit() == null
                                ? old.unit() == null && old.type() == level.type()
                                : liesWithin(old.unit(), level.unit())))
                .min(Comparator.<Level, Boolean>comparing(old -> old.unit() != level.unit())
                        .thenComparing(old -> !old.name().equalsIgnoreCase(level.name())))
                .orElseThrow(() -> impossible("it has no level like '" + level + "', of the same field and type"));
    }

    /** Tells whether each period of one unit lies in a single period of another. A week may straddle any but itself. */
    private static boolean liesWithin(@Nullable TimeUnit fine, TimeUnit coarse) {
        return fine != null && (fine == coarse || (fine.compareTo(coarse) > 0 && fine != TimeUnit.WEEK));
    }

    private static @Nullable Measure match(Cube stored, Measure measure) {
        if (measure.fields().stream().anyMatch(field -> isNew(stored, field))) {
            return null;
        }
        return stored.measures().stream()
                .filter(old ->
                        old.scale() == measure.scale() && folded(old.fields()).equals(folded(measure.fields())))
                .filter(old -> stored.keepsEvents()
                        || ((old.keepsMin() || !measure.keepsMin()) && (old.keepsMax() || !measure.keepsMax())))
                .min(Comparator.comparing(old -> !old.name().equalsIgnoreCase(measure.name())))
                .orElseThrow(() -> impossible(
                        "it has no measure like '" + measure + "', of the same fields, scale and aggregates"));
    }

    /** A field that the store reads in another way had values in the past, which must not turn into nulls. */
    private static boolean isNew(Cube stored, Field field) {
        List<Field> read = Stream.concat(
                        stored.levels().stream().map(Level::field),
                        stored.measures().stream().flatMap(measure -> measure.fields().stream()))
                .toList();
        return field.optional() && !folded(read).contains(Field.fold(field.name()));
    }

    /** Tells whether some level or measure is null in the past, where a replay of the topic might find values. */
    public boolean addsNulls() {
        return levels.contains(null) || measures.contains(null);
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
