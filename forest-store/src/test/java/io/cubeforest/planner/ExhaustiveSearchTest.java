package io.cubeforest.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.ForestSpec;
import io.cubeforest.cube.Level;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Compares the dynamic program with building and pricing every order and pruning of a small random cube. */
class ExhaustiveSearchTest {
    private static final List<String> SHAPES = List.of(
            "levels: [#a]",
            "levels: [#a, #b]",
            "levels: [#a, #b, #c]",
            "levels: [#a, #b, #c, #d]",
            "hierarchies: [[#a, #c], [#b, #c]]",
            "hierarchies: [[#a, #b, #d], [#a, #c, #d]]");
    private static final int PRUNABLE_MAX = 9;

    static IntStream seeds() {
        return IntStream.range(0, 120);
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void findsTheCheapestForestWithinTheBound(int seed) {
        Random random = new Random(seed * 7919L);
        Cube cube = cube(random);
        Statistics statistics = statistics(cube, random);
        List<List<Level>> frequent = Stream.generate(() -> cube.dimensions().stream()
                        .filter(dimension -> dimension.index() == 0 || random.nextBoolean())
                        .map(dimension -> pick(dimension.levels(), random))
                        .toList())
                .limit(random.nextInt(3))
                .toList();
        Planner planner = new Planner(statistics).withModel(pick(List.of(UpdateModel.values()), random));
        for (List<Level> query : frequent) {
            planner = planner.keeping(query);
        }
        List<Plan> all = new ArrayList<>();
        for (List<Dimension> order : orders(cube.dimensions())) {
            List<List<Level>> prunable = prunable(cube, order);
            for (int subset = 0; subset < 1 << prunable.size(); subset++) {
                int chosen = subset;
                all.add(planner.price(ForestSpec.full(order)
                        .pruning(
                                List.of(),
                                IntStream.range(0, prunable.size())
                                        .filter(i -> (chosen >> i & 1) != 0)
                                        .mapToObj(prunable::get)
                                        .toList())
                        .keeping(frequent.stream()
                                .map(query -> Planner.topFirst(query, order))
                                .toList())));
            }
        }
        List<Long> searchCosts = all.stream()
                .map(plan -> worstQuery(statistics, plan.template(), List.of(), 0))
                .toList();

        for (long bound : List.of(1L, 2L + random.nextInt(4), 6L + random.nextInt(20), 100L, 10_000L)) {
            Plan best = planner.cheapest(bound);
            double least = IntStream.range(0, all.size())
                    .filter(i -> searchCosts.get(i) <= bound)
                    .mapToDouble(i -> all.get(i).updateCost())
                    .min()
                    .orElseThrow();

            assertThat(best.updateCost()).as("bound %d", bound).isCloseTo(least, within(1e-9));
            assertThat(best.searchCost().orElseThrow())
                    .isEqualTo(worstQuery(statistics, best.template(), List.of(), 0))
                    .isLessThanOrEqualTo(bound);
            assertThat(frequent)
                    .allMatch(query -> best.template()
                            .compatible(Level.determinedMask(query))
                            .isPresent());
            assertThat(Template.of(CubeFile.parse(
                                    CubeFile.format(best.template().cube()), "written"))
                            .nodes())
                    .hasToString(best.template().nodes().toString());
        }
    }

    /** Prices every point query that starts with these levels, one by one. */
    private static long worstQuery(Statistics statistics, Template template, List<Level> query, int position) {
        List<Dimension> order = template.cube().forest().order();
        if (position < order.size()) {
            long worst = worstQuery(statistics, template, query, position + 1);
            for (Level level : order.get(position).levels()) {
                List<Level> longer = new ArrayList<>(query);
                longer.add(level);
                worst = Math.max(worst, worstQuery(statistics, template, longer, position + 1));
            }
            return worst;
        }
        long cost = 1;
        long above = 0;
        for (Level level : query.subList(0, Math.max(0, query.size() - 1))) {
            long context = above;
            Level read = template.cube().levels().stream()
                    .filter(finer -> finer.determines(level)
                            && !template.compatible(context | finer.determinedMask())
                                    .orElseThrow()
                                    .isPruned())
                    .min(Comparator.comparingLong(statistics::members))
                    .orElseThrow();
            cost *= statistics.fanout(level, read).orElseThrow();
            above |= read.determinedMask();
        }
        return cost;
    }

    private static Cube cube(Random random) {
        while (true) {
            StringBuilder yaml = new StringBuilder("name: random\ndimensions:\n");
            for (String name : List.of("p", "q", "r").subList(0, random.nextInt(4) == 0 ? 2 : 3)) {
                yaml.append("  - {name: %s, %s}\n"
                        .formatted(name, pick(SHAPES, random).replace("#", name)));
            }
            Cube cube = CubeFile.parse(yaml.toString(), "random");
            if (orders(cube.dimensions()).stream()
                    .allMatch(order -> prunable(cube, order).size() <= PRUNABLE_MAX)) {
                return cube;
            }
        }
    }

    /** Returns the paper's independent clusterings, or a sample of correlated events. */
    private static Statistics statistics(Cube cube, Random random) {
        int[] values = random.ints(cube.levels().size(), 1, 5).toArray();
        if (random.nextBoolean()) {
            return new IndependentStatistics(
                    cube,
                    10 + random.nextInt(2000),
                    level -> values[level.index()],
                    (coarse, fine) -> cube.levels().stream()
                            .filter(level -> fine.determines(level) && !coarse.determines(level))
                            .mapToLong(level -> values[level.index()])
                            .reduce(1, (a, b) -> a * b));
        }
        Sampler sampler = Sampler.ofEvents(cube, 50);
        sampler.add(new Rows(
                200,
                (row, level) -> (long) (random.nextBoolean() ? row / 20 : random.nextInt(12)) % values[level.index()]));
        return sampler.statistics();
    }

    private static List<List<Level>> prunable(Cube cube, List<Dimension> order) {
        List<List<Level>> nodes = new ArrayList<>();
        for (Node node : Template.of(cube.withForest(ForestSpec.full(order))).nodes()) {
            if (node.parent() != null
                    && cube.dimensionOf(node.level()).finest() != node.level()
                    && cube.dimensionOf(node.level()) != order.get(order.size() - 1)) {
                nodes.add(node.path());
            }
        }
        return nodes;
    }

    private static List<List<Dimension>> orders(List<Dimension> dimensions) {
        if (dimensions.isEmpty()) {
            return List.of(List.of());
        }
        return dimensions.stream()
                .flatMap(top -> orders(dimensions.stream().filter(d -> d != top).toList()).stream()
                        .map(rest ->
                                Stream.concat(Stream.of(top), rest.stream()).toList()))
                .toList();
    }

    private static <T> T pick(List<T> items, Random random) {
        return items.get(random.nextInt(items.size()));
    }
}
