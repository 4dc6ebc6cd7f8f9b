package io.cubeforest.cluster.router;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import org.junit.jupiter.api.Test;

class SpinWaitTest {
    private long now = -5;
    private long spinNanos = SpinWait.SPIN_NANOS;
    private int spins;

    @Test
    void pausesAfterASpinThatLostItsCore() {
        SpinWait wait = new SpinWait(() -> now, (queue, nanos) -> {
            spins++;
            now += spinNanos;
        });
        wait.whileEmpty(new ArrayDeque<>());
        spinNanos *= 3;
        wait.whileEmpty(new ArrayDeque<>());
        assertThat(spins).isEqualTo(2);

        now += SpinWait.PAUSE_NANOS - 1;
        wait.whileEmpty(new ArrayDeque<>());
        assertThat(spins).isEqualTo(2);
        now++;
        wait.whileEmpty(new ArrayDeque<>());
        assertThat(spins).isEqualTo(3);
    }
}
