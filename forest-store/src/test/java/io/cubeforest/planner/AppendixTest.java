package io.cubeforest.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Level;
import io.cubeforest.template.Template;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The paper's worked examples of update cost. */
class AppendixTest {
    private static final Cube APPENDIX = CubeFile.parse("""
            name: appendix
            dimensions:
              - {name: d1, levels: [a11, a12, a13]}
              - {name: d2, levels: [a21, a22, a23]}
              - {name: d3, levels: [a31, a32, a33, a34]}
            forest: {order: [d3, d2, d1]}
            """, "test");
    private static final double[] INVERSE_CLUSTERINGS = {5, 5, 5, 2, 2, 2, 5, 5, 3, 5};
    private static final long[] CARDINALITIES = {10, 10, 10, 2, 2, 2, 10, 10, 3, 10};

    @Test
    void aPathTouchesMoreEntriesAtEachLevelUpToTheBatchSize() {
        Cube cube = CubeFile.parse("""
                name: path
                dimensions: [{name: d1, levels: [a1]}, {name: d2, levels: [a2]}, {name: d3, levels: [a3]}, {name: d4, levels: [a4]}]
                forest: {trees: [a1/a2/a3/a4]}
                """, "test");
        double[] clusterings = {.1, .05, .1, .125};
        Statistics statistics =
                new IndependentStatistics(cube, 10_000, level -> 1 / clusterings[level.index()], (a, b) -> 1);
        Planner planner = new Planner(statistics);

        assertThat(Template.of(cube).nodes().stream().skip(1).map(node -> statistics.touched(node.determinedMask())))
                .containsExactly(10.0, 200.0, 2000.0, 10_000.0);
        assertThat(planner.withModel(UpdateModel.LEAVES).price(cube.forest()).updateCost() * 10_000)
                .isEqualTo(10_000);
        assertThat(planner.price(cube.forest()).updateCost() * 10_000).isCloseTo(12_210, within(1e-6));
        // The three upper nodes sort groups of 1,000, 50 and 5 events for one subtree each.
        assertThat(planner.withModel(UpdateModel.SORTING).price(cube.forest()).updateCost())
                .isCloseTo(1 + 0.01 * Math.log(1000 * 50 * 5) / Math.log(2), within(1e-9));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            {order: [t, s, c]}                       | 8 | 1
            {order: [t, s, c], prune: [month]}       | 6 | 31
            {order: [t, s, c], prune: [year, month]} | 4 | 366
            {order: [c, s, t]}                       | 6 | 1
            """)
    void theExperimentsForestsHaveThePapersLeaves(String forest, int leaves, long searchCost) {
        Cube cube = CubeFile.parse("""
                name: sales
                dimensions:
                  - {name: t, type: time, levels: [year, month, day]}
                  - {name: s, levels: [supplier]}
                  - {name: c, levels: [nation, customer]}
                forest:\s""" + forest, "test");
        Plan plan = new Planner(Statistics.withoutSample(cube, 10_000))
                .withModel(UpdateModel.SINGLE)
                .price(cube.forest());

        assertThat(plan.template().leaves()).hasSize(leaves);
        assertThat(plan.updateCost()).isEqualTo(leaves);
        assertThat(plan.searchCost()).hasValue(searchCost);
    }

    /** The paper reports 470,400 and 40,050. It does not say whether f counts a level's children or its values. */
    @ParameterizedTest
    @CsvSource({
        "0, 375000, 25, UPDATES_AS_PRINTED, 456750",
        "0, 375000, 25, UPDATES, 456750",
        "1, 375000, 25, UPDATES_AS_PRINTED, 513000",
        "1, 375000, 25, UPDATES, 513000",
        "0, 375000, 1, UPDATES, 901875",
        "0, 10000, 25, UPDATES_AS_PRINTED, 39875",
        "1, 10000, 25, UPDATES_AS_PRINTED, 46125",
        "0, 10000, 1, UPDATES, 120000"
    })
    void theAppendixExampleUnderEachReading(int shift, int batchSize, long bound, Pruner.Goal goal, long expected) {
        assertThat(cost(shift, batchSize, bound, goal)).isEqualTo(expected);
    }

    @Test
    void theBudgetComesBackBelowAnUnprunedLevel() {
        Cube cube = CubeFile.parse(
                "name: chain\ndimensions: [{name: top, levels: [a, b, c, d]}, {name: bottom, levels: [e]}]", "test");
        Statistics statistics = new IndependentStatistics(
                cube, 1, level -> 10, (coarse, fine) -> (long) Math.pow(10, fine.index() - coarse.index()));
        Pruner.Problem printed =
                new Pruner.Problem(statistics, UpdateModel.SINGLE, Pruner.Goal.UPDATES_AS_PRINTED, List.of());
        Plan plan = new Planner(statistics)
                .withModel(UpdateModel.SINGLE)
                .keepingOrder()
                .cheapest(10);

        assertThat(new Pruner(printed, cube.forest().order()).best(10).cost()).isEqualTo(4);
        assertThat(plan.updateCost()).isEqualTo(3);
        assertThat(plan.forest().prunedLevels()).hasToString("[a, c]");
        assertThat(plan.searchCost()).hasValue(10);
    }

    /** With a {@code shift} of 0, a level's f is the number of its children; with 1, of its values under a parent. */
    private static long cost(int shift, int batchSize, long bound, Pruner.Goal goal) {
        Statistics statistics = new IndependentStatistics(
                APPENDIX,
                batchSize,
                level -> INVERSE_CLUSTERINGS[level.index()],
                (coarse, fine) -> fanout(coarse, fine, shift));
        Pruner pruner = new Pruner(
                new Pruner.Problem(statistics, UpdateModel.LEAVES, goal, List.of()),
                APPENDIX.forest().order());
        return Math.round(pruner.best(bound).cost() * batchSize);
    }

    private static long fanout(Level coarse, Level fine, int shift) {
        long fanout = 1;
        for (int index = coarse.index(); index < fine.index(); index++) {
            fanout *= CARDINALITIES[index + shift];
        }
        return fanout;
    }
}
