package io.cubeforest.bench.planned;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.bench.workload.Tpch;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class ComparisonTest {
    @Test
    void thePlannedForestIsSmallerAndBothSizesArePredictedWithinAQuarter() throws IOException {
        Comparison comparison = Comparison.run(Tpch.batches(0.005, 10_000), 31, 1);

        assertThat(comparison.planned().bytes()).isLessThan(comparison.full().bytes() * 9 / 10);
        assertThat(comparison.full().sizeError()).isBetween(-0.25, 0.25);
        assertThat(comparison.planned().sizeError()).isBetween(-0.25, 0.25);
    }
}
