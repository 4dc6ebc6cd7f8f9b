package io.cubeforest.store;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.rollup.RollupSource;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A small cube whose event number {@code n} is known without storing it, and has the amount {@code n}. */
final class Sales {
    static final String YAML = """
            name: sales
            dimensions:
              - {name: time, type: time, levels: [year, month, day]}
              - {name: location, levels: [country, city]}
              - {name: product, levels: [sku]}
            measures:
              - {name: amount, aggregates: [sum, min, max]}
            """;
    static final Cube CUBE = cube("");
    static final LocalDate FIRST_DAY = LocalDate.of(2020, 1, 1);
    static final int DAYS = 1461;

    private Sales() {}

    static Cube cube(String more) {
        return CubeFile.parse(YAML + more, "sales.yaml");
    }

    static Batch batch(long from, long to) {
        Batch batch = new Batch(CUBE, (int) (to - from));
        for (long n = from; n < to; n++) {
            batch.setWallClock(
                            CUBE.dimensions().get(0),
                            FIRST_DAY.plusDays(n % DAYS).toEpochDay() * 86_400)
                    .setText(CUBE.level("country"), "country" + n % 2)
                    .setText(CUBE.level("city"), "city" + n % 10)
                    .setText(CUBE.level("sku"), "sku" + n % 7)
                    .setUnscaled(CUBE.measure("amount"), n)
                    .add();
        }
        return batch;
    }

    /** Appends the events from the writer's offset up to {@code to}, and commits that offset. */
    static void commitUpTo(StoreWriter writer, long to) {
        writer.append(batch(offset(writer.progress()), to));
        writer.commit(writer.progress().withPositions(List.of(new Position("sales", "id", 0, to, 0))));
    }

    static long offset(Progress progress) {
        return progress.position("sales", 0).map(Position::nextOffset).orElse(0L);
    }

    /** Returns the sum of the amounts of the first {@code events} events. */
    static long expectedSum(long events) {
        return events * (events - 1) / 2;
    }

    static long sum(RollupSource source, Filter filter, String... groupBy) {
        return sums(source, filter, groupBy).values().stream()
                .mapToLong(Long::longValue)
                .sum();
    }

    static Map<String, Long> sums(RollupSource source, Filter filter, String... groupBy) {
        Map<String, Long> sums = new TreeMap<>();
        NaiveRollup.actual(source, new Rollup(filter, List.of(groupBy), List.of("amount")), Budget.DEFAULT)
                .forEach((key, row) -> sums.put(key.toString(), ((BigDecimal) row.get(2)).longValueExact()));
        return sums;
    }
}
