package io.cubeforest.store;

import static io.cubeforest.store.ExpiringEvents.clock;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.internal.segment.Segment;
import io.cubeforest.progress.Progress;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.Rollup;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What retention costs, and how it meets rebuilds and changes of the cube. Days are counted from the first of sales. */
class RetentionTest {
    private static final Cube CUBE = Sales.cube("retention: 30d");
    private static final Derive.Listener QUIET = (read, total) -> {};

    private final SimulatedDisk disk = new SimulatedDisk();
    private final Random random = new Random(1);

    private StoreWriter open(Cube cube) {
        return StoreWriter.open(disk, cube, Runnable::run);
    }

    private static LocalDate day(int number) {
        return Sales.FIRST_DAY.plusDays(number);
    }

    private static void commitOn(int today, StoreWriter writer, Batch... batches) {
        writer.keepRetained(clock(day(today)));
        List.of(batches).forEach(writer::append);
        writer.commit(Progress.NONE);
    }

    /** Makes events of the amount 1. */
    private Batch batch(int size, IntUnaryOperator day, IntFunction<String> sku) {
        Batch batch = new Batch(CUBE, size);
        for (int n = 0; n < size; n++) {
            batch.setWallClock(CUBE.dimensions().get(0), day(day.applyAsInt(n)).toEpochDay() * 86_400)
                    .setText(CUBE.level("city"), "city" + random.nextInt(40))
                    .setText(CUBE.level("sku"), sku.apply(n))
                    .setUnscaled(CUBE.measure("amount"), 1)
                    .add();
        }
        return batch;
    }

    private Batch batch(int size, IntUnaryOperator day) {
        return batch(size, day, n -> "sku" + random.nextInt(200));
    }

    private <T> T read(Function<Snapshot, T> reading) {
        try (StoreReader reader = new StoreReader(disk);
                Snapshot snapshot = reader.snapshot()) {
            return reading.apply(snapshot);
        }
    }

    private long bytes() {
        return read(snapshot -> snapshot.bytes());
    }

    private long storedEvents() {
        return read(snapshot -> snapshot.version().forest().segments().stream()
                .mapToLong(Segment::events)
                .sum());
    }

    private long sum() {
        return read(snapshot -> {
            snapshot.verify();
            assertThat(Sales.sum(snapshot, Filter.ALL, "day", "sku")).isEqualTo(snapshot.events());
            return Sales.sum(snapshot, Filter.ALL);
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "keep_events: true\nforest: {trees: [year/month/day, sku]}"})
    void aSteadyFeedWithLateEventsIsRewrittenFewTimesAndTakesBoundedSpace(String more) {
        Cube cube = Sales.cube("retention: 30d\n" + more);
        long appended = 0;
        try (StoreWriter writer = open(cube);
                StoreWriter unmerged = StoreWriter.open(new SimulatedDisk(), cube, Runnable::run)) {
            unmerged.append(batch(1500, n -> n % 50 == 0 ? random.nextInt(30) : 30));
            for (int today = 0; today < 150; today++) {
                int now = today;
                for (int part = 0; part < 2; part++) {
                    commitOn(today, writer, batch(1500, n -> n % 50 == 0 ? now - random.nextInt(40) : now));
                    appended += unmerged.bytesWritten();
                }
                assertThat((double) storedEvents()).isLessThanOrEqualTo(2.1 * (double) read(Snapshot::events));
                assertThat(read(Snapshot::segments)).isLessThan(24);
            }
            // A rewrite of the store each day would make this over 20.
            assertThat((double) writer.bytesWritten() / (double) appended).isLessThan(6);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aBackfillInRandomOrderIsNotRewrittenDailyEvenIfCompacted(boolean compacted) {
        try (StoreWriter writer = open(CUBE)) {
            for (int part = 0; part < 5; part++) {
                commitOn(30, writer, batch(6200, n -> n % 31));
            }
            if (compacted) {
                writer.compact();
            }
            long bytes = bytes();
            long written = writer.bytesWritten();
            for (int today = 31; today <= 61; today++) {
                commitOn(today, writer);
                assertThat(sum()).isEqualTo((61 - today) * 1000L);
                if (today <= 45) {
                    assertThat(writer.bytesWritten()).isEqualTo(written);
                }
                assertThat(storedEvents()).isLessThanOrEqualTo((61 - today) * 3000L);
            }
            // What is kept is written as pieces and once more as their merge.
            assertThat(writer.bytesWritten() - written).isBetween(bytes / 2, 3 * bytes);
            assertThat(disk.list()).noneMatch(file -> file.endsWith(".segment"));

            commitOn(61, writer, batch(10, n -> 61));
            assertThat(sum()).isEqualTo(10);
        }
    }

    @Test
    void aSegmentOfManyPiecesIsRewritten() {
        Cube cube = Sales.cube("retention: 30d\nkeep_events: true\nforest: {trees: [day]}");
        try (StoreWriter writer = open(cube)) {
            Batch batch = batch(100_000, n -> n % 20 == 0 ? 0 : 1);
            for (int part = 0; part < 18; part++) {
                commitOn(30, writer, batch);
            }
            commitOn(31, writer);
            writer.compact();
        }
        assertThat(storedEvents()).isEqualTo(18 * 95_000);
        assertThat(sum()).isEqualTo(18 * 95_000);
        assertThat(disk.list()).filteredOn(file -> file.endsWith(".segment")).hasSize(1);
    }

    @Test
    void aSnapshotKeepsItsDayAndNothingIsRemovedBeforeTheCommit() {
        try (StoreWriter writer = open(CUBE);
                StoreReader reader = new StoreReader(disk)) {
            commitOn(9, writer, batch(1000, n -> n % 10));
            reader.refresh();
            try (Snapshot early = reader.snapshot()) {
                writer.keepRetained(clock(day(38)));
                writer.append(batch(7, n -> n + 4));
                writer.compact();
                assertThat(sum()).isEqualTo(1000);

                writer.commit(Progress.NONE);
                assertThat(sum()).isEqualTo(200 + 3);
                assertThat(writer.expiredOnArrival()).isEqualTo(4);
                assertThat(read(Snapshot::retainedSince)).contains(day(8));
                assertThat(Sales.sum(early, Filter.ALL, "day")).isEqualTo(1000);
            }
        }
    }

    @Test
    void onlySegmentsWithExpiredEventsPayForHidingThem() {
        Rollup point = new Rollup(Filter.equal("sku", "sku1"), List.of(), List.of());
        Function<Snapshot, List<PathChoice>> explain = snapshot -> snapshot.explain(point, Budget.DEFAULT);
        try (StoreWriter writer = open(CUBE)) {
            commitOn(30, writer, batch(1000, n -> n % 10), batch(1000, n -> 20), batch(1000, n -> 21));
            assertThat(read(explain)).extracting(PathChoice::path).containsExactly("sku");
            commitOn(31, writer);
        }
        assertThat(read(explain)).extracting(PathChoice::path).contains("sku", "minus year/month/day/sku");
        // One entry in each of the later segments, and at most one for each day of the first.
        long entries = read(
                snapshot -> snapshot.rollUp(point, Budget.DEFAULT, groups -> {}).entries());
        assertThat(entries).isBetween(2L, 2L + 9);
    }

    @ParameterizedTest
    @ValueSource(strings = {"retention: 100d", ""})
    void aLongerRetentionTakesOldEventsButShowsNoDayThatHadExpired(String retention) {
        try (StoreWriter writer = open(CUBE)) {
            commitOn(30, writer, batch(1000, n -> n % 10), batch(100, n -> 1, n -> "new"));
            commitOn(32, writer);
        }
        assertThat(storedEvents()).isGreaterThan(800);
        try (StoreWriter writer = open(Sales.cube(retention))) {
            writer.append(batch(5, n -> -20));
            writer.commit(Progress.NONE);
        }
        assertThat(sum()).isEqualTo(805);
    }

    @Test
    void aClockThatWasFarAheadDoesNotKeepEventsOutForEver() {
        try (StoreWriter writer = open(CUBE)) {
            commitOn(5000, writer, batch(10, n -> 1));
            commitOn(40, writer, batch(10, n -> 40));
            assertThat(sum()).isEqualTo(10);
            commitOn(39, writer);
            assertThat(read(Snapshot::retainedSince)).contains(day(10));
        }
    }

    @Test
    void membersThatNoEventHasAnyMoreDoNotPileUp() {
        long mostBytes = 0;
        long bytesAtFirstExpiry = 0;
        int rebuilds = 0;
        for (int today = 0; today < 120; today++) {
            int now = today;
            try (StoreWriter writer = open(Sales.cube("retention: 9d"))) {
                commitOn(
                        today,
                        writer,
                        batch(200, n -> now, n -> "a long name of the order ".repeat(4) + now + "-" + n));
            }
            long generation = read(snapshot -> snapshot.version().manifest().generation());
            Expiry.apply(disk, clock(day(today)), QUIET, Runnable::run);
            rebuilds +=
                    generation == read(snapshot -> snapshot.version().manifest().generation()) ? 0 : 1;
            bytesAtFirstExpiry = today == 9 ? bytes() : bytesAtFirstExpiry;
            mostBytes = Math.max(mostBytes, bytes());
            assertThat(sum()).isEqualTo(200L * Math.min(10, today + 1));
        }
        assertThat(mostBytes).isLessThan(4 * bytesAtFirstExpiry);
        assertThat(rebuilds).isBetween(1, 12);
    }

    @Test
    void aDerivationFindsItsPlaceAlthoughExpiredEventsAreRemovedMeanwhile() {
        try (StoreWriter writer = open(CUBE)) {
            commitOn(30, writer, batch(130_000, n -> n % 10));
            commitOn(31, writer);
        }
        boolean[] written = {false};
        Derive.Listener meanwhile = (read, total) -> {
            if (!written[0]) {
                written[0] = true;
                try (StoreWriter writer = open(CUBE)) {
                    writer.compact();
                    // As many as were removed, and on a day that would move the cutoff.
                    commitOn(32, writer, batch(13_000, n -> 31));
                }
            }
        };
        Derive.run(disk, Sales.cube("retention: 30d\nforest: {prune: [month]}"), null, true, meanwhile, Runnable::run);
        assertThat(sum()).isEqualTo(130_000);
        assertThat(read(Snapshot::retainedSince)).contains(day(1));
    }

    @Test
    void aDerivationIsRefusedIfTheRetentionChangesUnderIt() {
        try (StoreWriter writer = open(CUBE)) {
            commitOn(30, writer, batch(110_000, n -> n % 2));
        }
        Derive.Listener meanwhile = (read, total) -> {
            try (StoreWriter writer = open(Sales.cube("retention: 29d"))) {
                commitOn(30, writer, batch(55_000, n -> 30));
            }
        };
        assertThatThrownBy(() -> Derive.run(disk, CUBE, null, true, meanwhile, Runnable::run))
                .hasMessageContaining("retention changed during the rebuild");
    }

    @Test
    void aCubeDerivedWithoutTimeLacksTheHiddenEvents() {
        try (StoreWriter writer = open(CUBE)) {
            commitOn(30, writer, batch(1000, n -> n % 10));
            commitOn(31, writer);
        }
        Cube timeless = CubeFile.parse(Sales.YAML.replaceFirst(".*type: time.*\n", ""), "timeless");
        Derive.run(disk, timeless, null, true, QUIET, Runnable::run);
        assertThat(storedEvents()).isEqualTo(900);
    }

    @Test
    void anIdleWriterGivesWayForOneCommitAndThenFreesTheSpace(@TempDir Path directory) {
        try (StoreWriter writer = StoreWriter.open(directory, CUBE);
                StoreReader reader = StoreReader.open(directory)) {
            commitOn(30, writer, batch(1000, n -> n % 10));
            CompletableFuture<Optional<LocalDate>> expiring =
                    CompletableFuture.supplyAsync(() -> Derive.retention(directory, clock(day(38)), QUIET));
            while (!writer.isWanted() && !expiring.isDone()) {
                Thread.onSpinWait();
            }
            writer.giveWay(() -> true);
            assertThat(expiring.join()).contains(day(8));
            writer.awaitMerges();
            reader.refresh();
            try (Snapshot snapshot = reader.snapshot()) {
                assertThat(snapshot.version().forest().segments())
                        .extracting(Segment::events)
                        .containsExactly(200L);
            }
        }
    }
}
