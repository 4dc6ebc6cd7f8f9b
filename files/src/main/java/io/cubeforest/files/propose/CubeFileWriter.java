package io.cubeforest.files.propose;

import io.cubeforest.cube.Field;
import io.cubeforest.formats.value.EpochUnit;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes {@link ColumnRoles} as a cube file, with comments for the person who will edit it. */
final class CubeFileWriter {
    private static final List<String> TIME_LEVELS = List.of("year", "month", "day");

    private final ColumnRoles roles;
    private final SqlNames columnNames = new SqlNames();
    private final SqlNames dimensionNames = new SqlNames();
    private final Map<ColumnProfile, String> levelNames = new HashMap<>();
    private final List<String> lines = new ArrayList<>();

    private CubeFileWriter(ColumnRoles roles) {
        this.roles = roles;
    }

    /** Returns the file for some rows, which {@code sampled} describes, with these lines for its source. */
    static String write(ColumnRoles roles, String sampled, List<String> source) {
        CubeFileWriter writer = new CubeFileWriter(roles);
        writer.lines.add(Yaml.comment("Proposed from " + sampled + ". Rename, add and remove as you like."));
        writer.lines.add("name: sales  # the table in SQL");
        writer.addZone();
        writer.lines.add("keep_events: true  # every column can be queried");
        writer.lines.add("forest: {auto: true}  # the store fits its roll-ups to the questions that it is asked");
        writer.lines.addAll(source);
        writer.addColumns();
        return String.join("\n", writer.lines) + "\n";
    }

    private void addZone() {
        ZoneId zone = roles.time == null ? null : roles.time.zone();
        if (zone == null) {
            lines.add("# time_zone: Europe/Berlin  # for times that carry a zone; the default is UTC");
        } else {
            lines.add("time_zone: " + Yaml.scalar(zone.getId())
                    + Yaml.note(
                            zone instanceof ZoneOffset
                                    ? "every time has this offset; if your clocks change, name your region, such as Europe/Berlin"
                                    : "the times have the offsets of this region"));
        }
    }

    private void addColumns() {
        lines.add("");
        lines.add(roles.time == null && roles.dimensions.isEmpty() ? "dimensions: []" : "dimensions:");
        addTime();
        roles.dimensions.forEach(this::addDimension);
        lines.add("");
        lines.add(
                roles.measures.isEmpty()
                        ? "measures: []  # no column holds amounts; count(*) needs none"
                        : "measures:  # scale is the number of decimal places");
        if (roles.measures.stream().anyMatch(measure -> measure.currency() != null)) {
            lines.add("  # With 'currency', a query that would add up several currencies is refused.");
        }
        roles.measures.forEach(this::addMeasure);
        SaleTime time = roles.time;
        boolean keepsClock = time != null
                && (time.clock() != null
                        || time.date().hasTimeOfDay
                        || !time.date().isDates());
        if (keepsClock || !roles.attributes.isEmpty()) {
            lines.add("");
            lines.add("attributes:  # in no roll-up, so a query that uses one scans the events");
        }
        if (time != null && keepsClock) {
            String name =
                    columnNames.claim(time.clock() == null ? time.date().words.all() : List.of("sold", "at"));
            lines.add("  - {name: " + Yaml.scalar(name) + ", field: " + timeField(time) + ", type: timestamp}");
        }
        roles.attributes.forEach(this::addAttribute);
        if (!roles.leftOut.isEmpty()) {
            lines.add("");
            lines.add("# Left out:");
            roles.leftOut.stream().distinct().forEach(reason -> lines.add(Yaml.comment("  " + reason)));
        }
    }

    private static String timeField(SaleTime time) {
        return time.clock() == null ? Yaml.scalar(time.date().name) : Yaml.fields(List.of(time.date(), time.clock()));
    }

    private void addTime() {
        if (roles.time == null) {
            lines.add(
                    "  # No column holds times. If one does, add {name: time, type: time, field: ..., levels: [year, month, day]}.");
            return;
        }
        ColumnProfile time = roles.time.date();
        List<String> levels = time.monthsOnly > 0 ? TIME_LEVELS.subList(0, 2) : TIME_LEVELS;
        levels.forEach(level -> columnNames.claim(List.of(level)));
        lines.add("  - name: " + dimensionNames.claim(List.of("time")));
        lines.add("    type: time");
        lines.add("    field: " + timeField(roles.time));
        String format = format(time);
        if (format != null) {
            lines.add("    format: " + format
                    + Yaml.note(
                            time.pattern != null
                                    ? "settles the order of day and month in later files too"
                                    : "judged by the digits"));
        }
        if (roles.time.zone() instanceof ZoneOffset && !roles.profile.isWhole()) {
            lines.add("    wall_clock: true  # a time with another offset still counts on the day that it shows");
        }
        lines.add("    levels: [" + String.join(", ", levels) + "]  # quarter, week and hour are also available");
    }

    private void addDimension(List<List<ColumnProfile>> hierarchies) {
        NameHints finest = HierarchyDetector.finest(hierarchies).words;
        boolean place = hierarchies.get(0).size() > 1 && finest.has(NameHints.PLACE);
        lines.add("  - name: " + Yaml.scalar(dimensionNames.claim(place ? List.of("location") : finest.subject())));
        Set<ColumnProfile> spelledOut = new HashSet<>();
        if (hierarchies.size() == 1) {
            lines.add("    levels:");
            hierarchies.get(0).forEach(column -> addLevel("      - ", column, spelledOut));
            return;
        }
        lines.add("    hierarchies:  # they join at the finest level");
        for (List<ColumnProfile> hierarchy : hierarchies) {
            for (ColumnProfile column : hierarchy) {
                addLevel(column == hierarchy.get(0) ? "      - - " : "        - ", column, spelledOut);
            }
        }
    }

    private void addLevel(String bullet, ColumnProfile column, Set<ColumnProfile> spelledOut) {
        String name = levelNames.computeIfAbsent(column, unnamed -> columnNames.claim(column.words.all()));
        if (!spelledOut.add(column)) {
            lines.add(bullet + Yaml.scalar(name));
            return;
        }
        lines.add(bullet + column(name, column, isInteger(column) ? ", type: integer" : ""));
    }

    private void addMeasure(AmountRoles.Amount measure) {
        List<ColumnProfile> factors = measure.factors();
        ColumnProfile first = factors.get(0);
        String name = columnNames.claim(factors.size() > 1 ? List.of("revenue") : first.words.all());
        MeasureScale scale = MeasureScale.of(factors, roles.profile.isWhole());
        lines.add("  - {name: " + Yaml.scalar(name)
                + (factors.size() == 1 ? field(name, first) : ", product: " + Yaml.fields(factors))
                + (scale.digits() > 0 ? ", scale: " + scale.digits() : "")
                + (scale.rounds() ? ", rounding: half_even" : "")
                + (measure.isAdditive() ? "" : ", additive: false")
                + (measure.currency() == null
                        ? ""
                        : ", currency: " + Yaml.scalar(Objects.requireNonNull(levelNames.get(measure.currency()))))
                + (measure.equals(roles.measures.get(0)) ? ", aggregates: [sum, min, max]" : "")
                + (factors.stream().anyMatch(factor -> factor.isOptional) ? ", optional: true" : "")
                + "}"
                + Yaml.note(
                        !measure.isAdditive()
                                ? measure.notAdditive() + "; ask for avg, min or max"
                                : scale.rounds() ? "some values have more digits, and are rounded" : ""));
    }

    private void addAttribute(ColumnProfile column, String reason) {
        String name = columnNames.claim(column.words.all());
        String type = isInteger(column) ? ", type: integer" : "";
        boolean readable = column.isDates()
                ? roles.strays(column, column.dates) == 0 && column.monthsOnly == 0 && !column.lacksOrder
                : format(column) != null && roles.strays(column, column.numbers) == 0 && column.least > 0;
        if (column.isTime() && readable) {
            String format = format(column);
            type = ", type: timestamp" + (format == null ? "" : ", format: " + format);
        }
        lines.add("  - " + column(name, column, type) + Yaml.note(reason));
    }

    private static @Nullable String format(ColumnProfile time) {
        EpochUnit unit = time.epochUnit();
        if (time.pattern != null || time.digitPattern() != null) {
            return time.pattern != null ? time.pattern : time.digitPattern();
        }
        return unit != null && unit != EpochUnit.SPREADSHEET ? unit.format() : null;
    }

    /** A postal code that is all digits here may have a letter or a leading zero in the next file. */
    private static boolean isInteger(ColumnProfile column) {
        return column.values > 0
                && column.isWhole()
                && (column.digits.writtenScale > 0 || !column.words.has(NameHints.PLACE));
    }

    private static String column(String name, ColumnProfile column, String type) {
        String options =
                field(name, column) + type + (column.isOptional || column.values == 0 ? ", optional: true" : "");
        return options.isEmpty() ? Yaml.scalar(name) : "{name: " + Yaml.scalar(name) + options + "}";
    }

    private static String field(String name, ColumnProfile column) {
        return Field.fold(name).equals(Field.fold(column.name)) ? "" : ", field: " + Yaml.scalar(column.name);
    }
}
