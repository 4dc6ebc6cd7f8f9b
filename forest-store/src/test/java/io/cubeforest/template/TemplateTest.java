package io.cubeforest.template;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.CubeFile;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TemplateTest {
    /** Makes dimensions A, B, ... with these numbers of levels, named A1, A2, ... */
    private static Template template(List<Integer> levels, String forest) {
        String dimensions = IntStream.range(0, levels.size())
                .mapToObj(d -> {
                    String name = Character.toString('A' + d);
                    return "{name: " + name + ", levels: "
                            + IntStream.rangeClosed(1, levels.get(d))
                                    .mapToObj(l -> name + l)
                                    .toList() + "}";
                })
                .collect(Collectors.joining(", "));
        return Template.of(
                CubeFile.parse("name: r\ndimensions: [" + dimensions + "]\nforest: {" + forest + "}", "cube"));
    }

    private static List<String> names(List<Node> nodes) {
        return nodes.stream().map(Node::toString).toList();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 8})
    void theorem1TheFullForestIsCompatibleWithEveryQuery(int attributes) {
        Template full = template(Collections.nCopies(attributes, 1), "");
        assertThat(full.nodes().size() - 1).isEqualTo((1 << attributes) - 1);
        assertThat(full.leaves()).hasSize(1 << (attributes - 1));
        for (long subset = 0; subset < 1 << attributes; subset++) {
            assertThat(full.compatible(subset).orElseThrow().path()).hasSize(Long.bitCount(subset));
        }
    }

    @Test
    void theorem2TheNodesAreTheProductOfEachDimensionsLevelsPlusOne() {
        for (List<Integer> levels : List.of(List.of(4), List.of(1, 5), List.of(3, 1, 2), List.of(2, 2, 2, 3))) {
            assertThat(template(levels, "").nodes()).hasSize(levels.stream().reduce(1, (nodes, n) -> nodes * (n + 1)));
        }
    }

    @Test
    void figure4Has48NodesAnd12Leaves() {
        Template figure = template(List.of(3, 2, 3), "");
        assertThat(figure.nodes()).hasSize(48);
        assertThat(figure.leaves()).hasSize(12);
    }

    @Test
    void spinesAreLongestPathsThatPartitionTheNodes() {
        Template figure = template(List.of(3, 2, 3), "");
        assertThat(figure.spines().get(0))
                .extracting(node -> node.level().name())
                .containsExactly("A1", "A2", "A3", "B1", "B2", "C1", "C2", "C3");
        assertThat(figure.spines()).hasSize(12);
        assertThat(figure.spines().stream().flatMap(List::stream))
                .containsExactlyInAnyOrderElementsOf(figure.nodes().subList(1, 48));
    }

    @Test
    void figure5PrunesALevelAndOneNode() {
        Template figure = template(List.of(3, 2, 3), "prune: [A2, A3/B1]");
        assertThat(names(figure.nodes().stream().filter(Node::isPruned).toList()))
                .containsExactly("A1/A2", "A1/A2/A3/B1");
        assertThat(figure.nodes()).hasSize(48 - 11 - 3);
    }

    @Test
    void pruningALevelWithNoSubtreesChangesNothing() {
        assertThat(names(template(List.of(2, 2), "prune: [B1]").nodes()))
                .isEqualTo(names(template(List.of(2, 2), "").nodes()));
    }

    @Test
    void aKeptNodeBringsOnlyTheNodesAboveIt() {
        List<String> pruned = names(template(List.of(2, 2, 1), "prune: [A1]").nodes());
        assertThat(names(
                        template(List.of(2, 2, 1), "prune: [A1], keep: [A1/B2]").nodes()))
                .filteredOn(name -> !pruned.contains(name))
                .containsExactly("A1/B1", "A1/B1/B2");
    }

    @Test
    void aLatticeHasTheJoinOnce() {
        Template lattice = Template.of(CubeFile.parse(
                "{name: r, dimensions: [{name: time, type: time, hierarchies: [[year, month, day], [year, week, day]]}]}",
                "figure 6"));
        assertThat(names(lattice.nodes()))
                .containsExactly("total", "year", "year/month", "year/month/day", "year/week");
    }

    @Test
    void handWrittenTreesBranchAndJoinLevels() {
        Template figure2 = template(List.of(1, 1, 1, 1), "trees: [A1/B1, A1/C1, B1/C1, C1+D1/A1]");
        assertThat(names(figure2.nodes().stream()
                        .filter(node -> !node.isPartial())
                        .toList()))
                .containsExactly("total", "A1", "A1/B1", "A1/C1", "B1", "B1/C1", "C1+D1", "C1+D1/A1");
    }

    @Test
    void aForestPastTheLimitIsRefusedWithAdviceAndTreesMakeItPractical() {
        List<Integer> twenty = Collections.nCopies(20, 3);
        assertThatThrownBy(() -> template(twenty, "")).hasMessageContainingAll("4096 nodes", "forest.trees");
        assertThat(template(twenty, "trees: [A3/B1/T2, K1/L3]").nodes()).hasSize(6);
    }
}
