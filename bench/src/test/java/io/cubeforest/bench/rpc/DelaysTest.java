package io.cubeforest.bench.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.schemas.v1.Offset;
import java.util.List;
import org.junit.jupiter.api.Test;

class DelaysTest {
    private static final long MILLI = 1_000_000;

    @Test
    void anEventWaitsFromWhenItWasDueUntilTheFirstAnswerThatCoversIt() {
        Delays delays = new Delays(2, MILLI);

        delays.answered(0, 100 * MILLI, List.of(offset(0, 100), offset(1, 25)));
        delays.answered(2 * MILLI, 300 * MILLI, List.of(offset(0, 100), offset(1, 26)));

        assertThat(delays.eventsSeen()).isEqualTo(126);
        assertThat(delays.visible.getTotalCount())
                .as("those due after the warm-up")
                .isEqualTo(76);
        assertThat(delays.visible.getMinValue() / MILLI).isEqualTo(96);
        assertThat(delays.visible.getMaxValue() / MILLI).isBetween(298L, 299L);
        assertThat(delays.queries.getTotalCount()).isEqualTo(1);
        delays.answered(0, 400 * MILLI, List.of());
        assertThat(delays.longest()).as("even in the warm-up").isEqualTo(400 * MILLI);
    }

    @Test
    void aLateDepartureIsReportedAndNotForgiven() {
        Delays delays = new Delays(1, 0);

        delays.sent(MILLI, 8 * MILLI);
        delays.answered(MILLI, 9 * MILLI, List.of());

        assertThat(delays.departures.getMaxValue() / MILLI).isEqualTo(7);
        assertThat(delays.queries.getMaxValue() / MILLI).isEqualTo(8);
    }

    @Test
    void aRefusedQueryCountsAsSlow() {
        Delays delays = new Delays(1, 0);

        delays.refused(0);

        assertThat(delays.queries.getValueAtPercentile(99)).isGreaterThan(1_000 * MILLI);
    }

    private static Offset offset(int partition, long next) {
        return Offset.newBuilder().setPartition(partition).setNextOffset(next).build();
    }
}
