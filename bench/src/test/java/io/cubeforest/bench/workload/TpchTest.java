package io.cubeforest.bench.workload;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.store.Batch;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;

class TpchTest {
    @Test
    void joinsEachLineItemWithItsCustomer() {
        List<Sale> sales = Tpch.sales(0.01);
        Batch batch = new Batch(Tpch.CUBE, 1);
        Tpch.add(sales.get(0), batch);

        assertThat(sales).hasSize(60_175);
        assertThat(Tpch.CUBE.levels().stream().map(level -> batch.value(0, level)))
                .containsExactly(1996L, "1996-03", "1996-03-13", "Supplier#000000093", "JAPAN", "Customer#000000370");
        assertThat(batch.value(0, Tpch.CUBE.measure("price"))).isEqualTo(new BigDecimal("24710.35"));
    }
}
