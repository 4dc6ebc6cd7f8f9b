package io.cubeforest.files.propose;

import io.cubeforest.cube.Field;
import io.cubeforest.formats.value.EpochUnit;
import io.cubeforest.internal.text.Escapes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes an {@link ColumnRoles} as a cube file, with comments for the person who will edit it. */
final class CubeFileWriter {
    private static final List<String> TIME_LEVELS = List.of("year", "month", "day");

    private static final Pattern PLAIN =
            Pattern.compile("(?!(?i:null|true|false|yes|no|on|off)$)\\p{L}[\\p{L}\\p{N}_ ()./-]*+(?<! )");

    private final ColumnRoles outline;
    private final SqlNames columnNames = new SqlNames();
    private final SqlNames dimensionNames = new SqlNames();
    private final Map<ColumnProfile, String> levelNames = new LinkedHashMap<>();
    private final List<String> lines = new ArrayList<>();

    CubeFileWriter(ColumnRoles outline, String source) {
        this.outline = outline;
        lines.add("# Proposed from " + comment(source) + ". Rename, add and remove as you like.");
        lines.add("name: sales  # the table in SQL");
        lines.add("# time_zone: Europe/Berlin  # for times that carry a zone; the default is UTC");
        lines.add("");
        lines.add(outline.time == null && outline.dimensions.isEmpty() ? "dimensions: []" : "dimensions:");
        addTime();
        outline.dimensions.forEach(this::addDimension);
        lines.add("");
        lines.add(
                outline.measures.isEmpty()
                        ? "measures: []  # no column holds amounts; count(*) needs none"
                        : "measures:  # scale is the number of decimal places");
        outline.measures.forEach(this::addMeasure);
    }

    /** Returns the name of each level that is not a time. */
    Map<ColumnProfile, String> levelNames() {
        return levelNames;
    }

    /** Returns the whole file, with these lines about the forest. */
    String with(List<String> forest) {
        List<String> all = new ArrayList<>(lines);
        all.add("");
        all.addAll(forest);
        if (!outline.leftOut.isEmpty()) {
            all.add("");
            all.add("# Left out:");
            outline.leftOut.forEach((column, reason) -> all.add("#   " + comment(column.name + " " + reason)));
        }
        return String.join("\n", all) + "\n";
    }

    private void addTime() {
        ColumnProfile time = outline.time;
        if (time == null) {
            lines.add(
                    "  # No column holds times. If one does, add {name: time, type: time, field: ..., levels: [year, month, day]}.");
            return;
        }
        List<String> levels = time.monthsOnly > 0 ? TIME_LEVELS.subList(0, 2) : TIME_LEVELS;
        levels.forEach(level -> columnNames.claim(List.of(level)));
        lines.add("  - name: " + dimensionNames.claim(List.of("time")));
        lines.add("    type: time");
        lines.add("    field: " + scalar(time.name));
        EpochUnit unit = time.epochUnit();
        if (time.pattern != null) {
            lines.add("    format: " + time.pattern + "  # settles the order of day and month in later files too");
        } else if (time.digitPattern() != null) {
            lines.add("    format: " + time.digitPattern() + "  # judged by the digits");
        } else if (unit != null && unit != EpochUnit.SPREADSHEET) {
            lines.add("    format: " + unit.format() + "  # judged by the size of the numbers");
        }
        lines.add("    levels: [" + String.join(", ", levels) + "]  # quarter, week and hour are also available");
    }

    private void addDimension(List<List<ColumnProfile>> hierarchies) {
        NameHints finest = HierarchyDetector.finest(hierarchies).words;
        boolean place = hierarchies.get(0).size() > 1 && finest.has(NameHints.PLACE);
        lines.add("  - name: " + scalar(dimensionNames.claim(place ? List.of("location") : finest.subject())));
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
            lines.add(bullet + scalar(name));
            return;
        }
        // A postal code that is all digits here may have a letter or a leading zero in the next file.
        boolean integer = column.isWhole() && (column.digits.writtenScale > 0 || !column.words.has(NameHints.PLACE));
        String options = field(name, column) + (integer ? ", type: integer" : "");
        lines.add(bullet + (options.isEmpty() ? scalar(name) : "{name: " + scalar(name) + options + "}"));
    }

    private void addMeasure(List<ColumnProfile> factors) {
        ColumnProfile first = factors.get(0);
        String name = columnNames.claim(factors.size() > 1 ? List.of("revenue") : first.words.all());
        MeasureScale scale = MeasureScale.of(factors);
        boolean price = factors.size() == 1 && first.words.has(NameHints.PRICE) && !first.words.has(NameHints.TOTAL);
        String source = factors.size() == 1
                ? field(name, first)
                : factors.stream()
                        .map(factor -> scalar(factor.name))
                        .collect(Collectors.joining(", ", ", product: [", "]"));
        lines.add("  - {name: " + scalar(name) + source
                + (scale.digits() > 0 ? ", scale: " + scale.digits() : "")
                + (scale.rounds() ? ", rounding: half_even" : "")
                + (price || factors.equals(outline.measures.get(0)) ? ", aggregates: [sum, min, max]" : "")
                + "}"
                + (scale.rounds()
                        ? "  # some values have more digits, and are rounded"
                        : price ? "  # ask for avg, min or max" : ""));
    }

    static String scalar(String text) {
        return PLAIN.matcher(text).matches() ? text : Escapes.quoted(text, CubeFileWriter::needsEscape);
    }

    private static String comment(String text) {
        return Escapes.escape(text, CubeFileWriter::needsEscape);
    }

    private static boolean needsEscape(int c) {
        return Escapes.isUnprintable(c) || c == 0xfeff || c >= 0xfffe;
    }

    private static String field(String name, ColumnProfile column) {
        return Field.fold(name).equals(Field.fold(column.name)) ? "" : ", field: " + scalar(column.name);
    }
}
