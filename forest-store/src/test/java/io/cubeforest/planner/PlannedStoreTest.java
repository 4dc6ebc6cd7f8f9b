package io.cubeforest.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.ForestSpec;
import io.cubeforest.cube.Level;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.store.Batch;
import io.cubeforest.store.BatchEvents;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreWriter;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds the planner's predictions against real stores. */
class PlannedStoreTest {
    private static final String SALES = """
            name: sales
            dimensions:
              - {name: time, type: time, hierarchies: [[year, quarter, month, day], [year, week, day]]}
              - {name: place, levels: [country, city, shop]}
              - {name: product, hierarchies: [[brand, sku], [category, sku]]}
            measures: [{name: amount, scale: 2, aggregates: [sum, max]}]
            """;
    private static final Cube CUBE = CubeFile.parse(SALES, "test");
    private static final Cube SELF_PLANNING = CubeFile.parse(SALES + "forest: {max_search_cost: 31}", "test");
    private static final long FIRST_DAY = LocalDate.of(2024, 1, 1).toEpochDay();

    @TempDir
    Path directory;

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 7, 12, 31, 60, 150, 1000})
    void pointQueriesAndSizeStayWithinThePrediction(int bound) {
        Random random = new Random(bound);
        Batch sample = sales(CUBE, 12_000, 400, new Random(bound));
        Sampler sampler = Sampler.ofEvents(CUBE, sample.size());
        sampler.add(new BatchEvents(sample));
        Plan plan = new Planner(sampler.statistics()).cheapest(bound);
        Cube planned = plan.template().cube();
        write(planned, sales(planned, 12_000, 400, new Random(bound)));

        long worst = 0;
        try (StoreReader reader = StoreReader.open(directory);
                Snapshot snapshot = reader.snapshot()) {
            for (Node node : Template.of(CUBE).nodes()) {
                for (int i = 0; i < 10; i++) {
                    long entries = read(snapshot, node.path(), sample, random.nextInt(sample.size()));
                    assertThat(entries)
                            .as("%s in %s", node, CubeFile.format(plan.forest()))
                            .isBetween(1L, plan.searchCost(node.path()).orElseThrow());
                    worst = Math.max(worst, entries);
                }
            }
            assertThat(plan.bytes().orElseThrow()).isCloseTo(snapshot.bytes(), withinPercentage(25));
            assertThat(plan.cells().orElseThrow())
                    .isCloseTo(
                            snapshot.template().nodes().stream()
                                    .mapToLong(snapshot::entries)
                                    .sum(),
                            withinPercentage(2));
        }
        assertThat(plan.searchCost().orElseThrow()).isBetween(worst, (long) bound);
        assertThat(worst > 1).as("some query summed finer entries").isEqualTo(bound > 1);
    }

    @Test
    void aNewStorePlansItselfOnceFromItsFirstEvents() {
        try (StoreWriter idle = StoreWriter.open(directory, SELF_PLANNING)) {
            idle.commit(idle.progress().plusTombstones(1));
        }
        Batch first = sales(SELF_PLANNING, 3, 1, new Random(1));
        Batch later = sales(SELF_PLANNING, 12_000, 400, new Random(2));
        ForestSpec expected = Planner.forNewStore(SELF_PLANNING, new BatchEvents(first));
        write(SELF_PLANNING, first);
        write(SELF_PLANNING, later);

        assertThat(CubeFile.format(Planner.forNewStore(SELF_PLANNING, new BatchEvents(later))))
                .isNotEqualTo(CubeFile.format(expected));
        try (StoreReader reader = StoreReader.open(directory);
                Snapshot snapshot = reader.snapshot()) {
            assertThat(CubeFile.format(snapshot.cube().forest())).isEqualTo(CubeFile.format(expected));
            assertThat(expected.prunedLevels()).isNotEmpty().allMatch(level -> level.unit() != null);
            for (Node node : Template.of(CUBE).nodes()) {
                assertThat(read(snapshot, node.path(), later, node.id())).isBetween(1L, 31L);
            }
        }
    }

    private void write(Cube cube, Batch batch) {
        try (StoreWriter writer = StoreWriter.open(directory, cube)) {
            writer.append(batch);
            writer.commit(writer.progress().plusAccepted(batch.size()));
            writer.compact();
        }
    }

    /** Returns the entries read by a point query on an event's members, each named with all its ancestors. */
    private static long read(Snapshot snapshot, List<Level> levels, Batch events, int event) {
        List<Filter> point = new ArrayList<>();
        for (Level level : events.cube().levels()) {
            if ((Level.determinedMask(levels) >>> level.index() & 1) != 0) {
                point.add(Filter.equal(level.name(), events.value(event, level)));
            }
        }
        ReadCounts counts = snapshot.rollUp(
                new Rollup(new Filter.And(point), List.of(), List.of("amount")), Budget.DEFAULT, groups -> {});
        return counts.entries();
    }

    /** Makes lopsided hierarchies, in which the worst fanout is far above the mean. */
    private static Batch sales(Cube cube, int count, int days, Random random) {
        Batch batch = new Batch(cube, count);
        Dimension time = cube.dimensions().get(0);
        for (int i = 0; i < count; i++) {
            int shop = random.nextInt(24);
            int city = Math.max(5, shop);
            int sku = random.nextInt(12);
            batch.setWallClock(time, TimeUnit.DAYS.toSeconds(FIRST_DAY + random.nextInt(days)))
                    .setInteger(cube.level("country"), Math.min(16, city))
                    .setInteger(cube.level("city"), city)
                    .setInteger(cube.level("shop"), shop)
                    .setInteger(cube.level("brand"), Math.min(3, sku))
                    .setInteger(cube.level("category"), sku / 2)
                    .setInteger(cube.level("sku"), sku)
                    .setUnscaled(cube.measure("amount"), random.nextInt(50_000))
                    .add();
        }
        return batch;
    }
}
