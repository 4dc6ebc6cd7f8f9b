package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.progress.LoadedFile;
import io.cubeforest.progress.Progress;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class RebuildTest {
    private static final Cube PRUNED = Sales.cube("forest: {order: [product, time, location], prune: [month]}");
    private static final Derive.Listener QUIET = (read, total) -> {};

    @TempDir
    Path directory;

    private void ingest(Cube cube, long to) {
        try (StoreWriter writer = StoreWriter.open(directory, cube)) {
            Sales.commitUpTo(writer, to);
        }
    }

    private void read(Consumer<Snapshot> check) {
        try (StoreReader reader = StoreReader.open(directory);
                Snapshot snapshot = reader.snapshot()) {
            snapshot.verify();
            check.accept(snapshot);
        }
    }

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("seeds", 15));
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void aDerivedForestHoldsTheSameEvents(long seed) {
        RandomCube model = new RandomCube(seed + 500);
        SimulatedDisk disk = new SimulatedDisk();
        List<Map<String, Object>> events = model.events(600);
        try (StoreWriter writer = StoreWriter.open(disk, model.cube, Runnable::run)) {
            writer.append(RandomCube.batch(model.cube, events.subList(0, 400)));
            writer.append(RandomCube.batch(model.cube, events.subList(400, 600)));
            writer.commit(Progress.NONE);
        }
        Cube other = model.withRandomForest(model.cube);
        Derive.run(disk, other, null, true, QUIET, Runnable::run);
        try (StoreReader reader = new StoreReader(disk);
                Snapshot snapshot = reader.snapshot()) {
            snapshot.verify();
            Rollup all = NaiveRollup.everything(other);
            assertThat(CubeFile.differences(snapshot.cube(), other)).isEmpty();
            assertThat(NaiveRollup.actual(snapshot, all, Budget.DEFAULT))
                    .isEqualTo(NaiveRollup.expected(other, events, all));
        }
    }

    @Test
    void aDerivationCatchesUpWithARunningWriterAndNoAnswerGoesBack() {
        ingest(Sales.CUBE, 300_000);
        try (StoreWriter writer = StoreWriter.open(directory);
                StoreReader reader = StoreReader.open(directory)) {
            CompletableFuture<Void> deriving =
                    CompletableFuture.runAsync(() -> Derive.forest(directory, PRUNED, null, QUIET));
            long seen = 0;
            int yields = 0;
            for (int after = 0; after < 3; after += deriving.isDone() ? 1 : 0) {
                if (writer.isWanted()) {
                    writer.giveWay(() -> true);
                    yields++;
                }
                Sales.commitUpTo(writer, Sales.offset(writer.progress()) + 10);
                try (Snapshot snapshot = reader.snapshot()) {
                    assertThat(Sales.offset(snapshot.progress())).isGreaterThanOrEqualTo(seen);
                    seen = Sales.offset(snapshot.progress());
                    assertThat(Sales.sum(snapshot, Filter.ALL, "month", "sku")).isEqualTo(Sales.expectedSum(seen));
                }
            }
            deriving.join();
            assertThat(yields).isPositive();
            assertThat(CubeFile.differences(writer.cube(), PRUNED)).isEmpty();
            read(snapshot -> assertThat(snapshot.events()).isEqualTo(Sales.offset(writer.progress())));
        }
    }

    @Test
    void aRebuildResumesOnlyWithTheSameCubeAndRecipe() {
        ingest(Sales.CUBE, 100);
        try (Rebuild rebuild = Rebuild.start(directory, PRUNED, "all")) {
            Sales.commitUpTo(rebuild.writer(), 40);
            assertThat(StoreStatus.of(directory).isRebuildRunning()).isTrue();
            assertThatThrownBy(() -> Rebuild.start(directory, PRUNED, "all")).hasMessageContaining("another rebuild");
        }
        assertThat(StoreStatus.of(directory).isRebuildRunning()).isFalse();
        try (Rebuild rebuild = Rebuild.start(directory, PRUNED, "all")) {
            assertThat(Sales.offset(rebuild.writer().progress())).isEqualTo(40);
        }
        try (Rebuild rebuild = Rebuild.start(directory, PRUNED, "since May")) {
            assertThat(Sales.offset(rebuild.writer().progress())).isZero();
        }
    }

    @Test
    void aSwitchThatWouldLoseOffsetsOrLoadedFilesMustBeAccepted() {
        ingest(Sales.CUBE, 100);
        try (StoreWriter writer = StoreWriter.open(directory)) {
            writer.commit(writer.progress().plusFiles(List.of(new LoadedFile("2019.csv", "ab", 12))));
        }
        try (Rebuild rebuild = Rebuild.start(directory, PRUNED, "all")) {
            Sales.commitUpTo(rebuild.writer(), 90);
            assertThatThrownBy(() -> rebuild.switchOver(false))
                    .hasMessageContainingAll("offsets 90 to 99", "12 events loaded from 2019.csv");
            read(snapshot -> assertThat(snapshot.events()).isEqualTo(100));
            rebuild.switchOver(true);
        }
        read(snapshot -> assertThat(snapshot.events()).isEqualTo(90));
    }

    @Test
    void aRollbackReturnsToThePreviousGenerationOnceItHasCaughtUp() {
        ingest(Sales.CUBE, 100);
        assertThatThrownBy(() -> Rebuild.rollBack(directory)).hasMessageContaining("no previous generation");
        Derive.forest(directory, PRUNED, null, QUIET);
        ingest(PRUNED, 120);
        try (Rebuild rollback = Rebuild.rollBack(directory)) {
            assertThatThrownBy(() -> rollback.switchOver(false)).hasMessageContaining("offsets 100 to 119");
        }
        try (Rebuild rollback = Rebuild.rollBack(directory)) {
            Sales.commitUpTo(rollback.writer(), 120);
            rollback.switchOver(false);
        }
        read(snapshot -> {
            assertThat(CubeFile.differences(snapshot.cube(), Sales.CUBE)).isEmpty();
            assertThat(Sales.sum(snapshot, Filter.ALL, "day")).isEqualTo(Sales.expectedSum(120));
        });
        Rebuild.discardOthers(directory);
        assertThat(StoreStatus.of(directory).previous()).isEmpty();
        read(snapshot -> assertThat(directory.toFile().list((dir, name) -> name.endsWith(".segment")))
                .hasSize(snapshot.segments()));
    }

    @Test
    void oldDaysAndLevelsCanBeLeftOutButNothingAdded() {
        ingest(Sales.CUBE, 100);
        assertThatThrownBy(() -> Derive.forest(
                        directory, CubeFile.parse(Sales.YAML.replace("day]", "day, hour]"), "finer"), null, QUIET))
                .hasMessageContaining("no level like 'hour'");
        Cube monthly = CubeFile.parse(
                Sales.YAML.replace(", day]", "]").replace("country, ", "").replace(", min, max", ""), "monthly");
        assertThatThrownBy(() -> Derive.forest(directory, monthly, LocalDate.of(2020, 2, 10), QUIET))
                .hasMessageContaining("keep from 2020-02-01");
        Derive.forest(directory, monthly, LocalDate.of(2020, 2, 1), QUIET);
        read(snapshot -> {
            assertThat(Sales.sums(snapshot, Filter.ALL, "month"))
                    .containsOnlyKeys("[2020-02]", "[2020-03]", "[2020-04]");
            assertThat(Sales.sum(snapshot, Filter.ALL, "city"))
                    .isEqualTo(Sales.expectedSum(100) - Sales.expectedSum(31));
            assertThat(Sales.offset(snapshot.progress())).isEqualTo(100);
        });
    }

    @Test
    void retentionDropsOnlyTheDaysThatAreDue() {
        ingest(Sales.cube("retention: 30d"), 100);
        Clock march = Clock.fixed(Instant.parse("2020-03-02T12:00:00Z"), ZoneOffset.UTC);
        assertThat(Derive.retention(directory, march, QUIET)).contains(LocalDate.of(2020, 2, 1));
        assertThat(Derive.retention(directory, march, QUIET)).isEmpty();
        read(snapshot -> assertThat(snapshot.events()).isEqualTo(100 - 31));
        assertThat(StoreStatus.of(directory).previous()).isEmpty();
    }

    @Test
    void aRollbackThatIsGivenUpOrDisplacedKeepsThePreviousGeneration() {
        ingest(Sales.CUBE, 100);
        Derive.forest(directory, PRUNED, null, QUIET);
        try (Rebuild rollback = Rebuild.rollBack(directory)) {
            rollback.discard();
        }
        assertThat(StoreStatus.of(directory).previous()).isPresent();

        Rebuild.rollBack(directory).close();
        Rebuild.start(directory, Sales.CUBE, "another").close();
        try (Rebuild rollback = Rebuild.rollBack(directory)) {
            rollback.switchOver(false);
        }
        read(snapshot -> {
            assertThat(CubeFile.differences(snapshot.cube(), Sales.CUBE)).isEmpty();
            assertThat(Sales.sum(snapshot, Filter.ALL)).isEqualTo(Sales.expectedSum(100));
        });
    }

    @Test
    void aStoreThatPlansItselfStillDoesSoAfterAnEmptyCommitAndAnEmptyRebuild() {
        Cube selfPlanning = Sales.cube("forest: {max_search_cost: 1}");
        try (StoreWriter writer = StoreWriter.open(directory, selfPlanning)) {
            writer.commit(Progress.NONE);
            writer.giveWay(() -> true);
            assertThat(writer.cube().forest().maxSearchCost()).isPresent();
        }
        Derive.forest(directory, selfPlanning, null, QUIET);
        read(snapshot -> assertThat(snapshot.events()).isZero());

        try (StoreWriter writer = StoreWriter.open(directory)) {
            Sales.commitUpTo(writer, 20_000);
        }
        Rollup point =
                new Rollup(Filter.and(Filter.equal("year", 2021), Filter.equal("sku", "sku1")), List.of(), List.of());
        read(snapshot -> assertThat(
                        snapshot.rollUp(point, Budget.DEFAULT, groups -> {}).entries())
                .isOne());
    }
}
