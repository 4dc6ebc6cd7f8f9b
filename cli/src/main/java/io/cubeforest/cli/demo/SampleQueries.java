package io.cubeforest.cli.demo;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Measure;
import io.cubeforest.sql.SqlQuoting;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Statements that show what a cube can answer, whatever its levels and measures are. */
final class SampleQueries {
    private final Cube cube;
    private final Optional<Measure> measure;

    SampleQueries(Cube cube) {
        this.cube = cube;
        // Money, where a cube has some, is what has decimals; and a product is a price times a quantity.
        List<Measure> sums =
                cube.measures().stream().filter(Measure::isAdditive).toList();
        this.measure = sums.stream()
                .filter(m -> m.fields().size() > 1)
                .findFirst()
                .or(() -> sums.stream().filter(m -> m.scale() > 0).findFirst())
                .or(() -> sums.stream().findFirst());
    }

    /** Returns the statement whose answer is shown as it changes. */
    String watched() {
        return cube.dimensions().stream()
                .filter(dimension -> !dimension.isTime())
                .findFirst()
                .map(dimension -> top(dimension.levels().get(0).name(), 5))
                .orElseGet(() -> select(List.of()));
    }

    List<String> toTry() {
        List<String> statements = new ArrayList<>(List.of(select(List.of())));
        for (Dimension dimension :
                cube.dimensions().subList(0, Math.min(3, cube.dimensions().size()))) {
            String level = SqlQuoting.name(dimension.levels().get(0).name());
            statements.add(
                    dimension.isTime()
                            ? "%s ORDER BY %s".formatted(select(List.of(level)), level)
                            : top(dimension.finest().name(), 10));
        }
        return statements;
    }

    private String top(String level, int limit) {
        return "%s ORDER BY %s DESC LIMIT %d"
                .formatted(select(List.of(SqlQuoting.name(level))), sum().orElse("count(*)"), limit);
    }

    /** Groups by these levels, and by the currency if the measure has one. */
    private String select(List<String> levels) {
        String keys = Stream.concat(
                        levels.stream(),
                        measure.flatMap(Measure::currency).map(level -> SqlQuoting.name(level.name())).stream())
                .distinct()
                .collect(Collectors.joining(", "));
        return "SELECT %scount(*)%s FROM %s%s"
                .formatted(
                        keys.isEmpty() ? "" : keys + ", ",
                        sum().map(sum -> ", " + sum).orElse(""),
                        SqlQuoting.name(cube.name()),
                        keys.isEmpty() ? "" : " GROUP BY " + keys);
    }

    private Optional<String> sum() {
        return measure.map(m -> "sum(" + SqlQuoting.name(m.name()) + ")");
    }
}
