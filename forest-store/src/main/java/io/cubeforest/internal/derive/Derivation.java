package io.cubeforest.internal.derive;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Field;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.cube.Source;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.segment.RetentionCutoff;
import io.cubeforest.internal.values.TimeSpans;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a cube can be had from a store alone. A new optional field has no origin, and is null in the past.
 *
 * @param levels the origin of each level of the cube
 * @param measures for each measure of the cube, the stored one, or null
 * @param attributes the origin of each attribute of the cube
 * @param source the stored node whose entries fix all those levels, or null to read the events
 */
public record Derivation(
        Cube cube,
        List<Origin> levels,
        List<@Nullable Measure> measures,
        List<Origin> attributes,
        @Nullable Node source) {
    /** The stored level or attribute that fixes a value. At most one is given. */
    record Origin(@Nullable Level level, @Nullable Attribute attribute) {
        static final Origin NONE = new Origin(null, null);
    }

    /** Matches a cube with a stored forest, or says what is lacking. */
    public static Derivation of(Template template, Cube cube) {
        Cube stored = template.cube();
        if (!stored.timeZone().normalized().equals(cube.timeZone().normalized())) {
            throw impossible("its days are those of the time zone " + stored.timeZone());
        }
        if (cube.keepsEvents() && !stored.keepsEvents()) {
            throw impossible("it has not kept its events");
        }
        if (!folded(stored.source()).equals(folded(cube.source()))) {
            throw impossible("it has not kept the key " + cube.source().key());
        }
        if (!shaping(stored, cube).equals(shaping(cube, stored))) {
            throw impossible("its events were made of the records under another 'source'");
        }
        if (stored.takesChanges() && !cube.takesChanges()) {
            throw impossible("it takes changes, and this cube does not");
        }
        List<Origin> levels =
                cube.levels().stream().map(level -> match(stored, cube, level)).toList();
        List<Origin> attributes = cube.attributes().stream()
                .map(attribute -> match(stored, attribute))
                .toList();
        List<@Nullable Measure> measures = new ArrayList<>();
        cube.measures().forEach(measure -> measures.add(match(stored, measure)));
        if (stored.keepsEvents()) {
            return new Derivation(cube, levels, measures, attributes, null);
        }
        long needed = Level.determinedMask(levels.stream()
                        .map(Origin::level)
                        .filter(Objects::nonNull)
                        .toList())
                | expiryMask(stored);
        Node source = template.nodes().stream()
                .filter(node -> (needed & ~node.determinedMask()) == 0)
                .min(Comparator.comparingInt(node -> Long.bitCount(node.determinedMask())))
                .orElseThrow(() -> impossible("no path of its forest has all the levels together"));
        return new Derivation(cube, levels, measures, attributes, source);
    }

    /** Returns the way to read a forest's own rows. */
    public static Derivation same(Template template) {
        Cube cube = template.cube();
        return new Derivation(
                cube,
                cube.levels().stream().map(level -> new Origin(level, null)).toList(),
                new ArrayList<>(cube.measures()),
                cube.attributes().stream()
                        .map(attribute -> new Origin(null, attribute))
                        .toList(),
                of(template, cube).source());
    }

    /** Only the finest level of time tells what has expired. */
    private static long expiryMask(Cube stored) {
        return stored.retentionDays().isPresent()
                ? RetentionCutoff.dimensionOf(stored).finest().determinedMask()
                : 0;
    }

    private static Origin match(Cube stored, Cube cube, Level level) {
        if (isNew(stored, level.field())) {
            return Origin.NONE;
        }
        boolean wallClock = cube.dimensionOf(level).isWallClock();
        return stored.levels().stream()
                .filter(old -> isSame(old.field(), level.field())
                        && stored.dimensionOf(old).isWallClock() == wallClock
                        && (level.unit() == null
                                ? old.unit() == null && old.type() == level.type()
                                : old.unit() != null && TimeSpans.of(old).liesWithin(TimeSpans.of(level))))
                .min(Comparator.<Level, Boolean>comparing(old -> old.unit() != level.unit())
                        .thenComparing(old -> !old.name().equalsIgnoreCase(level.name())))
                .map(old -> new Origin(old, null))
                .or(() -> attributeLike(stored, level.field(), typeOf(level), wallClock))
                .orElseThrow(() -> impossible(
                        "it has no level like '" + level + "', nor an attribute, of the same field and type"));
    }

    private static Origin match(Cube stored, Attribute attribute) {
        if (isNew(stored, attribute.field())) {
            return Origin.NONE;
        }
        return attributeLike(stored, attribute.field(), attribute.type(), attribute.isWallClock())
                .or(() -> stored.levels().stream()
                        .filter(old -> old.unit() == null
                                && isSame(old.field(), attribute.field())
                                && typeOf(old) == attribute.type())
                        .findFirst()
                        .map(old -> new Origin(old, null)))
                .orElseThrow(() -> impossible(
                        "it has no attribute like '" + attribute + "', nor a level, of the same field and type"));
    }

    private static Optional<Origin> attributeLike(Cube stored, Field field, Attribute.Type type, boolean wallClock) {
        return stored.attributes().stream()
                .filter(old -> isSame(old.field(), field) && old.type() == type && old.isWallClock() == wallClock)
                .findFirst()
                .map(old -> new Origin(null, old));
    }

    private static Attribute.Type typeOf(Level level) {
        return level.unit() != null
                ? Attribute.Type.TIMESTAMP
                : level.type() == Level.Type.TEXT ? Attribute.Type.TEXT : Attribute.Type.INTEGER;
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
        return field.optional() && !fieldsRead(stored).contains(Field.fold(field.name()));
    }

    private static List<String> fieldsRead(Cube cube) {
        return folded(Stream.of(
                        cube.levels().stream().map(Level::field),
                        cube.measures().stream().flatMap(measure -> measure.fields().stream()),
                        cube.attributes().stream().map(Attribute::field))
                .flatMap(fields -> fields)
                .toList());
    }

    /** Returns what decides which events a cube has, and their values in the fields that another cube reads too. */
    private static List<Object> shaping(Cube cube, Cube other) {
        Source source = cube.source();
        List<String> shared =
                fieldsRead(cube).stream().filter(fieldsRead(other)::contains).toList();
        Function<List<String>, Set<String>> all =
                names -> names.stream().map(Field::fold).collect(Collectors.toSet());
        Function<List<String>, Set<String>> ofShared =
                names -> all.apply(names).stream().filter(shared::contains).collect(Collectors.toSet());
        return List.of(
                source.each().map(Field::fold),
                source.where(),
                all.apply(source.group()),
                all.apply(source.unique()),
                ofShared.apply(source.once()),
                ofShared.apply(source.fill()));
    }

    /** Tells whether some column is null in the past, where a replay of the topic might find values. */
    public boolean addsNulls() {
        return levels.contains(Origin.NONE) || attributes.contains(Origin.NONE) || measures.contains(null);
    }

    private static boolean isSame(Field one, Field other) {
        return Field.fold(one.name()).equals(Field.fold(other.name()));
    }

    private static List<String> folded(Source source) {
        return source.key().stream().map(Field::fold).toList();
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
