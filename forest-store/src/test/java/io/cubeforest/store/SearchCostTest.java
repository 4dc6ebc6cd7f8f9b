package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Level;
import io.cubeforest.progress.Progress;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Filter.Operator;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.template.Node;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.Test;

/** What queries read, by their counters. */
class SearchCostTest {
    private static final int EVENTS = Sales.DAYS * 70;
    private static final Snapshot FULL = compacted("");

    private static Snapshot compacted(String forest) {
        SimulatedDisk disk = new SimulatedDisk();
        try (StoreWriter writer = StoreWriter.open(disk, Sales.cube(forest), Runnable::run)) {
            Sales.commitUpTo(writer, 1000);
            Sales.commitUpTo(writer, EVENTS);
            writer.compact();
        }
        return snapshot(disk);
    }

    private static Snapshot snapshot(SimulatedDisk disk) {
        try (StoreReader reader = new StoreReader(disk)) {
            return reader.snapshot();
        }
    }

    private static Rollup where(Filter... filters) {
        return new Rollup(Filter.and(filters), List.of(), List.of("amount"));
    }

    private static ReadCounts counts(Snapshot snapshot, Rollup rollup) {
        return snapshot.rollUp(rollup, Budget.DEFAULT, groups -> {});
    }

    @Test
    void figure1HoldsTheSumsOfThePapersTable() {
        Cube cube = CubeFile.parse("""
                name: r
                dimensions: [{name: a, levels: [A]}, {name: b, levels: [B]}, {name: c, levels: [C]}]
                measures: [amount]
                forest: {trees: [A/B/C]}
                """, "figure 1");
        int[][] table = {
            {1, 3, 1, 1},
            {1, 3, 1, 2},
            {1, 3, 7, 3},
            {12, 2, 3, 4},
            {12, 2, 3, 5},
            {12, 2, 7, 6},
            {12, 3, 7, 7},
            {12, 8, 9, 8}
        };
        Batch batch = new Batch(cube, table.length);
        for (int[] row : table) {
            cube.levels().forEach(level -> batch.setInteger(level, row[level.index()]));
            batch.setUnscaled(cube.measure("amount"), row[3]).add();
        }
        SimulatedDisk disk = new SimulatedDisk();
        try (StoreWriter writer = StoreWriter.open(disk, cube, Runnable::run)) {
            writer.append(batch);
            writer.commit(Progress.NONE);
        }
        Snapshot forest = snapshot(disk);
        assertThat(Sales.sum(forest, Filter.ALL)).isEqualTo(36);
        assertThat(Sales.sums(forest, Filter.ALL, "A")).isEqualTo(Map.of("[1]", 6L, "[12]", 30L));
        assertThat(Sales.sums(forest, Filter.ALL, "A", "B"))
                .isEqualTo(Map.of("[1, 3]", 6L, "[12, 2]", 15L, "[12, 3]", 7L, "[12, 8]", 8L));
        assertThat(Sales.sums(forest, Filter.ALL, "A", "B", "C"))
                .isEqualTo(Map.of(
                        "[1, 3, 1]",
                        3L,
                        "[1, 3, 7]",
                        3L,
                        "[12, 2, 3]",
                        9L,
                        "[12, 2, 7]",
                        6L,
                        "[12, 3, 7]",
                        7L,
                        "[12, 8, 9]",
                        8L));
        assertThat(forest.template().nodes().stream().map(forest::entries)).containsExactly(1L, 2L, 4L, 6L);

        // §3.2's example of a path that is complete and not compatible: every B is summed over.
        Rollup skipsB = where(Filter.equal("A", 12), Filter.equal("C", 7));
        assertThat(forest.explain(skipsB, Budget.DEFAULT)).containsExactly(new PathChoice("A/B/C", false, 3));
        assertThat(Sales.sum(forest, skipsB.filter())).isEqualTo(13);
    }

    @Test
    void theorem3EveryPointQueryIsOneDescentToOneEntry() {
        Batch event = Sales.batch(777, 778);
        for (Node node : FULL.template().nodes()) {
            List<Filter> finest = new ArrayList<>();
            for (Level level : node.path()) {
                if (node.path().stream().noneMatch(other -> other != level && other.determines(level))) {
                    finest.add(Filter.equal(level.name(), event.value(0, Sales.CUBE.level(level.name()))));
                }
            }
            Rollup point = where(finest.toArray(new Filter[0]));
            assertThat(FULL.explain(point, Budget.DEFAULT)).containsExactly(new PathChoice(node.toString(), true, 1));
            ReadCounts counts = counts(FULL, point);
            assertThat(List.of(counts.descents(), counts.entries()))
                    .as("%s", node)
                    .containsExactly(1L, 1L);
            // Time is at the top, and takes one step however fine it is.
            long times =
                    node.path().stream().filter(level -> level.unit() != null).count();
            long steps = node.path().size() - times + Math.min(1, times);
            // Siblings may start in the block before, so a step enters at most three.
            assertThat(counts.blocks()).isBetween(steps, Math.max(1, 3 * steps));
        }
    }

    @Test
    void aDateRangeCostsItsEdgesAndNotItsLength() {
        Rollup years = where(Filter.between("day", "2020-11-28", "2023-02-03"), Filter.equal("sku", "sku1"));
        assertThat(FULL.explain(years, Budget.DEFAULT))
                .extracting(PathChoice::path, PathChoice::estimatedCost)
                .containsExactly(tuple("year/sku", 2L), tuple("year/month/sku", 2L), tuple("year/month/day/sku", 6L));
        assertThat(counts(FULL, years).entries()).isEqualTo(10);
    }

    @Test
    void anOrAcrossDimensionsReadsItsAlternativesAndNotTheWholeNode() {
        Rollup either = where(Filter.or(Filter.equal("day", "2021-05-05"), Filter.equal("city", "city3")));
        assertThat(counts(FULL, either).entries()).isLessThan(100);
    }

    @Test
    void aPrunedNodeKeepsItsOwnAggregatesAndQueriesBelowItSumFinerEntries() {
        Snapshot pruned = compacted("forest: {prune: [year, month], keep: [year/country]}");
        assertThat(counts(pruned, where(Filter.equal("month", "2021-04"))).entries())
                .isEqualTo(1);
        assertThat(counts(pruned, where(Filter.equal("year", 2021), Filter.equal("country", "country0")))
                        .entries())
                .isEqualTo(1);
        Rollup below = where(Filter.equal("month", "2021-04"), Filter.equal("sku", "sku1"));
        assertThat(pruned.explain(below, Budget.DEFAULT))
                .containsExactly(new PathChoice("year/month/day/sku", false, 30));
        assertThat(counts(pruned, below).entries()).isEqualTo(30);
        assertThat(Sales.sum(pruned, below.filter())).isEqualTo(Sales.sum(FULL, below.filter()));
    }

    @Test
    void theCheapestCompletePathIsChosenAndNoPathIsRefusedWithOne() {
        Snapshot trees = compacted("forest: {trees: [day/sku, country/sku, year/city]}");
        assertThat(trees.explain(where(Filter.equal("sku", "sku1")), Budget.DEFAULT))
                .containsExactly(new PathChoice("country/sku", false, 2));
        assertThatThrownBy(() -> counts(
                        trees,
                        where(Filter.equal("sku", "sku1"), Filter.equal("city", "city1"), Filter.equal("year", 2020))))
                .hasMessageContaining("add the path year/city/sku to forest.trees");
    }

    @Test
    void groupsThatDoNotFitComeInSeveralPassesUpToALimit() {
        Rollup many = new Rollup(Filter.ALL, List.of("day", "sku"), List.of("amount"));
        List<Integer> passes = new ArrayList<>();
        FULL.rollUp(many, new Budget(100_000, () -> {}), groups -> passes.add(groups.size()));
        assertThat(passes).hasSizeGreaterThan(4).allMatch(size -> size < 1200);
        assertThat(passes.stream().mapToInt(size -> size).sum()).isEqualTo(Sales.DAYS * 7);
        assertThatThrownBy(() -> FULL.rollUp(many, new Budget(100, () -> {}), groups -> {}))
                .hasMessageContaining("256 passes");
    }

    @Test
    void aCheckpointStopsTheWork() {
        Budget cancelled = new Budget(1 << 26, () -> {
            throw new CancellationException();
        });
        assertThatThrownBy(() ->
                        FULL.rollUp(new Rollup(Filter.ALL, List.of("day", "sku"), List.of()), cancelled, groups -> {}))
                .isInstanceOf(CancellationException.class);
    }

    @Test
    void literalsThatDoNotSuitTheirLevelAreRefused() {
        for (Filter filter : List.of(
                Filter.equal("day", "2021-02-30"),
                new Filter.Compare("day", Operator.LESS, "2021-02-03T12"),
                new Filter.Compare("day", Operator.LESS_OR_EQUAL, "2021-02"),
                Filter.equal("month", LocalDate.of(2021, 2, 3)),
                Filter.equal("year", "last"),
                new Filter.Compare("sku", Operator.LESS, 7))) {
            assertThatThrownBy(() -> counts(FULL, where(filter)), "%s", filter).hasMessageContaining("cannot compare");
        }
        assertThat(Sales.sum(FULL, new Filter.Compare("day", Operator.LESS, "2021-02")))
                .isEqualTo(Sales.sum(FULL, new Filter.Compare("day", Operator.LESS, LocalDate.of(2021, 2, 1))));
    }
}
