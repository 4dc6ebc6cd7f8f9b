package io.cubeforest.cube;

import io.cubeforest.error.Names;
import io.cubeforest.internal.text.YamlValue;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Reads and writes cube files. A mistake is reported with its line and the likely fix. */
public final class CubeFile {
    private static final String KIND = "cube file";
    private static final int SCALE_MAX = 18;
    static final int SIZE_BUDGET_DEFAULT = 50;

    private CubeFile() {}

    /** Reads a file of at most 1 MiB in UTF-8, or in UTF-16 with a byte-order mark. */
    public static Cube read(Path file) {
        return parse(YamlValue.readFile(file, KIND), file.toString());
    }

    /** Parses a cube file's text. Messages call it {@code origin}. */
    public static Cube parse(String yaml, String origin) {
        YamlValue root = YamlValue.parse(yaml, origin, KIND);
        root.allowOnly(
                "name",
                "time_zone",
                "retention",
                "keep_events",
                "source",
                "dimensions",
                "measures",
                "attributes",
                "forest");
        Set<String> columns = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        List<Dimension> dimensions = dimensions(root, columns);
        List<Measure> measures = new ArrayList<>();
        for (YamlValue item : root.items("measures")) {
            claim(columns, item.name(), item);
            measures.add(measure(item, measures.size(), dimensions));
        }
        List<Attribute> attributes = new ArrayList<>();
        for (YamlValue item : root.items("attributes")) {
            if (!root.flag("keep_events")) {
                throw item.error("attributes are stored with the events, so they need 'keep_events: true'");
            }
            claim(columns, item.name(), item);
            attributes.add(AttributeParser.parse(item, attributes.size(), dimensions));
        }
        ZoneId zone = root.find("time_zone").map(CubeFile::zone).orElse(ZoneId.of("UTC"));
        Cube cube = new Cube(
                root.get("name").name(),
                zone,
                root.find("retention").map(days -> retention(days, dimensions)).orElse(OptionalInt.empty()),
                root.flag("keep_events"),
                dimensions,
                measures,
                attributes,
                ForestSpec.full(ForestParser.timeFirst(dimensions)),
                Source.NONE);
        Cube shaped = root.find("forest")
                .map(forest -> cube.withForest(new ForestParser(cube, forest).parse()))
                .orElse(
                        cube.keepsEvents()
                                ? cube.withForest(cube.forest().plannedUnder("size_budget", SIZE_BUDGET_DEFAULT))
                                : cube);
        if (shaped.retentionDays().isPresent() && !shaped.forest().hasWholePath(shaped)) {
            throw root.get("retention").error(ForestSpec.NO_WHOLE_PATH);
        }
        return shaped.withSource(SourceParser.parse(root, shaped));
    }

    /** Returns a cube file that {@link #parse} reads as this cube. */
    public static String format(Cube cube) {
        return String.join("\n", new CubeFormatter(false).model(cube)) + "\n" + format(cube.forest());
    }

    /** Returns the {@code forest} section alone. */
    public static String format(ForestSpec forest) {
        return String.join("\n", CubeFormatter.forest(forest)) + "\n";
    }

    /**
     * Returns the lines, marked {@code -} and {@code +}, in which two cubes differ in what they store. Settings that
     * only say how input is spelled or what may be added up do not count, nor does retention, nor the forest if {@code other} leaves it to the planner.
     */
    public static List<String> differences(Cube stored, Cube other) {
        boolean withForest = !stored.forest().standsInFor(other.forest());
        List<String> before = meaning(stored, withForest);
        List<String> after = meaning(other, withForest);
        List<String> changed = Stream.concat(
                        before.stream().filter(line -> !after.contains(line)).map(line -> "- " + line),
                        after.stream().filter(line -> !before.contains(line)).map(line -> "+ " + line))
                .toList();
        return changed.isEmpty() && !before.equals(after)
                ? List.of("+ the same dimensions, measures, attributes or trees in another order")
                : changed;
    }

    private static List<String> meaning(Cube cube, boolean withForest) {
        List<String> lines = new CubeFormatter(true).model(cube);
        if (withForest) {
            lines.addAll(CubeFormatter.paths(cube.forest()));
        }
        return lines;
    }

    private static List<Dimension> dimensions(YamlValue root, Set<String> columns) {
        List<Dimension> dimensions = new ArrayList<>();
        Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        for (YamlValue item : root.get("dimensions").items()) {
            Dimension dimension = new DimensionParser(item, dimensions.size(), columns.size()).parse();
            claim(names, dimension.name(), item);
            dimension.levels().forEach(level -> claim(columns, level.name(), item));
            dimensions.add(dimension);
        }
        return dimensions;
    }

    private static void claim(Set<String> taken, String name, YamlValue where) {
        if (!taken.add(name)) {
            throw where.error("the name '" + name + "' is used twice; rename one");
        }
    }

    private static Measure measure(YamlValue measure, int index, List<Dimension> dimensions) {
        if (index == Cube.MEASURES_MAX) {
            throw measure.error("a cube has at most " + Cube.MEASURES_MAX + " measures");
        }
        YamlValue options = measure.asMapping();
        options.allowOnly(
                "name", "field", "product", "scale", "aggregates", "rounding", "optional", "additive", "currency");
        if (options.find("field").isPresent() && options.find("product").isPresent()) {
            throw measure.error("a measure has a 'field' or a 'product', not both");
        }
        List<Field> fields = options.find("product")
                .map(product -> product.someItems().stream().map(YamlValue::text))
                .orElseGet(() ->
                        Stream.of(options.find("field").map(YamlValue::text).orElse(measure.name())))
                .map(name -> new Field(name, options.flag("optional")))
                .toList();
        List<String> aggregates = options.items("aggregates").stream()
                .map(item -> item.oneOf(List.of("sum", "min", "max", "count", "avg")))
                .toList();
        boolean rounds = options.find("rounding")
                .map(rounding -> rounding.oneOf(List.of("half_even")))
                .isPresent();
        int scale = options.find("scale")
                .map(given -> (int) given.number(0, SCALE_MAX))
                .orElse(0);
        return new Measure(
                measure.name(),
                index,
                fields,
                scale,
                new Measure.Options(
                        aggregates.contains("min"),
                        aggregates.contains("max"),
                        rounds,
                        options.find("additive").isEmpty() || options.flag("additive"),
                        options.find("currency")
                                .map(name -> currency(name, dimensions))
                                .orElse(null)));
    }

    private static Level currency(YamlValue name, List<Dimension> dimensions) {
        List<Level> levels = dimensions.stream()
                .filter(dimension -> !dimension.isTime())
                .flatMap(dimension -> dimension.levels().stream())
                .toList();
        return levels.stream()
                .filter(level -> level.name().equalsIgnoreCase(name.text()))
                .findFirst()
                .orElseThrow(() ->
                        name.error("'currency' names the level that holds it, and there is none named '%s'; %s"
                                .formatted(
                                        name.text(),
                                        Names.hint(
                                                name.text(),
                                                levels.stream().map(Level::name).toList()))));
    }

    private static OptionalInt retention(YamlValue days, List<Dimension> dimensions) {
        if (!days.text().matches("[1-9]\\d{0,4}d")) {
            throw days.error("'retention' is a number of days, such as 400d, not '" + days.text() + "'");
        }
        if (dimensions.stream().noneMatch(Dimension::isTime)) {
            throw days.error("'retention' needs a dimension with 'type: time'");
        }
        return OptionalInt.of(Integer.parseInt(days.text().replace("d", "")));
    }

    private static ZoneId zone(YamlValue zone) {
        try {
            return ZoneId.of(zone.text());
        } catch (DateTimeException e) {
            List<String> known = Stream.concat(
                            Stream.of("UTC", "Europe/Berlin", "America/New_York"),
                            ZoneId.getAvailableZoneIds().stream().sorted())
                    .distinct()
                    .toList();
            throw zone.error("no time zone is named '%s'; %s".formatted(zone.text(), Names.hint(zone.text(), known)));
        }
    }
}
