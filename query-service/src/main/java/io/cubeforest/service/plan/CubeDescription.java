package io.cubeforest.service.plan;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.cube.TimeUnit;
import io.cubeforest.query.Column;
import io.cubeforest.query.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a user can ask of a cube. */
public final class CubeDescription {
    private static final List<Column> COLUMNS = Stream.of("name", "kind", "type", "dimension", "parents", "aggregates")
            .map(Column::text)
            .toList();

    private CubeDescription() {}

    /** Returns a row for each level, measure and attribute. */
    public static Result of(Cube cube) {
        List<List<@Nullable Object>> rows = new ArrayList<>();
        for (Level level : cube.levels()) {
            String type = level.type().name().toLowerCase(Locale.ROOT);
            String parents = level.parents().stream().map(Level::name).collect(Collectors.joining(", "));
            rows.add(Arrays.asList(
                    level.name(),
                    "level",
                    level.unit() == null ? type : type + ", as " + level.unit().example() + calendar(level),
                    cube.dimensionOf(level).name(),
                    parents.isEmpty() ? null : parents,
                    "count, count distinct, min, max"));
        }
        for (Measure measure : cube.measures()) {
            rows.add(Arrays.asList(
                    measure.name(),
                    "measure",
                    "decimal, scale " + measure.scale(),
                    null,
                    null,
                    cube.keepsEvents()
                            ? "count, count distinct, sum, avg, min, max"
                            : String.join(", ", aggregates(measure))));
        }
        for (Attribute attribute : cube.attributes()) {
            rows.add(Arrays.asList(
                    attribute.name(),
                    "attribute",
                    attribute.type().name().toLowerCase(Locale.ROOT),
                    null,
                    null,
                    "count, count distinct, min, max"
                            + (attribute.type() == Attribute.Type.INTEGER ? ", sum, avg" : "")));
        }
        return new Result(COLUMNS, rows);
    }

    private static String calendar(Level level) {
        if (level.isFiscal()) {
            return ", of years from %s, named by their %s"
                    .formatted(
                            level.calendar().fiscalYearStart().name().toLowerCase(Locale.ROOT),
                            level.calendar().isNamedByStart() ? "start" : "end");
        }
        return level.isStandardCalendar() ? "" : ", from " + weekStart(level);
    }

    /** Returns the first day of a level's weeks as the cube file spells it, or null if it has no weeks. */
    public static @Nullable String weekStart(Level level) {
        return level.unit() == TimeUnit.WEEK
                ? level.calendar().weekStart().name().toLowerCase(Locale.ROOT)
                : null;
    }

    /** Returns the SQL functions that take a measure. */
    public static List<String> aggregates(Measure measure) {
        List<String> functions =
                new ArrayList<>(measure.isAdditive() ? List.of("count", "sum", "avg") : List.of("count", "avg"));
        if (measure.keepsMin()) {
            functions.add("min");
        }
        if (measure.keepsMax()) {
            functions.add("max");
        }
        return functions;
    }
}
