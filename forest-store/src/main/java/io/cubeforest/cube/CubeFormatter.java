package io.cubeforest.cube;

import io.cubeforest.internal.text.Escapes;
import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a cube in one canonical way, with a line for each dimension, measure and forest setting. */
final class CubeFormatter {
    private final boolean meaningOnly;

    /** With {@code meaningOnly}, settings that say how values are spelled in the input are left out. */
    CubeFormatter(boolean meaningOnly) {
        this.meaningOnly = meaningOnly;
    }

    List<String> model(Cube cube) {
        List<String> lines = new ArrayList<>();
        lines.add("name: " + quote(cube.name()));
        lines.add("time_zone: "
                + quote((meaningOnly ? cube.timeZone().normalized() : cube.timeZone())
                        .getId()
                        .replaceFirst("^Z$", "UTC")));
        if (!meaningOnly) {
            cube.retentionDays().ifPresent(days -> lines.add("retention: " + days + "d"));
        }
        if (cube.keepsEvents()) {
            lines.add("keep_events: true");
        }
        lines.addAll(source(cube.source()));
        lines.add(cube.dimensions().isEmpty() ? "dimensions: []" : "dimensions:");
        cube.dimensions().forEach(dimension -> lines.add("  - " + dimension(dimension, cube.source())));
        lines.add(cube.measures().isEmpty() ? "measures: []" : "measures:");
        cube.measures().forEach(measure -> lines.add("  - " + measure(measure)));
        if (!cube.attributes().isEmpty()) {
            lines.add("attributes:");
            cube.attributes().forEach(attribute -> lines.add("  - " + attribute(attribute, cube.source())));
        }
        return lines;
    }

    static List<String> forest(ForestSpec forest) {
        List<String> lines = paths(forest);
        if (forest.isAuto()) {
            lines.add("  auto: true");
        }
        forest.replacedDigest().ifPresent(digest -> lines.add("  chosen_for: " + quote(digest)));
        return lines;
    }

    /** Returns the section without what it says of tuning. */
    static List<String> paths(ForestSpec forest) {
        List<String> lines = new ArrayList<>(List.of("forest:"));
        forest.sizeBudget().ifPresent(entries -> lines.add("  size_budget: " + entries));
        forest.leafEvents().ifPresent(events -> lines.add("  leaf_events: " + events));
        if (lines.size() > 1) {
            return lines;
        }
        if (!forest.trees().isEmpty()) {
            lines.add("  trees:");
            forest.trees().forEach(path -> lines.add("    - " + quote(path(path))));
            return lines;
        }
        lines.add("  order: " + list(forest.order(), dimension -> quote(dimension.name())));
        List<String> pruned = Stream.concat(
                        forest.prunedLevels().stream().map(Level::name).sorted(),
                        forest.prunedNodes().stream().map(CubeFormatter::node).sorted())
                .toList();
        if (!pruned.isEmpty()) {
            lines.add("  prune: " + list(pruned, CubeFormatter::quote));
        }
        if (!forest.keptNodes().isEmpty()) {
            lines.add("  keep: "
                    + list(
                            forest.keptNodes().stream()
                                    .map(CubeFormatter::node)
                                    .sorted()
                                    .toList(),
                            CubeFormatter::quote));
        }
        forest.maxSearchCost().ifPresent(cost -> lines.add("  max_search_cost: " + cost));
        return lines;
    }

    static String path(List<List<Level>> path) {
        return path.stream().map(node -> join(node, "+")).collect(Collectors.joining("/"));
    }

    private static String node(List<Level> node) {
        return (node.size() == 1 ? "/" : "") + join(node, "/");
    }

    private static String join(List<Level> levels, String separator) {
        return levels.stream().map(Level::name).collect(Collectors.joining(separator));
    }

    private List<String> source(Source source) {
        List<String> settings = new ArrayList<>();
        source.each().ifPresent(list -> settings.add("each: " + fieldName(list)));
        source.where().ifPresent(condition -> settings.add("where: " + inQuotes(condition)));
        if (!source.nulls().isEmpty() && !meaningOnly) {
            settings.add("nulls: " + list(source.nulls(), CubeFormatter::inQuotes));
        }
        if (!source.once().isEmpty()) {
            settings.add("once: " + list(source.once(), this::fieldName));
        }
        if (source.changes()) {
            settings.add("changes: true");
        }
        if (!source.key().isEmpty()) {
            settings.add("key: " + list(source.key(), this::fieldName));
        }
        if (!source.group().isEmpty()) {
            settings.add("group: " + list(source.group(), this::fieldName));
        }
        if (!source.fill().isEmpty()) {
            settings.add("fill: " + list(source.fill(), this::fieldName));
        }
        if (!source.unique().isEmpty() && !meaningOnly) {
            settings.add("unique: " + list(source.unique(), this::fieldName));
        }
        return settings.isEmpty() ? List.of() : List.of("source: {" + String.join(", ", settings) + "}");
    }

    private String dimension(Dimension dimension, Source source) {
        StringBuilder text = new StringBuilder("{name: ").append(quote(dimension.name()));
        if (dimension.isTime()) {
            text.append(", type: time, field: ")
                    .append(timeField(dimension.finest().field(), source));
        }
        text.append(timeOptions(dimension.timeFormat(), dimension.isWallClock()))
                .append(calendar(dimension));
        Set<Level> spelledOut = new HashSet<>();
        Function<List<Level>, String> chain =
                levels -> list(levels, level -> spelledOut.add(level) ? level(level) : quote(level.name()));
        List<List<Level>> chains = dimension.hierarchies();
        text.append(
                chains.size() == 1
                        ? ", levels: " + chain.apply(chains.get(0))
                        : ", hierarchies: " + list(chains, chain));
        return text.append('}').toString();
    }

    private static String calendar(Dimension dimension) {
        BusinessCalendar calendar = dimension.finest().calendar();
        return (calendar.weekStart() == DayOfWeek.MONDAY
                        ? ""
                        : ", week_start: " + calendar.weekStart().name().toLowerCase(Locale.ROOT))
                + (dimension.levels().stream().anyMatch(Level::isFiscal)
                        ? ", fiscal_year_start: " + calendar.fiscalYearStart().getValue()
                        : "")
                + (calendar.isNamedByStart() ? ", fiscal_year_named_by: start" : "");
    }

    private String level(Level level) {
        String unit = level.unitName();
        String options;
        if (unit != null) {
            options = unit.equals(level.name()) ? "" : ", unit: " + unit;
        } else {
            options = field(level.name(), level.field())
                    + (level.type() == Level.Type.INTEGER ? ", type: integer" : "")
                    + optional(level.field());
        }
        return options.isEmpty() ? quote(level.name()) : "{name: " + quote(level.name()) + options + "}";
    }

    private String measure(Measure measure) {
        List<Field> fields = measure.fields();
        String extremes = (measure.keepsMin() ? ", min" : "") + (measure.keepsMax() ? ", max" : "");
        return "{name: " + quote(measure.name())
                + (fields.size() == 1
                        ? field(measure.name(), fields.get(0))
                        : ", product: " + list(fields, this::fieldName))
                + (measure.scale() == 0 ? "" : ", scale: " + measure.scale())
                + (extremes.isEmpty() ? "" : ", aggregates: [sum" + extremes + "]")
                + (measure.roundsHalfEven() && !meaningOnly ? ", rounding: half_even" : "")
                + (measure.isAdditive() || meaningOnly ? "" : ", additive: false")
                + measure.currency()
                        .filter(level -> !meaningOnly)
                        .map(level -> ", currency: " + quote(level.name()))
                        .orElse("")
                + optional(fields.get(0))
                + "}";
    }

    private String attribute(Attribute attribute, Source source) {
        StringBuilder text = new StringBuilder("{name: " + quote(attribute.name()))
                .append(
                        attribute.type() == Attribute.Type.TIMESTAMP
                                        && !source.partsOf(attribute.field()).isEmpty()
                                ? ", field: " + timeField(attribute.field(), source)
                                : field(attribute.name(), attribute.field()))
                .append(", type: ")
                .append(attribute.type().name().toLowerCase(Locale.ROOT));
        if (attribute.timeDimensions().isEmpty()) {
            text.append(timeOptions(attribute.timeFormat(), attribute.isWallClock()));
        }
        return text + optional(attribute.field()) + "}";
    }

    private String timeOptions(@Nullable String format, boolean wallClock) {
        return (format == null || meaningOnly ? "" : ", format: " + quote(format))
                + (wallClock ? ", wall_clock: true" : "");
    }

    private String field(String owner, Field field) {
        return Field.fold(owner).equals(Field.fold(field.name())) ? "" : ", field: " + fieldName(field);
    }

    private String timeField(Field time, Source source) {
        List<String> parts = source.partsOf(time);
        return parts.isEmpty() ? fieldName(time) : list(parts, this::fieldName);
    }

    private String fieldName(Field field) {
        return fieldName(field.name());
    }

    private String fieldName(String name) {
        // Bare, YAML's word for no value would be refused where a name is needed.
        String shown = meaningOnly ? Field.fold(name) : name;
        return shown.equals("null") ? inQuotes(shown) : quote(shown);
    }

    private String optional(Field field) {
        return field.optional() && !meaningOnly ? ", optional: true" : "";
    }

    private static <T> String list(List<T> items, Function<T, String> format) {
        return items.stream().map(format).collect(Collectors.joining(", ", "[", "]"));
    }

    private static String quote(String text) {
        return text.matches("[\\p{L}_/][\\p{L}\\d_/+.-]*") ? text : inQuotes(text);
    }

    private static String inQuotes(String text) {
        return Escapes.quoted(text, c -> Character.isISOControl(c) || c == 0x2028 || c == 0x2029 || c >= 0xfeff);
    }
}
