package io.cubeforest.ingest.consumer;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

/**
 * Runs the consumer loop and a real store through seeded faults, and checks {@link Invariants} after every step.
 * {@code -Dseeds=N} runs more seeds, and {@code -Dseed=N} just that one.
 */
class IngestSimulationTest {
    private static final int SEEDS_DEFAULT = 100;
    private static final int KEYED_SEEDS_DEFAULT = 30;
    private static final int HISTORY_SHOWN = 40;

    @Test
    void eachOffsetCountsOnce() {
        Long only = Long.getLong("seed");
        if (only != null) {
            run(only, false);
            return;
        }
        int seeds = Integer.getInteger("seeds", SEEDS_DEFAULT);
        Set<String> reached = new TreeSet<>();
        for (int seed = 0; seed < seeds; seed++) {
            reached.addAll(run(seed, false).reached);
        }
        if (seeds >= SEEDS_DEFAULT) {
            assertThat(reached)
                    .contains(
                            "crash at: poll",
                            "crash at: write",
                            "crash at: fsync",
                            "crash at: rename",
                            "crash at: write dead letter",
                            "crash at: between fsync and offset commit",
                            "crash at: commit offsets",
                            "a rebuild borrows the store",
                            "a rebuild switches",
                            "exit as CONFLICT",
                            "exit as INVALID");
        }
    }

    @Test
    void eachRowHasItsLastVersion() {
        Long only = Long.getLong("seed");
        if (only != null) {
            run(only, true);
            return;
        }
        int seeds = Integer.getInteger("seeds", KEYED_SEEDS_DEFAULT);
        Set<String> reached = new TreeSet<>();
        for (int seed = 0; seed < seeds; seed++) {
            reached.addAll(run(seed, true).reached);
        }
        if (seeds >= KEYED_SEEDS_DEFAULT) {
            assertThat(reached).contains("crash at: fsync", "a rebuild switches", "a resent version gives way");
        }
    }

    @Test
    void aSeedRepeatsExactly() {
        for (int seed = 0; seed < 3; seed++) {
            assertThat(run(seed, false).history).hasSizeGreaterThan(10).isEqualTo(run(seed, false).history);
        }
    }

    private static Simulation run(long seed, boolean hasKey) {
        Simulation simulation = new Simulation(seed, hasKey);
        try {
            simulation.run();
            return simulation;
        } catch (AssertionError | RuntimeException e) {
            List<String> history = simulation.history;
            List<String> last = history.subList(Math.max(1, history.size() - HISTORY_SHOWN), history.size());
            throw new AssertionError(
                    "-Dseed=%d: %s\n%s\n...\n%s"
                            .formatted(seed, e.getMessage(), history.get(0), String.join("\n", last)),
                    e);
        }
    }
}
