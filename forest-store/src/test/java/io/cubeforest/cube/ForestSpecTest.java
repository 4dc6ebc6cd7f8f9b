package io.cubeforest.cube;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ForestSpecTest {
    private static final String MODEL = """
            name: sales
            dimensions:
              - {name: time, type: time, levels: [year, month, day]}
              - {name: location, levels: [country, city]}
            measures: [{name: amount}]
            """;

    private static Cube cube(String yaml) {
        return CubeFile.parse(yaml, "sales.yaml");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "forest: {order: [location, time], prune: [month, country/year], keep: [city/month]}",
                "forest: {trees: [year/day/city, country+month]}"
            })
    void aReboundForestIsTheSameForestOverTheOtherCubesLevels(String forest) {
        Cube other = cube(MODEL + "retention: 30d\nforest: {max_search_cost: 9}");

        ForestSpec rebound = cube(MODEL + forest).forest().rebind(other);

        assertThat(CubeFile.format(other.withForest(rebound)))
                .isEqualTo(CubeFile.format(cube(MODEL + "retention: 30d\n" + forest)));
        assertThat(rebound.order()).containsExactlyInAnyOrderElementsOf(other.dimensions());
        assertThat(Stream.concat(
                                Stream.of(List.of(rebound.prunedLevels()), rebound.prunedNodes(), rebound.keptNodes()),
                                rebound.trees().stream())
                        .flatMap(List::stream)
                        .flatMap(List::stream))
                .isNotEmpty()
                .isSubsetOf(other.levels());
    }

    @ParameterizedTest
    @ValueSource(strings = {"country", "city, country", "country, town", "country, city, store"})
    void aCubeWithOtherLevelsIsRefused(String levels) {
        Cube other = cube(MODEL.replace("country, city", levels));
        assertThatThrownBy(() -> cube(MODEL).forest().rebind(other)).hasMessageContaining("does not fit");
    }

    @Test
    void retentionIsRefusedOverTreesThatCannotBeMadeAgain() {
        ForestSpec trees = cube(MODEL + "forest: {trees: [day, city]}").forest();
        assertThatThrownBy(() -> trees.rebind(cube(MODEL + "retention: 30d")))
                .hasMessageContaining("'retention' needs a path");
    }
}
