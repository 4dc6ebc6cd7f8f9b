package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.commit.Generations;
import io.cubeforest.internal.commit.ManifestSlot;
import io.cubeforest.internal.segment.SegmentName;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Rollup;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Fails the disk at every write, fsync, rename and delete of a workload of commits, merges, rebuilds and a rollback.
 * {@code -DcrashPoints=N} goes on through further seeds until that many points are covered.
 */
class CrashTest {
    private static final int BATCHES = 16;

    @Test
    void everyCrashLeavesTheLastCommitOrTheOneInFlight() throws IOException {
        long wanted = Long.getLong("crashPoints", 1);
        long points = 0;
        for (long seed = 0; seed < 4 || points < wanted; seed++) {
            SimulatedDisk healthy = new SimulatedDisk();
            new Workload(seed).run(healthy);
            for (int step = 0; step < healthy.steps(); step++, points++) {
                try {
                    crashAt(seed, step);
                } catch (AssertionError | RuntimeException e) {
                    throw new AssertionError("seed " + seed + ", step " + step, e);
                }
            }
        }
        assertThat(points).isGreaterThan(200);
        System.out.println("crash points covered: " + points);
    }

    private static void crashAt(long seed, int step) throws IOException {
        Random random = new Random(seed * 100_000 + step);
        Workload workload = new Workload(seed);
        SimulatedDisk disk =
                random.nextInt(3) == 0 ? new SimulatedDisk().failOnceAt(step) : new SimulatedDisk().crashAt(step);
        try {
            workload.run(disk);
        } catch (CubeforestException e) {
            assertThat(e).hasMessageContaining("No space left on device");
        }
        workload.check(disk.afterPowerLoss(random));

        // The process alone dies, its successor recovers, and only then does the power fail.
        StoreWriter.open(disk.restarted(), workload.liveCube(disk), Runnable::run)
                .close();
        SimulatedDisk survivor = disk.afterPowerLoss(random);
        workload.check(survivor);

        workload.ingest(survivor, BATCHES);
        workload.check(survivor);
        Generations.tidy(survivor);
        List<String> cited = new ArrayList<>();
        for (ManifestSlot slot : ManifestSlot.values()) {
            slot.read(survivor).ifPresent(manifest -> manifest.segments().forEach(name -> cited.add(name.file())));
        }
        assertThat(survivor.list()).containsAll(cited);
        long live = Generations.live(survivor).generation();
        assertThat(survivor.list().stream()
                        .filter(file -> SegmentName.parse(file)
                                .filter(name -> name.generation() == live)
                                .isPresent()))
                .isSubsetOf(cited);
    }

    /** Treats each batch as one offset of a topic, and remembers how far commits were acknowledged. */
    private static final class Workload {
        private final Cube cube;
        private final Cube otherForest;
        private final List<Batch> batches = new ArrayList<>();

        /** The events that each number of batches leaves. */
        private final List<List<Map<String, Object>>> states = new ArrayList<>(List.of(List.of()));

        private long acknowledged;
        private long attempted;

        Workload(long seed) {
            RandomCube model = LongStream.iterate(seed * 1000, s -> s + 1)
                    .mapToObj(RandomCube::new)
                    .filter(m -> m.cube.levels().size() <= 4)
                    .findFirst()
                    .orElseThrow();
            if (seed % 2 == 1) {
                model.keepingEvents(true);
            }
            cube = seed % 4 < 2 ? model.cube : model.takingChanges(seed % 8 == 3).cube;
            otherForest = model.withRandomForest(cube);
            ChangingTable table = new ChangingTable(model, 15);
            while (batches.size() < BATCHES) {
                int size = 1 + model.random.nextInt(12);
                if (cube.takesChanges()) {
                    batches.add(table.change(cube, size, 0.2));
                    states.add(table.events());
                } else {
                    List<Map<String, Object>> events = model.events(size);
                    batches.add(RandomCube.batch(cube, events));
                    states.add(Stream.concat(states.get(states.size() - 1).stream(), events.stream())
                            .toList());
                }
            }
        }

        void run(SimulatedDisk disk) {
            ingest(disk, 10);
            try (Rebuild rebuild = Rebuild.start(disk, otherForest, "replay", Runnable::run)) {
                feed(rebuild.writer(), 10, false);
                rebuild.switchOver(false);
            }
            ingest(disk, 12);
            try (Rebuild rollback = Rebuild.rollBack(disk, Runnable::run)) {
                feed(rollback.writer(), 12, false);
                rollback.switchOver(false);
            }
            Derive.run(disk, otherForest, null, true, (read, total) -> {}, Runnable::run);
            ingest(disk, 14);
            try (StoreWriter writer = StoreWriter.open(disk, null, Runnable::run)) {
                writer.compact();
            }
        }

        Cube liveCube(SimulatedDisk disk) {
            try {
                return ManifestSlot.LIVE
                        .read(disk)
                        .map(manifest -> manifest.cube())
                        .orElse(cube);
            } catch (IOException e) {
                throw new AssertionError(e);
            }
        }

        void ingest(SimulatedDisk disk, int until) {
            try (StoreWriter writer = StoreWriter.open(disk, liveCube(disk), Runnable::run)) {
                feed(writer, until, true);
            }
        }

        private void feed(StoreWriter writer, int until, boolean live) {
            for (int next = offset(writer.progress()); next < until; next++) {
                writer.append(batches.get(next));
                if (next % 4 != 0 || next + 1 == until) {
                    attempted = live ? next + 1 : attempted;
                    writer.commit(Progress.NONE.withPositions(List.of(new Position("sales", "id", 0, next + 1L, 0))));
                    acknowledged = attempted;
                }
            }
        }

        private static int offset(Progress progress) {
            return progress.position("sales", 0)
                    .map(position -> (int) position.nextOffset())
                    .orElse(0);
        }

        void check(SimulatedDisk disk) {
            if (acknowledged == 0 && !disk.list().contains(ManifestSlot.LIVE.file())) {
                return;
            }
            try (StoreReader reader = new StoreReader(disk);
                    Snapshot snapshot = reader.snapshot()) {
                int offset = offset(snapshot.progress());
                assertThat((long) offset).isIn(acknowledged, attempted);
                assertThat(CubeFile.format(snapshot.cube())).isIn(CubeFile.format(cube), CubeFile.format(otherForest));
                snapshot.verify();
                Rollup all = NaiveRollup.everything(cube);
                List<Map<String, Object>> events = states.get(offset);
                assertThat(NaiveRollup.actual(snapshot, all, Budget.DEFAULT))
                        .isEqualTo(NaiveRollup.expected(cube, events, all));
                if (cube.keepsEvents()) {
                    NaiveRollup.assertKeeps(snapshot, events);
                }
            }
        }
    }
}
