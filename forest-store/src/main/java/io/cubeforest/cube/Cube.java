package io.cubeforest.cube;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.Names;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The dimensions and measures of a stream of events, and the forest that indexes them. Made by {@link CubeFile}. */
public final class Cube {
    /** The most levels in a cube, over all its dimensions. */
    public static final int LEVELS_MAX = 64;

    /** The most measures in a cube. */
    public static final int MEASURES_MAX = 128;

    /** The most attributes in a cube. */
    public static final int ATTRIBUTES_MAX = 128;

    private final String name;
    private final ZoneId timeZone;
    private final OptionalInt retentionDays;
    private final boolean keepsEvents;
    private final List<Dimension> dimensions;
    private final List<Level> levels;
    private final List<Measure> measures;
    private final List<Attribute> attributes;
    private final ForestSpec forest;
    private final Source source;

    /** Each column by its name as it is spelled, which is how nearly all queries have it. */
    private final Map<String, Object> columnsByName = new LinkedHashMap<>();

    Cube(
            String name,
            ZoneId timeZone,
            OptionalInt retentionDays,
            boolean keepsEvents,
            List<Dimension> dimensions,
            List<Measure> measures,
            List<Attribute> attributes,
            ForestSpec forest,
            Source source) {
        this.source = source;
        this.retentionDays = retentionDays;
        this.keepsEvents = keepsEvents;
        this.name = name;
        this.timeZone = timeZone;
        this.dimensions = List.copyOf(dimensions);
        this.levels = dimensions.stream().flatMap(d -> d.levels().stream()).toList();
        this.measures = List.copyOf(measures);
        this.attributes = List.copyOf(attributes);
        this.forest = forest;
        Stream.of(levels, measures, attributes)
                .flatMap(List::stream)
                .forEach(column -> columnsByName.put(column.toString().intern(), column));
    }

    /** Returns the name of the table in SQL. */
    public String name() {
        return name;
    }

    /** Returns the zone in which instants are placed. */
    public ZoneId timeZone() {
        return timeZone;
    }

    /** Returns how many days before today the first time dimension is kept for, if old days are dropped. */
    public OptionalInt retentionDays() {
        return retentionDays;
    }

    /** Tells whether the store holds each event beside the forest, so that any roll-up can be had by a scan. */
    public boolean keepsEvents() {
        return keepsEvents;
    }

    /** Tells whether events can be updated and deleted, as they can with {@code source.key} or {@code source.changes}. */
    public boolean takesChanges() {
        return source.takesChanges();
    }

    public List<Dimension> dimensions() {
        return dimensions;
    }

    public List<Level> levels() {
        return levels;
    }

    public List<Measure> measures() {
        return measures;
    }

    /** Returns the columns that only the events have. There are none unless it {@link #keepsEvents}. */
    public List<Attribute> attributes() {
        return attributes;
    }

    public ForestSpec forest() {
        return forest;
    }

    /** Returns this cube, with the same level and measure objects, under another forest. */
    public Cube withForest(ForestSpec other) {
        return new Cube(name, timeZone, retentionDays, keepsEvents, dimensions, measures, attributes, other, source);
    }

    /** Returns how the input's records become events. */
    public Source source() {
        return source;
    }

    Cube withSource(Source other) {
        return new Cube(name, timeZone, retentionDays, keepsEvents, dimensions, measures, attributes, forest, other);
    }

    public Dimension dimensionOf(Level level) {
        return dimensions.get(level.dimensionIndex());
    }

    /** Finds a level by name, ignoring case. */
    public Optional<Level> findLevel(String levelName) {
        return column(levelName) instanceof Level level ? Optional.of(level) : Optional.empty();
    }

    /** Finds a measure by name, ignoring case. */
    public Optional<Measure> findMeasure(String measureName) {
        return column(measureName) instanceof Measure measure ? Optional.of(measure) : Optional.empty();
    }

    /** Finds an attribute by name, ignoring case. */
    public Optional<Attribute> findAttribute(String attributeName) {
        return column(attributeName) instanceof Attribute attribute ? Optional.of(attribute) : Optional.empty();
    }

    private @Nullable Object column(String columnName) {
        Object spelled = columnsByName.get(columnName);
        if (spelled != null) {
            return spelled;
        }
        for (Map.Entry<String, Object> column : columnsByName.entrySet()) {
            if (column.getKey().equalsIgnoreCase(columnName)) {
                return column.getValue();
            }
        }
        return null;
    }

    /** Returns the names of the levels, the measures and the attributes, in that order: the columns of an event. */
    public List<String> columns() {
        return Stream.of(levels, measures, attributes)
                .flatMap(List::stream)
                .map(Object::toString)
                .toList();
    }

    /** Returns the attribute of this name, or fails with the nearest one. */
    public Attribute attribute(String attributeName) {
        return findAttribute(attributeName).orElseThrow(() -> unknown("attribute", attributeName, attributes));
    }

    /** Returns the level of this name, or fails with the nearest one. */
    public Level level(String levelName) {
        return findLevel(levelName).orElseThrow(() -> unknown("level", levelName, levels));
    }

    /** Returns the measure of this name, or fails with the nearest one. */
    public Measure measure(String measureName) {
        return findMeasure(measureName).orElseThrow(() -> unknown("measure", measureName, measures));
    }

    static CubeforestException unknown(String kind, String given, List<?> valid) {
        return CubeforestException.invalid("no %s named '%s'; %s"
                .formatted(
                        kind,
                        given,
                        Names.hint(given, valid.stream().map(Object::toString).toList())));
    }
}
