package io.cubeforest.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cli.store.Stores;
import io.cubeforest.store.Snapshot;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs a broker, ingest and serve for {@code -Dsoak.minutes} under a steady feed and checked queries. The build leaves
 * it out; it needs Linux.
 *
 * <p>The run has 20 steps. Ingest is killed at random until step 14, and then lives so that its footprint can be
 * judged too. One serve process lives throughout. The feed has few cells, so a sound store does not grow.
 */
class Soak {
    private static final int STEPS = 20;
    private static final int REPLAY_STEP = 3;
    private static final int DERIVE_STEP = 11;
    private static final int CALM_STEP = 14;

    private record Sample(int step, long records, Footprint serve, Footprint ingest, long storeKib, long overheadKib) {}

    private final long seed = Long.getLong("soak.seed", System.nanoTime());
    private final Random random = new Random(seed);
    private final Duration step =
            Duration.ofMinutes(Long.getLong("soak.minutes", 20)).dividedBy(STEPS);
    private final List<Sample> samples = new ArrayList<>();
    private SalesFeed feed;
    private CubeforestProcess ingest;
    private int kills;

    @Test
    void staysExactAndFlatThroughKillsAndRebuilds(@TempDir Path directory) throws Exception {
        System.out.println("soak.seed=" + seed);
        feed = SalesFeed.create(directory, Witness.PARTITIONS);
        ingest = CubeforestProcess.start(feed.ingest());
        try (CubeforestProcess serve =
                        CubeforestProcess.start("serve", "--store", feed.store(), "--port", 0, "--http-port", 0);
                Witness witness = new Witness(feed, serve.awaitReady())) {
            witness.send(1000);
            feed.awaitAccepted(1);
            witness.start(40, Duration.ofMillis(250), Duration.ofMillis(50));
            System.out.println(
                    "step    records | serve: heap KiB files maps | ingest: heap KiB files maps | store KiB overhead");
            for (int number = 0; number < STEPS; number++) {
                runStep(number, witness);
                witness.awaitAnswer();
                sample(number, witness, serve);
            }
            witness.finish();
            assertThat(ingest.terminate()).isZero();
            CommandResult.run("verify", "--store", feed.store()).succeeded();
            System.out.printf(
                    "%,d records, %,d of them bad; %,d answers exact; %d kills, 2 rebuilds%n",
                    witness.records(), witness.badRecords(), witness.answers(), kills);
        } finally {
            ingest.close();
        }
        List<Sample> early = samples.subList(REPLAY_STEP + 1, REPLAY_STEP + 6);
        List<Sample> late = samples.subList(STEPS - 5, STEPS);
        assertFlat("serve", Sample::serve, early, late);
        assertFlat(
                "ingest", Sample::ingest, samples.subList(CALM_STEP, CALM_STEP + 3), samples.subList(STEPS - 3, STEPS));
        assertFlat("the store's KiB", Sample::storeKib, early, late, 64);
        assertFlat("the overhead's KiB", Sample::overheadKib, early, late, 64);
    }

    private void runStep(int number, Witness witness) throws Exception {
        long end = System.nanoTime() + step.toNanos();
        if (number == REPLAY_STEP) {
            try (CubeforestProcess killed = CubeforestProcess.start(RebuildIT.command(feed), "--batch-size", 50)) {
                killed.awaitOutput("rebuilding:");
                kills++;
            }
            rebuild(List.of(RebuildIT.command(feed)));
        } else if (number == DERIVE_STEP) {
            rebuild("rebuild", "--store", feed.store(), "--from-store");
        }
        // About one kill a step, or one every 20 seconds in a long run.
        long meanNanos = Math.min(step.toNanos(), Duration.ofSeconds(20).toNanos());
        for (long left; (left = end - System.nanoTime()) > 0; ) {
            long pause = random.nextLong(2 * meanNanos);
            Thread.sleep(Duration.ofNanos(Math.min(pause, left)).toMillis());
            witness.check();
            if (pause < left && number < CALM_STEP) {
                killIngest();
            }
        }
    }

    /** Also kills ingest while the rebuild runs, and then frees the previous generation, which is not overhead. */
    private void rebuild(Object... command) throws Exception {
        try (CubeforestProcess rebuild = CubeforestProcess.start(command)) {
            Thread.sleep(random.nextInt(4000));
            killIngest();
            assertThat(rebuild.awaitExit()).as(rebuild.err()).isZero();
        }
        CommandResult.run("rebuild", "--store", feed.store(), "--discard").succeeded();
    }

    private void killIngest() throws Exception {
        assertThat(ingest.handle().isAlive())
                .as("ingest is alive: %s", ingest.err())
                .isTrue();
        ingest.close();
        kills++;
        ingest = CubeforestProcess.start(feed.ingest());
    }

    private void sample(int number, Witness witness, CubeforestProcess serve) throws Exception {
        ingest.awaitReady();
        long live = Stores.read(feed.store(), Snapshot::bytes);
        long all = Arrays.stream(feed.store().toFile().listFiles())
                .mapToLong(File::length)
                .sum();
        Sample sample = new Sample(
                number,
                witness.records(),
                Footprint.of(serve),
                Footprint.of(ingest),
                live >> 10,
                Math.max(0, all - live) >> 10);
        samples.add(sample);
        System.out.printf(
                "%4d %,10d | %,15d %5d %4d | %,16d %5d %4d | %,9d %,8d%n",
                sample.step(),
                sample.records(),
                sample.serve().heapKib(),
                sample.serve().files(),
                sample.serve().maps(),
                sample.ingest().heapKib(),
                sample.ingest().files(),
                sample.ingest().maps(),
                sample.storeKib(),
                sample.overheadKib());
    }

    private static void assertFlat(String who, Function<Sample, Footprint> of, List<Sample> early, List<Sample> late) {
        assertFlat(who + "'s heap KiB", sample -> of.apply(sample).heapKib(), early, late, 2048);
        assertFlat(who + "'s open files", sample -> of.apply(sample).files(), early, late, 5);
        assertFlat(who + "'s maps", sample -> of.apply(sample).maps(), early, late, 40);
    }

    /** Compares medians, as a sample may fall in the middle of a merge. */
    private static void assertFlat(
            String what, ToLongFunction<Sample> figure, List<Sample> early, List<Sample> late, long slack) {
        assertThat(median(late, figure)).as(what).isLessThanOrEqualTo(median(early, figure) + slack);
    }

    private static long median(List<Sample> some, ToLongFunction<Sample> figure) {
        return some.stream().mapToLong(figure).sorted().toArray()[some.size() / 2];
    }
}
