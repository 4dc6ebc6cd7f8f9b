package io.cubeforest.files;

import io.cubeforest.cube.Field;
import io.cubeforest.files.detect.DecimalMarkDetector;
import io.cubeforest.files.table.Table;
import io.cubeforest.formats.event.Fields;
import io.cubeforest.formats.value.DecimalMark;
import io.cubeforest.formats.value.WrittenDate;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What all of a file's columns show, whether or not the cube reads them. Each question takes a pass of its own. */
public final class OtherColumns {
    private static final int COLUMNS_MAX = 1000;
    private static final int ROWS_SEARCHED_FOR_CLOCKS = 100;
    private static final Pattern CLOCK = Pattern.compile("(?<![\\d:])([01]?\\d|2[0-3]):[0-5]\\d(?!\\d)");

    private interface CellVisitor {
        void visit(String column, String text, long line);
    }

    private final Table table;
    private @Nullable Set<DecimalMark> marks;

    public OtherColumns(Table table) {
        this.table = table;
    }

    /** Returns the decimal marks that columns of numbers prove. */
    public Set<DecimalMark> marks() {
        if (marks == null) {
            Map<String, DecimalMarkDetector> evidence = new HashMap<>();
            Map<String, Long> numbersOverOthers = new HashMap<>();
            forEachText(Long.MAX_VALUE, (column, text, line) -> {
                // One "1.5" among names is no evidence, and neither is the month 03.2024.
                boolean isNumber = evidence.computeIfAbsent(column, unused -> new DecimalMarkDetector())
                                        .add(line, text)
                                != null
                        && WrittenDate.of(text) == null;
                numbersOverOthers.merge(column, isNumber ? 1L : -4L, Long::sum);
            });
            marks = evidence.entrySet().stream()
                    .filter(column -> numbersOverOthers.getOrDefault(column.getKey(), 0L) > 0)
                    .map(column -> column.getValue().provenMark())
                    .filter(Objects::nonNull)
                    .collect(Collectors.toSet());
        }
        return marks;
    }

    /** Returns a column that has a time of day in one of the first rows. */
    Optional<String> withTimeOfDay() {
        List<String> found = new ArrayList<>();
        forEachText(ROWS_SEARCHED_FOR_CLOCKS, (column, text, line) -> {
            if (CLOCK.matcher(text).find()) {
                found.add(column);
            }
        });
        return found.stream().findFirst();
    }

    private void forEachText(long rowsMax, CellVisitor visitor) {
        try {
            List<String> names = table.columns().stream().limit(COLUMNS_MAX).toList();
            List<String> folded = names.stream().map(Field::fold).toList();
            Fields fields = Fields.of(names.stream()
                    .filter(name -> !name.isEmpty() && Collections.frequency(folded, Field.fold(name)) == 1)
                    .map(name -> new Field(name, true))
                    .toList());
            table.scan(fields, rowsMax, bytes -> {}, (ordinal, row, values) -> {
                for (int column = 0; column < values.length; column++) {
                    if (values[column] instanceof String text) {
                        visitor.visit(fields.get(column).name(), text, row.line());
                    }
                }
            });
        } catch (IOException e) {
            throw table.content().file().failure(e);
        }
    }
}
