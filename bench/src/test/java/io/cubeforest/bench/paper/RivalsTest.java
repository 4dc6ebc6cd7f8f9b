package io.cubeforest.bench.paper;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.bench.btree.BTreeForest;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Total;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.cube.Level;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RivalsTest {
    private static final List<Sale> SALES = Tpch.sales(0.002);

    static Stream<Named<Design>> designs() {
        return Stream.of(Design.TSC, Design.MONTH_PRUNED, Design.BOTH_PRUNED, Design.CST, Design.PSC)
                .map(design -> Named.of(design.name(), design));
    }

    @ParameterizedTest
    @MethodSource("designs")
    void theBTreeAndTheStoreBothGiveTheSumOverTheSales(Design design) throws IOException {
        Random random = new Random(design.name().hashCode());
        Template full =
                Template.of(design.cube().withForest(design.cube().forest().pruning(List.of(), List.of())));
        List<PointQuery> queries = new ArrayList<>();
        for (Node node : full.nodes()) {
            Map<Attribute, Integer> named = new EnumMap<>(Attribute.class);
            for (Level level : node.path()) {
                named.put(Attribute.of(level), 0);
            }
            for (int i = 0; i < 4; i++) {
                // Members of two sales seldom occur together.
                Sale sale = SALES.get(random.nextInt(SALES.size()));
                Sale other = i == 0 ? SALES.get(random.nextInt(SALES.size())) : sale;
                queries.add(new PointQuery(
                        named,
                        new Sale(sale.shipDay(), sale.supplier(), other.nation(), other.customer(), sale.part(), 0)));
            }
        }

        try (Rivals rivals = new Rivals(design)) {
            rivals.insert(SALES.subList(0, 3), 1);
            rivals.insert(SALES.subList(3, SALES.size()), 3000);

            assertThat(rivals.ask(queries).stream().map(Rivals.Reads::total))
                    .contains(Total.NONE)
                    .containsExactlyElementsOf(
                            queries.stream().map(RivalsTest::sum).toList());
        }
    }

    @Test
    void batchesAndPruningSaveTransfers() {
        assertThat(List.of(
                        transfers(Design.BOTH_PRUNED, 5000),
                        transfers(Design.MONTH_PRUNED, 5000),
                        transfers(Design.TSC, 5000),
                        transfers(Design.TSC, 500),
                        transfers(Design.TSC, 1)))
                .isSorted()
                .doesNotHaveDuplicates();
    }

    @Test
    void aLiteralThatMatchesNothingIsReplacedAndShown() {
        Sale first = SALES.get(0);
        String supplier = "supplier=" + first.supplier().key();

        assertThat(PointQuery.nearest(supplier + " nation=99", SALES))
                .hasToString("supplier %d, nation %d [99]"
                        .formatted(first.supplier().key(), first.nation().key()));
        assertThat(PointQuery.nearest("year=1998 nation=13", SALES)).hasToString("year 1998, nation 13");
    }

    private static long transfers(Design design, int batchSize) {
        return new BTreeForest(Template.of(design.cube())).insert(design.relation(SALES), batchSize);
    }

    private static Total sum(PointQuery query) {
        return SALES.stream()
                .filter(sale -> query.printed().keySet().stream()
                        .allMatch(attribute -> attribute.number(sale) == attribute.number(query.sale())))
                .map(sale -> new Total(1, sale.priceCents()))
                .reduce(Total.NONE, Total::plus);
    }
}
