package io.cubeforest.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.size.Occupancy;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PlannerTest {
    private static final String SALES = """
            name: sales
            dimensions:
              - {name: time, type: time, levels: [year, month, day]}
              - {name: place, levels: [country, city]}
              - {name: product, hierarchies: [[brand, sku], [category, sku]]}
            """;
    private static final Cube CUBE = CubeFile.parse(SALES, "test");
    private static final Planner UNSAMPLED = new Planner(Statistics.withoutSample(CUBE, 100_000));

    @Test
    void withoutASampleOnlyTimeIsPruned() {
        assertThat(UNSAMPLED.cheapest(11).forest().prunedLevels()).isEmpty();
        assertThat(UNSAMPLED.cheapest(12).forest().prunedLevels()).hasToString("[year]");
        assertThat(UNSAMPLED.cheapest(31).forest().prunedLevels()).hasToString("[month]");
        assertThat(UNSAMPLED.cheapest(Long.MAX_VALUE).forest().prunedLevels()).hasToString("[year, month]");
        assertThat(UNSAMPLED.cheapest(31).bytes()).isEmpty();
        assertThat(UNSAMPLED.tradeOff().stream().map(plan -> plan.searchCost().orElseThrow()))
                .startsWith(1L)
                .contains(31L)
                .isSorted();
    }

    @Test
    void aFrequentQueryKeepsItsPathUnderAPrunedLevel() {
        Plan plan = UNSAMPLED
                .keeping(levels("country", "year", "month"))
                .keeping(levels("brand", "category", "year"))
                .cheapest(400);

        assertThat(CubeFile.format(plan.forest())).contains("prune: [month, year]", "keep: [month/country, year/sku]");
        assertThat(plan.searchCost(levels("country", "month"))).hasValue(1);
        assertThat(plan.searchCost(levels("city", "month"))).hasValue(31);
        assertThat(plan.searchCost(levels("city", "year"))).hasValue(366);
    }

    @Test
    void aForestPrunedAtAnUnknownFanoutHasNoBound() {
        assertThat(UNSAMPLED
                        .price(CUBE.forest().pruning(levels("country"), List.of()))
                        .searchCost())
                .isEmpty();
    }

    @Test
    void countsTheFullForestWithoutBuildingIt() {
        assertThat(Planner.fullNodes(CUBE)).isEqualTo(Template.of(CUBE).nodes().size());
        assertThat(Planner.fullLeaves(CUBE))
                .isEqualTo(Template.of(CUBE).leaves().size());
        assertThat(Planner.fullNodes(wide(64, "[#a]"))).isEqualTo(BigInteger.TWO.pow(64));
    }

    @Test
    void oneEventIsEvidenceForTheCalendarAlone() {
        Cube cube = CubeFile.parse(SALES + "forest: {max_search_cost: 31}", "test");

        assertThat(CubeFile.format(Planner.forNewStore(cube, new Rows(1, (row, level) -> "x"))))
                .isEqualTo("forest:\n  order: [time, place, product]\n  prune: [month]\n");
    }

    @Test
    void aBusyDayAlsoPrunesALevelWhoseMembersHaveAllBeenSeen() {
        Cube cube = CubeFile.parse(SALES + "forest: {max_search_cost: 31}", "test");
        Rows day = new Rows(20_000, (row, level) -> switch (level.name()) {
            case "country" -> row % 7L;
            case "city" -> row % 21L;
            case "brand", "category", "sku" -> row % 101L;
            default -> "today";
        });

        // Days stand in for months, which leaves no budget under them.
        assertThat(CubeFile.format(Planner.forNewStore(cube, day))).contains("prune: [month, /country, year/country]");
    }

    @Test
    void prunesACubeWhoseFullForestIsPastTheNodeLimit() {
        Cube cube = wide(8, "[#a, #b, #c]");
        Random random = new Random(1);
        Sampler sampler = Sampler.ofEvents(cube, 1000);
        sampler.add(new Rows(2000, (row, level) -> (long) random.nextInt(2)));
        Planner planner = new Planner(sampler.statistics());

        Plan plan = planner.cheapest(1024);
        Node fourDimensions = plan.template()
                .compatible(Level.determinedMask(List.of("d4c", "d5c", "d6c", "d7a").stream()
                        .map(cube::level)
                        .toList()))
                .orElseThrow();

        assertThat(plan.searchCost().orElseThrow()).isLessThanOrEqualTo(1024);
        assertThat(plan.cells(fourDimensions).orElseThrow())
                .isCloseTo(Math.round(Occupancy.expected(1024, 2000)), withinPercentage(10));
        assertThatThrownBy(() -> planner.keepingOrder().cheapest(2))
                .hasMessageContainingAll("at most 2 has 4096 nodes or fewer", "a search cost of", "forest.trees");
    }

    @Test
    void refusesACubeThatNoPruningCanFit() {
        Planner planner = new Planner(Statistics.withoutSample(wide(30, "[#a, #b]"), 1000));

        assertThat(planner.tradeOff()).isEmpty();
        assertThatThrownBy(() -> planner.cheapest(1000)).hasMessageContaining("forest.trees");
    }

    private static Cube wide(int dimensions, String levels) {
        return CubeFile.parse(
                IntStream.range(0, dimensions)
                        .mapToObj(i -> "  - {name: d%d, levels: %s}\n".formatted(i, levels.replace("#", "d" + i)))
                        .collect(Collectors.joining("", "name: wide\ndimensions:\n", "")),
                "test");
    }

    private static List<Level> levels(String... names) {
        return List.of(names).stream().map(CUBE::level).toList();
    }
}
