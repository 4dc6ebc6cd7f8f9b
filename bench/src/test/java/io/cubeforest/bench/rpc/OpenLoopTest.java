package io.cubeforest.bench.rpc;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class OpenLoopTest {
    private final List<Long> dues = new ArrayList<>();
    private final OpenLoop loop = new OpenLoop(10, (number, due) -> dues.add(due));

    @Test
    void aStallOmitsNoCall() {
        assertThat(loop.startDue(0)).isEqualTo(10);
        assertThat(loop.startDue(9)).isEqualTo(10);
        assertThat(loop.startDue(35)).isEqualTo(40);

        assertThat(dues).containsExactly(0L, 10L, 20L, 30L);
    }

    @Test
    void aCallThatWaitedForRoomCountsFromWhenItWasDue() {
        loop.startDue(1_000_000);
        assertThat(dues).hasSize(OpenLoop.IN_FLIGHT_MAX);

        loop.ended();
        loop.startDue(2_000_000);

        assertThat(dues).hasSize(OpenLoop.IN_FLIGHT_MAX + 1).endsWith(10L * OpenLoop.IN_FLIGHT_MAX);
    }

    @Test
    void itDrainsOnlyWhenEveryCallHasEnded() throws InterruptedException {
        loop.startDue(10);
        loop.ended();
        assertThat(loop.drain(0)).isFalse();

        loop.ended();
        assertThat(loop.drain(0)).isTrue();
    }
}
