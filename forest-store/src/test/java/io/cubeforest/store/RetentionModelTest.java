package io.cubeforest.store;

import static io.cubeforest.store.ExpiringEvents.FIRST_DAY;
import static io.cubeforest.store.ExpiringEvents.clock;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.commit.Generations;
import io.cubeforest.internal.commit.ManifestSlot;
import io.cubeforest.internal.segment.SegmentName;
import io.cubeforest.progress.Progress;
import java.io.IOException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Random cubes over simulated days, against a naive sum of the retained events. {@code -Dseeds=N} runs more. */
class RetentionModelTest {
    private static final Derive.Listener QUIET = (read, total) -> {};

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("seeds", 4));
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void answersAsTheRetainedEventsDo(long seed) {
        ExpiringEvents feed = new ExpiringEvents(seed, 12);
        Random random = feed.model.random;
        SimulatedDisk disk = new SimulatedDisk();
        List<Map<String, Object>> events = new ArrayList<>();
        long tooLate = 0;
        LocalDate today = FIRST_DAY;
        for (int step = 0; step < 60; step++) {
            today = today.plusDays(random.nextInt(30) == 0 ? 25 : random.nextInt(3));
            int action = step == 0 ? 9 : random.nextInt(12);
            if (action < 2) {
                Expiry.apply(disk, clock(today), QUIET, Runnable::run);
            } else {
                try (StoreWriter writer = StoreWriter.open(disk, step == 0 ? feed.cube : null, Runnable::run)) {
                    writer.keepRetained(clock(today));
                    for (int left = random.nextInt(8); left >= 0; left--) {
                        List<Map<String, Object>> batch = feed.arriving(today, 1 + random.nextInt(20));
                        writer.append(RandomCube.batch(feed.cube, batch));
                        events.addAll(batch);
                        tooLate += batch.size() - feed.retained(batch, today).size();
                        if (left == 0 || random.nextBoolean()) {
                            writer.commit(Progress.NONE);
                        }
                    }
                    if (action == 2) {
                        writer.compact();
                    }
                }
                if (action == 3) {
                    Derive.run(disk, feed.model.withRandomForest(feed.cube), null, true, QUIET, Runnable::run);
                }
            }
            try (StoreReader reader = new StoreReader(disk);
                    Snapshot snapshot = reader.snapshot()) {
                snapshot.verify();
                feed.check(snapshot, feed.retained(events, today), 8);
                assertThat(snapshot.expiredOnArrival()).isEqualTo(tooLate);
                assertThat(snapshot.version().manifest().format()).isEqualTo(feed.cube.keepsEvents() ? 2 : 1);
                if (action == 2) {
                    assertThat(snapshot.version().forest().cutoff().keepsAll())
                            .as("nothing is left to hide after compacting")
                            .isTrue();
                }
            }
        }
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void answersAlikeWhileMergesRunBehindOneWriter(long seed) {
        ExpiringEvents feed = new ExpiringEvents(seed, 6);
        Random random = feed.model.random;
        SimulatedDisk disk = new SimulatedDisk();
        List<Map<String, Object>> events = new ArrayList<>();
        LocalDate today = FIRST_DAY;
        try (StoreWriter writer = StoreWriter.open(disk, feed.cube, GenerationWriter.MERGE_THREADS);
                StoreReader reader = new StoreReader(disk)) {
            for (int step = 0; step < 150; step++) {
                today = today.plusDays(random.nextInt(60) == 0 ? 15 : random.nextInt(2));
                writer.keepRetained(clock(today));
                List<Map<String, Object>> batch = feed.arriving(today, random.nextInt(3) * 10);
                writer.append(RandomCube.batch(feed.cube, batch));
                events.addAll(batch);
                if (random.nextInt(4) > 0) {
                    writer.commit(Progress.NONE);
                    reader.refresh();
                    try (Snapshot snapshot = reader.snapshot()) {
                        feed.check(snapshot, feed.retained(events, today), 1);
                    }
                }
            }
            writer.awaitMerges();
        }
    }

    @ParameterizedTest(name = "seed {0}")
    @ValueSource(longs = {0, 1})
    void everyCrashLeavesWholeDaysOfOneCommit(long seed) throws IOException {
        SimulatedDisk healthy = new SimulatedDisk();
        new Workload(seed).run(healthy);
        assertThat(healthy.steps()).isGreaterThan(150);
        for (int step = 0; step < healthy.steps(); step++) {
            try {
                crashAt(seed, step);
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError("step " + step, e);
            }
        }
    }

    private static void crashAt(long seed, int step) throws IOException {
        Random random = new Random(step);
        Workload workload = new Workload(seed);
        SimulatedDisk disk =
                random.nextInt(3) == 0 ? new SimulatedDisk().failOnceAt(step) : new SimulatedDisk().crashAt(step);
        try {
            workload.run(disk);
        } catch (CubeforestException e) {
            assertThat(e).hasMessageContaining("No space left on device");
        }
        SimulatedDisk survivor = disk.afterPowerLoss(random);
        if (survivor.list().contains(ManifestSlot.LIVE.file())) {
            assertThat(workload.check(survivor)).isBetween(workload.acknowledged, workload.acknowledged + 1);
        } else {
            assertThat(workload.acknowledged).isZero();
        }
        workload.run(survivor);
        assertThat(workload.check(survivor)).isEqualTo(Workload.DAYS.size());
        Generations.tidy(survivor);
        assertThat(survivor.list().stream().flatMap(file -> SegmentName.parse(file).stream()))
                .containsExactlyInAnyOrderElementsOf(Generations.live(survivor).segments());
    }

    /** Commits a batch on each of some days, and counts them as the accepted records. */
    private static final class Workload {
        /** The gaps are such that segments expire in part, wholly, and all at once. */
        static final List<Integer> DAYS = List.of(0, 2, 4, 6, 8, 10, 12, 14, 16, 60, 62, 65);

        private final ExpiringEvents feed;
        private final List<List<Map<String, Object>>> batches = new ArrayList<>();
        int acknowledged;

        Workload(long seed) {
            feed = new ExpiringEvents(seed, 5);
            DAYS.forEach(day -> batches.add(feed.arriving(FIRST_DAY.plusDays(day), 25)));
        }

        void run(SimulatedDisk disk) {
            boolean exists = disk.list().contains(ManifestSlot.LIVE.file());
            try (StoreWriter writer = StoreWriter.open(disk, exists ? null : feed.cube, Runnable::run)) {
                for (int next = (int) writer.progress().accepted(); next < DAYS.size(); next++) {
                    writer.keepRetained(clock(FIRST_DAY.plusDays(DAYS.get(next))));
                    if (DAYS.get(next) == 60) {
                        writer.commit(writer.progress());
                    }
                    writer.append(RandomCube.batch(feed.cube, batches.get(next)));
                    writer.commit(Progress.NONE.plusAccepted(next + 1L));
                    acknowledged = next + 1;
                }
            }
            Expiry.apply(disk, clock(FIRST_DAY.plusDays(68)), QUIET, Runnable::run);
        }

        /** Returns the number of batches that the store has. */
        int check(SimulatedDisk disk) {
            try (StoreReader reader = new StoreReader(disk);
                    Snapshot snapshot = reader.snapshot()) {
                snapshot.verify();
                int count = (int) snapshot.progress().accepted();
                List<Map<String, Object>> events =
                        batches.subList(0, count).stream().flatMap(List::stream).toList();
                LocalDate today = snapshot.version().manifest().retention().today();
                if (count > 0) {
                    assertThat(today).isAfterOrEqualTo(FIRST_DAY.plusDays(DAYS.get(count - 1)));
                    events = feed.retained(events, today);
                }
                feed.check(snapshot, events, 0);
                return count;
            }
        }
    }
}
