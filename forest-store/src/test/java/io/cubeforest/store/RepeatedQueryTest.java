package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.progress.Progress;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.rollup.Filter;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Projections and the sorted values of small levels are kept between queries, and must never show in an answer. */
class RepeatedQueryTest {
    private static Cube cube(int scale) {
        return CubeFile.parse(
                "{name: t, dimensions: [{name: place, levels: [region, shop]}], measures: [{name: amount, scale: %d}]}"
                        .formatted(scale),
                "test");
    }

    private static Query.Builder byShop() {
        return Query.builder()
                .select(Expression.level("shop"))
                .select(Expression.sum("amount"))
                .groupBy("shop");
    }

    private static void commit(StoreWriter writer, String region, Collection<String> shops) {
        Cube cube = writer.cube();
        Batch batch = new Batch(cube, shops.size());
        for (String shop : shops) {
            if (shop != null) {
                batch.setText(cube.level("shop"), shop);
            }
            batch.setText(cube.level("region"), region)
                    .setUnscaled(cube.measure("amount"), 1)
                    .add();
        }
        writer.append(batch);
        writer.commit(Progress.NONE);
    }

    private static String answer(SimulatedDisk disk, Query.Builder... queries) {
        try (StoreReader reader = new StoreReader(disk);
                Snapshot snapshot = reader.snapshot()) {
            return Arrays.stream(queries)
                    .map(query -> query.build().run(snapshot).rows().toString())
                    .collect(Collectors.joining(" "));
        }
    }

    @Test
    void theSameColumnsFollowTheCubeTheFilterAndThePageOfEachQuery() {
        for (int scale : List.of(0, 2)) {
            SimulatedDisk disk = new SimulatedDisk();
            try (StoreWriter writer = StoreWriter.open(disk, cube(scale), Runnable::run)) {
                commit(writer, "north", List.of("b", "a", "c"));
                commit(writer, "south", List.of("c"));
            }

            assertThat(answer(
                            disk,
                            byShop(),
                            byShop().where(Filter.equal("region", "south")),
                            byShop().offset(1).limit(1),
                            byShop().orderBy(Expression.sum("amount"), Query.Direction.DESCENDING)
                                    .limit(1),
                            byShop().orderBy(Expression.sum("amount"), Query.Direction.ASCENDING)
                                    .limit(1)))
                    .isEqualTo(
                            "[[a, %1$s1], [b, %1$s1], [c, %1$s2]] [[c, %1$s1]] [[b, %1$s1]] [[c, %1$s2]] [[a, %1$s1]]"
                                    .formatted(scale == 0 ? "" : "0.0"));
        }
    }

    @Test
    void aGrowingLevelIsGroupedByValueAndInOrderAtEverySize() {
        SimulatedDisk disk = new SimulatedDisk();
        Random random = new Random(1);
        Map<String, Long> sums = new TreeMap<>(Comparator.nullsLast(Comparator.<String>naturalOrder()));
        try (StoreWriter writer = StoreWriter.open(disk, cube(0), Runnable::run);
                StoreReader reader = new StoreReader(disk)) {
            for (int commit = 0; commit < 30; commit++) {
                // Every third commit has no new member, and the others repeat values under new regions.
                List<String> shops = new ArrayList<>(Arrays.asList(null, "s0"));
                random.ints(commit % 3 == 2 ? 0 : 80, 0, 900).forEach(shop -> shops.add("s" + shop));
                commit(writer, "r" + commit / 3, shops);
                shops.forEach(shop -> sums.merge(shop, 1L, Long::sum));
                reader.refresh();

                try (Snapshot snapshot = reader.snapshot()) {
                    assertThat(byShop().build().run(snapshot).rows())
                            .as("after commit %d", commit)
                            .containsExactlyElementsOf(sums.entrySet().stream()
                                    .map(sum -> Arrays.<Object>asList(sum.getKey(), BigDecimal.valueOf(sum.getValue())))
                                    .toList());
                }
            }
        }
    }
}
