package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Level;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.commit.Generations;
import io.cubeforest.internal.disk.CheckedFile;
import io.cubeforest.progress.Progress;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.Rollup;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KeptEventsTest {
    private static final Cube KEPT = Sales.cube("keep_events: true");
    private static final int EVENTS = 50_000;

    private final SimulatedDisk disk = new SimulatedDisk();

    private void write(Cube cube, int... commits) {
        try (StoreWriter writer = StoreWriter.open(disk, cube, Runnable::run)) {
            for (int end : commits) {
                Sales.commitUpTo(writer, end);
            }
        }
    }

    private Snapshot snapshot() {
        try (StoreReader reader = new StoreReader(disk)) {
            return reader.snapshot();
        }
    }

    private void derive(Cube cube) {
        Derive.run(disk, cube, null, true, (read, all) -> {}, Runnable::run);
    }

    private static List<String> paths(Snapshot snapshot, Filter filter, String... levels) {
        return snapshot.explain(new Rollup(filter, List.of(levels), List.of()), Budget.DEFAULT).stream()
                .map(PathChoice::path)
                .toList();
    }

    @Test
    void theForestAnswersWhatItCanAndAScanTheRest() {
        write(KEPT, EVENTS);
        Snapshot snapshot = snapshot();

        assertThat(paths(snapshot, Filter.equal("month", "2021-04"), "sku")).containsExactly("year/month/sku");
        assertThat(paths(snapshot, Filter.ALL, "month", "city", "sku")).containsExactly(PathChoice.SCAN);
        assertThat(Sales.sum(snapshot, Filter.ALL, "month", "city", "sku")).isEqualTo(Sales.expectedSum(EVENTS));
    }

    @Test
    void aScanSkipsBlocksByTheirBoundsAndStopsAtACheckpoint() {
        write(KEPT, EVENTS);
        Rollup oneDay = new Rollup(Filter.equal("day", "2020-01-02"), List.of("city", "sku"), List.of());
        assertThat(snapshot().rollUp(oneDay, Budget.DEFAULT, groups -> {}).blocks())
                .isEqualTo(1);

        int[] checkpoints = {0};
        Budget cancelled = new Budget(1 << 26, () -> {
            if (++checkpoints[0] > 1) {
                throw new CancellationException();
            }
        });
        assertThatThrownBy(() -> snapshot()
                        .rollUp(
                                new Rollup(Filter.ALL, List.of("day", "city", "sku"), List.of()),
                                cancelled,
                                groups -> {}))
                .isInstanceOf(CancellationException.class);
    }

    @Test
    void aTinyFirstBatchGivesOnlyTheHierarchiesUntilARebuildPlansAgain() {
        write(KEPT, 3);
        write(KEPT, EVENTS);
        assertThat(snapshot().template().leaves()).hasToString("[year/month/day, country/city, sku]");

        derive(KEPT);
        assertThat(paths(snapshot(), Filter.ALL, "month", "sku")).containsExactly("year/month/sku");
        assertThat(Sales.sum(snapshot(), Filter.ALL, "month", "sku")).isEqualTo(Sales.expectedSum(EVENTS));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void entriesWithFewEventsGetNoSubtrees(boolean keepsEvents) {
        write(Sales.cube("forest: {leaf_events: 40}\nkeep_events: " + keepsEvents), EVENTS);
        Snapshot snapshot = snapshot();
        snapshot.verify();

        // A month has about 1,000 events, and a day 34.
        assertThat(paths(snapshot, Filter.ALL, "month", "country", "sku")).containsExactly("year/month/country/sku");
        assertThat(paths(snapshot, Filter.ALL, "day", "sku"))
                .containsExactly(keepsEvents ? PathChoice.SCAN : "year/month/day/city/sku");
        assertThat(Sales.sum(snapshot, Filter.ALL, "day", "sku")).isEqualTo(Sales.expectedSum(EVENTS));
    }

    @Test
    void damageToAttributesOrToTheRowIndexNeverChangesAnAnswer() throws IOException {
        Cube cube = CubeFile.parse("""
                {name: s, keep_events: true, forest: {size_budget: 0}, measures: [n], attributes: [note],
                 dimensions: [{name: a, levels: [shop]}, {name: b, levels: [customer]}]}""", "notes");
        Batch batch = new Batch(cube, 20_000);
        for (int n = 0; n < 20_000; n++) {
            batch.setInteger(cube.level("shop"), n % 3)
                    .setInteger(cube.level("customer"), n % 2000)
                    .setUnscaled(cube.measure("n"), n)
                    .setText(cube.attribute("note"), "note " + n)
                    .add();
        }
        try (StoreWriter writer = StoreWriter.open(disk, cube, Runnable::run)) {
            writer.append(batch);
            writer.commit(Progress.NONE);
        }
        Query notes = Query.builder()
                .select(Expression.column("note"))
                .where(Filter.equal("customer", "77"))
                .orderBy(Expression.column("n"), Query.Direction.ASCENDING)
                .build();
        assertThat(notes.explain(snapshot(), Budget.DEFAULT).rows().toString()).contains("index on customer");
        List<List<Object>> right = IntStream.range(0, 10)
                .mapToObj(i -> List.<Object>of("note " + (77 + 2000 * i)))
                .toList();

        String name = Generations.live(disk).segments().get(0).file();
        byte[] whole = disk.read(name);
        int refused = 0;
        for (int at = 0; at < whole.length; at += 1999) {
            byte[] damaged = whole.clone();
            damaged[at] ^= 4;
            disk.put(name, damaged);
            assertThatThrownBy(() -> snapshot().verify()).isInstanceOf(CubeforestException.class);
            try {
                assertThat(notes.run(snapshot()).rows()).isEqualTo(right);
            } catch (CubeforestException refusal) {
                assertThat(refusal).hasMessageContaining(name);
                refused++;
            }
        }
        assertThat(refused).isPositive();
    }

    @Test
    void aMembersRowsAreFoundInAnyRangeOfTheLeadingColumnHoweverTheyCluster() {
        Cube cube = CubeFile.parse("""
                {name: s, keep_events: true, forest: {size_budget: 0}, measures: [amount],
                 dimensions: [{name: a, levels: [{name: shop, type: integer}]}, {name: b, levels: [customer]}]}""", "test");
        int events = 100_000;
        IntUnaryOperator customer =
                n -> n % 40 != 0 ? n % 997 + 3 : n < 8000 ? 0 : n >= 92_000 ? 1 : n % 400 == 0 ? 2 : 3;
        Batch batch = new Batch(cube, events);
        for (int n = 0; n < events; n++) {
            batch.setInteger(cube.level("shop"), n / 1000)
                    .setInteger(cube.level("customer"), customer.applyAsInt(n))
                    .setUnscaled(cube.measure("amount"), n)
                    .add();
        }
        try (StoreWriter writer = StoreWriter.open(disk, cube, Runnable::run)) {
            writer.append(batch);
            writer.commit(Progress.NONE);
        }

        Snapshot snapshot = snapshot();
        for (int wanted = 0; wanted < 3; wanted++) {
            for (int from = 0; from < 100; from += 5) {
                for (int shops : List.of(3, 30, 100)) {
                    int asked = wanted;
                    Filter filter =
                            Filter.and(Filter.equal("customer", asked), Filter.between("shop", from, from + shops));
                    assertThat(Sales.sum(snapshot, filter))
                            .as("%s", filter)
                            .isEqualTo(IntStream.range(from * 1000, Math.min(events, (from + shops + 1) * 1000))
                                    .filter(n -> customer.applyAsInt(n) == asked)
                                    .asLongStream()
                                    .sum());
                }
            }
        }
    }

    @Test
    void thirtyDimensionsWork() {
        Cube cube = CubeFile.parse(
                IntStream.range(0, 30)
                        .mapToObj(d -> "{name: d%d, levels: [l%1$d]}".formatted(d))
                        .collect(Collectors.joining(
                                ", ", "{name: s, keep_events: true, measures: [n], dimensions: [", "]}")),
                "wide");
        Batch batch = new Batch(cube, 2000);
        for (int n = 0; n < 2000; n++) {
            for (Level level : cube.levels()) {
                batch.setInteger(level, n % (level.index() + 2));
            }
            batch.setUnscaled(cube.measure("n"), n).add();
        }
        try (StoreWriter writer = StoreWriter.open(disk, cube, Runnable::run)) {
            writer.append(batch);
            writer.commit(Progress.NONE);
        }
        Snapshot snapshot = snapshot();
        snapshot.verify();
        Filter filter = Filter.and(Filter.equal("l0", "1"), Filter.equal("l1", "0"), Filter.equal("l29", "0"));

        assertThat(snapshot.template().nodes()).hasSizeBetween(32, 79);
        List<Integer> sums = new ArrayList<>();
        snapshot.rollUp(
                new Rollup(filter, List.of(), List.of("n")),
                Budget.DEFAULT,
                groups -> sums.add(groups.sum(0, 0).intValue()));
        assertThat(sums)
                .containsExactly(IntStream.range(0, 2000)
                        .filter(n -> n % 2 == 1 && n % 93 == 0)
                        .sum());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRebuildAddsCoarserTimesAndOptionalFields(boolean keepsEvents) {
        write(keepsEvents ? Sales.cube("keep_events: true\nforest: {trees: [sku]}") : Sales.CUBE, 400, 800);
        String yaml = """
                name: sales
                dimensions:
                  - {name: time, type: time, hierarchies: [[quarter, day], [week, day]]}
                  - {name: route, levels: [{name: channel, optional: true}]}
                measures: [amount, {name: tax, optional: true, aggregates: [min]}]
                """;
        assertThat(Derive.isPossible(snapshot(), CubeFile.parse(yaml, "next"))).isFalse();
        derive(CubeFile.parse(yaml, "next"));
        Snapshot snapshot = snapshot();
        snapshot.verify();

        assertThat(Sales.sums(snapshot, Filter.equal("quarter", "2020-Q1"), "channel"))
                .isEqualTo(Map.of("[null]", Sales.expectedSum(91)));
        assertThat(Sales.sum(snapshot, Filter.equal("week", "2020-W01"))).isEqualTo(Sales.expectedSum(5));
        List<Object> tax = new ArrayList<>();
        snapshot.rollUp(
                new Rollup(Filter.ALL, List.of(), List.of("tax")),
                Budget.DEFAULT,
                groups -> tax.addAll(Arrays.asList(groups.count(0), groups.count(0, 0), groups.min(0, 0))));
        assertThat(tax).containsExactly(800L, 0L, null);
    }

    @Test
    void aRebuildRefusesWhatTheStoreCannotKnow() {
        write(Sales.CUBE, 100);
        String yaml = CubeFile.format(Sales.CUBE);

        assertThatThrownBy(() -> derive(KEPT)).hasMessageContaining("has not kept its events");
        assertThatThrownBy(() -> derive(CubeFile.parse(yaml.replace("day]", "day, hour]"), "next")))
                .hasMessageContaining("no level like 'hour'");
        assertThatThrownBy(() ->
                        derive(CubeFile.parse(yaml.replace("type: time,", "type: time, wall_clock: true,"), "next")))
                .hasMessageContaining("no level like 'year'");
        assertThatThrownBy(() -> derive(CubeFile.parse(
                        yaml.replace("name: amount,", "name: amount, scale: 2, optional: true,"), "next")))
                .hasMessageContaining("no measure like 'amount'");
    }

    @Test
    void verifyFindsAWrongEventUnderARightChecksum() throws IOException {
        write(KEPT, 77);
        String name = Generations.live(disk).segments().get(0).file();
        byte[] bytes = disk.read(name);
        ByteBuffer file = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        int body = (int) file.getLong(bytes.length - 28);
        // The body ends with the one block's listing and the one stripe's. The fifth column is the amount.
        int amounts = (int) file.getLong(body - 24) + 4 * 24;
        file.putLong(amounts, 1).putLong(amounts + 8, 77);
        int page = amounts / 4096;
        byte[] changed = Arrays.copyOfRange(bytes, page * 4096, Math.min(body, (page + 1) * 4096));
        file.putInt(body + 4 * page, CheckedFile.checksum(changed, changed.length));
        disk.put(name, bytes);

        assertThatThrownBy(() -> snapshot().verify()).hasMessageContaining("events do not add up");
    }
}
