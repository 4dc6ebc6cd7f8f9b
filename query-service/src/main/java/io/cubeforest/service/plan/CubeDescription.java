package io.cubeforest.service.plan;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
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
                    level.unit() == null ? type : type + ", as " + level.unit().example(),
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

    /** Returns the SQL functions that take a measure. */
    public static List<String> aggregates(Measure measure) {
        List<String> functions = new ArrayList<>(List.of("count", "sum", "avg"));
        if (measure.keepsMin()) {
            functions.add("min");
        }
        if (measure.keepsMax()) {
            functions.add("max");
        }
        return functions;
    }
}
