package io.cubeforest.cli.demo;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Measure;
import io.cubeforest.sql.SqlQuoting;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Statements that show what a cube can answer, whatever its levels and measures are. */
final class SampleQueries {
    private final Cube cube;
    private final Optional<Measure> measure;

    SampleQueries(Cube cube) {
        this.cube = cube;
        // Money, where a cube has some, is what has decimals; and a product is a price times a quantity.
        this.measure = cube.measures().stream()
                .filter(m -> m.fields().size() > 1)
                .findFirst()
                .or(() -> cube.measures().stream().filter(m -> m.scale() > 0).findFirst())
                .or(() -> cube.measures().stream().findFirst());
    }

    /** Returns the statement whose answer is shown as it changes. */
    String watched() {
        return cube.dimensions().stream()
                .filter(dimension -> !dimension.isTime())
                .findFirst()
                .map(dimension -> top(dimension.levels().get(0).name(), 5))
                .orElseGet(() -> select(""));
    }

    List<String> toTry() {
        List<String> statements = new ArrayList<>(List.of(select("")));
        for (Dimension dimension :
                cube.dimensions().subList(0, Math.min(3, cube.dimensions().size()))) {
            String level = SqlQuoting.name(dimension.levels().get(0).name());
            statements.add(
                    dimension.isTime()
                            ? "%s GROUP BY %s ORDER BY %s".formatted(select(level + ", "), level, level)
                            : top(dimension.finest().name(), 10));
        }
        return statements;
    }

    private String top(String level, int limit) {
        return "%s GROUP BY %s ORDER BY %s DESC LIMIT %d"
                .formatted(
                        select(SqlQuoting.name(level) + ", "), SqlQuoting.name(level), sum().orElse("count(*)"), limit);
    }

    private String select(String levels) {
        return "SELECT %scount(*)%s FROM %s"
                .formatted(levels, sum().map(sum -> ", " + sum).orElse(""), SqlQuoting.name(cube.name()));
    }

    private Optional<String> sum() {
        return measure.map(m -> "sum(" + SqlQuoting.name(m.name()) + ")");
    }
}
