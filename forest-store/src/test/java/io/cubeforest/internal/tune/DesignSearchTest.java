package io.cubeforest.internal.tune;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.size.Occupancy;
import io.cubeforest.internal.size.SizeModel;
import io.cubeforest.internal.size.ValueWidths;
import io.cubeforest.tuning.Question;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The search against every forest that a small cube can have. */
class DesignSearchTest {
    private static final Cube CUBE = CubeFile.parse("""
            {name: s, keep_events: true, dimensions: [{name: x, levels: [a]}, {name: y, levels: [b]}, {name: z, levels: [c, d]}]}""", "small");
    private static final long EVENTS = 1_000_000;

    @Test
    void comesCloseToTheBestForest() {
        Design base = Design.EMPTY;
        for (String path : List.of("a", "b", "c/d")) {
            base = base.with(Stream.of(path.split("/", -1)).map(CUBE::level).toList());
        }
        List<Design> all = allForests(base);
        assertThat(all).hasSizeGreaterThan(1000);
        DoubleSummaryStatistics excess = new DoubleSummaryStatistics();
        for (int seed = 0; seed < 60; seed++) {
            Random random = new Random(seed);
            CostModel costs = costs(random);
            List<Demand> demands = Stream.generate(() -> demand(random))
                    .limit(2 + random.nextInt(5))
                    .toList();
            double bytesMax = costs.bytes(base) + Math.pow(10, 4 + 3 * random.nextDouble());
            double updateCostMax = costs.updateCost(base) + 0.5 + 4 * random.nextDouble();

            Design found = new DesignSearch(costs, demands, base, bytesMax, updateCostMax, () -> {}).best();

            assertThat(costs.bytes(found)).isLessThanOrEqualTo(bytesMax);
            assertThat(costs.updateCost(found)).isLessThanOrEqualTo(updateCostMax);
            double best = all.stream()
                    .filter(design -> costs.bytes(design) <= bytesMax && costs.updateCost(design) <= updateCostMax)
                    .mapToDouble(design -> costs.queryCost(design, demands))
                    .min()
                    .orElseThrow();
            excess.accept(costs.queryCost(found, demands) / best);
        }
        assertThat(excess.getAverage()).as(excess.toString()).isBetween(1.0, 1.02);
        assertThat(excess.getMax()).isLessThan(1.25);
    }

    /** Each node is either left out, or hung under any node that one more level makes it of. */
    private static List<Design> allForests(Design base) {
        List<Design> designs = List.of(base);
        for (long node = 1; node < 16; node++) {
            List<Design> more = new ArrayList<>(designs);
            for (Design design : base.nodes().containsKey(node) ? List.<Design>of() : designs) {
                for (long parent : design.nodes().keySet()) {
                    for (Level level : CUBE.levels()) {
                        if (parent != node && (parent | level.determinedMask()) == node) {
                            Map<Long, Design.Edge> nodes = new LinkedHashMap<>(design.nodes());
                            nodes.put(node, new Design.Edge(parent, level));
                            more.add(new Design(nodes));
                        }
                    }
                }
            }
            designs = more;
        }
        return designs;
    }

    private static CostModel costs(Random random) {
        double[] fanouts = random.doubles(4)
                .map(power -> Math.rint(Math.pow(200, power)) + 1)
                .toArray();
        double[] entries = new double[16];
        Arrays.setAll(
                entries,
                node -> Occupancy.expected(
                        IntStream.range(0, 4)
                                .mapToDouble(level -> (node >>> level & 1) == 0 ? 1 : fanouts[level])
                                .reduce(1, (x, y) -> x * y),
                        EVENTS));
        SizeModel sizes = new SizeModel(CUBE, new ValueWidths(CUBE), EVENTS, EVENTS, node -> entries[(int) node]);
        return new CostModel(node -> entries[(int) node], sizes, EVENTS, 0);
    }

    private static Demand demand(Random random) {
        List<String> groupBy = new ArrayList<>();
        Map<String, Double> filters = new HashMap<>();
        for (Level level : CUBE.levels()) {
            switch (random.nextInt(4)) {
                case 0 -> groupBy.add(level.name());
                case 1 -> filters.put(level.name(), Math.pow(0.02, random.nextDouble()));
                default -> {}
            }
        }
        return Demand.of(CUBE, new Question(groupBy, filters, false, 1 + random.nextInt(100), 1))
                .orElseThrow();
    }
}
