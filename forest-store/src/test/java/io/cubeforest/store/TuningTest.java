package io.cubeforest.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.disk.Disk;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.tuning.Proposal;
import io.cubeforest.tuning.Question;
import io.cubeforest.tuning.TuningBudget;
import io.cubeforest.tuning.Workload;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.assertj.core.data.Percentage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TuningTest {
    private static final Cube AUTO = Sales.cube("keep_events: true\nforest: {auto: true, size_budget: 0}");
    private static final int EVENTS = 100_000;
    private static final Filter ONE_SKU = Filter.equal("sku", "sku3");

    private final SimulatedDisk disk = new SimulatedDisk();

    private void write(Cube cube, int events) {
        try (StoreWriter writer = StoreWriter.open(disk, cube, Runnable::run)) {
            Sales.commitUpTo(writer, events);
        }
    }

    private void ask(int times, Filter filter, String... levels) {
        try (StoreReader reader = new StoreReader(disk)) {
            reader.recordWorkload();
            for (int i = 0; i < times; i++) {
                Sales.sum(reader.snapshot(), filter, levels);
            }
        }
    }

    private Proposal propose() {
        return Tuning.propose(Derive.live(disk), new StoreReader(disk).workload(), TuningBudget.DEFAULT, () -> {});
    }

    private String path(Filter filter, String... levels) {
        return Derive.live(disk)
                .explain(new Rollup(filter, List.of(levels), List.of()), Budget.DEFAULT)
                .get(0)
                .path();
    }

    private static void apply(Disk to, Proposal proposal, boolean replaceWritten) {
        Tuning.apply(to, proposal, replaceWritten, (read, all) -> {}, Runnable::run);
    }

    @Test
    void theWorkloadHasShapesAndNoValuesAndOutlivesItsReader() throws IOException {
        write(AUTO, 5000);
        ask(3, ONE_SKU, "month");
        ask(2, Filter.equal("sku", "sku4"), "MONTH");
        ask(1, Filter.between("day", "2020-03-01", "2020-04-30"));

        List<Question> questions = new StoreReader(disk).workload().questions();
        assertThat(questions)
                .extracting(Question::shape, question -> Math.round(question.count()))
                .containsExactlyInAnyOrder(tuple("totals by month where sku", 5L), tuple("totals where month", 1L));
        assertThat(new String(disk.read("workload"), UTF_8)).doesNotContain("sku3", "sku4", "2020-0");
    }

    @Test
    void manyQuickReadsAreSampledAndStillCounted() {
        write(AUTO, 100);
        ask(50_000, Filter.ALL);
        assertThat(new StoreReader(disk).workload().questions().get(0).count()).isBetween(35_000.0, 65_000.0);
    }

    @Test
    void aReaderThatCannotWriteStillAnswersAndRemembers() {
        write(AUTO, 100);
        StoreReader reader = new StoreReader(disk);
        reader.recordWorkload();
        disk.crashAt(disk.steps());
        assertThat(Sales.sum(reader.snapshot(), Filter.ALL, "sku")).isEqualTo(Sales.expectedSum(100));
        reader.close();
        assertThat(reader.workload().questions()).hasSize(1);
    }

    @Test
    void tuningGivesTheQuestionsTheirPathsAtThePredictedSize() {
        write(AUTO, EVENTS);
        ask(3, ONE_SKU, "month", "city");
        assertThat(path(ONE_SKU, "month", "city")).startsWith("(scan");

        Proposal proposal = propose();
        apply(disk, proposal, false);
        write(AUTO, EVENTS + 1);

        assertThat(proposal.gain()).isGreaterThan(3);
        assertThat(path(ONE_SKU, "month", "city")).startsWith("sku/");
        assertThat(Derive.live(disk).cube().forest().isAuto()).isTrue();
        assertThat(Derive.live(disk).bytes()).isCloseTo(proposal.proposed().bytes(), Percentage.withPercentage(15));
        assertThat(Sales.sum(Derive.live(disk), Filter.ALL, "sku", "month", "city"))
                .isEqualTo(Sales.expectedSum(EVENTS + 1));
        assertThat(propose().changesAnything()).isFalse();
    }

    @Test
    void nodesThatNobodyAskedForStayWhileTheBudgetHasRoom() {
        write(Sales.cube("keep_events: true"), EVENTS);
        ask(3, ONE_SKU, "year", "city");
        Workload workload = new StoreReader(disk).workload();

        assertThat(Tuning.propose(Derive.live(disk), workload, new TuningBudget(10, 100), () -> {})
                        .nodes())
                .filteredOn(node -> node.path().equals("year/month/sku"))
                .extracting(Proposal.NodeForecast::change)
                .containsExactly(Proposal.Change.KEPT);
        assertThat(Tuning.propose(Derive.live(disk), workload, new TuningBudget(10, 3), () -> {})
                        .nodes())
                .anyMatch(node -> node.change() == Proposal.Change.DROPPED);
    }

    @Test
    void aWrittenForestIsReplacedOnlyOnRequestAndItsCubeFileStillOpensTheStore() {
        Cube written = Sales.cube("keep_events: true\nforest: {order: [product, location, time]}");
        write(written, 20_000);
        ask(3, Filter.equal("country", "country1"), "year");
        Proposal proposal = propose();

        assertThatThrownBy(() -> apply(disk, proposal, false)).hasMessageContaining("written by hand");
        apply(disk, proposal, true);
        write(written, 20_001);

        Derive.live(disk).verify();
        assertThat(CubeFile.format(Derive.live(disk).cube())).isEqualTo(CubeFile.format(proposal.cube()));
        assertThatThrownBy(() -> write(Sales.cube("keep_events: true\nforest: {trees: [sku]}"), 20_002))
                .hasMessageContaining("differs");
    }

    @Test
    void aFailureAtAnyStepLeavesEitherForestWholeAndNoFilesBehind() throws IOException {
        write(AUTO, 20_000);
        ask(3, ONE_SKU, "year");
        Proposal proposal = propose();
        SimulatedDisk healthy = disk.afterPowerLoss(new Random(0));
        apply(healthy, proposal, false);

        for (int step = 0; step < healthy.steps(); step++) {
            SimulatedDisk failing = disk.afterPowerLoss(new Random(0));
            try {
                apply(step % 2 == 0 ? failing.failOnceAt(step) : failing.crashAt(step), proposal, false);
            } catch (CubeforestException e) {
                assertThat(e).hasMessageContaining("No space left on device");
            }
            SimulatedDisk after = failing.afterPowerLoss(new Random(step));
            assertThat(Sales.sum(Derive.live(after), Filter.ALL, "sku", "year")).isEqualTo(Sales.expectedSum(20_000));
            apply(after, proposal, false);
            assertThat(after.list())
                    .filteredOn(file -> file.endsWith(".segment"))
                    .hasSize(1);
        }
    }

    @Test
    void answersStayRightAllThroughASwitch(@TempDir Path store) throws Exception {
        AtomicBoolean done = new AtomicBoolean();
        try (StoreWriter writer = StoreWriter.open(store, AUTO)) {
            Sales.commitUpTo(writer, 150_000);
            try (StoreReader reader = StoreReader.open(store)) {
                reader.recordWorkload();
                Random random = new Random(1);
                Runnable check = () -> {
                    String[] levels = random.ints(2, 0, AUTO.levels().size())
                            .mapToObj(i -> AUTO.levels().get(i).name())
                            .toArray(String[]::new);
                    int sku = random.nextInt(7);
                    try (Snapshot snapshot = reader.snapshot()) {
                        assertThat(Sales.sum(snapshot, Filter.equal("sku", "sku" + sku), levels))
                                .isEqualTo(LongStream.range(0, Sales.offset(snapshot.progress()))
                                        .filter(n -> n % 7 == sku)
                                        .sum());
                    }
                };
                IntStream.range(0, 20).forEach(i -> check.run());
                Proposal proposal;
                try (Snapshot snapshot = reader.snapshot()) {
                    proposal = Tuning.propose(snapshot, reader.workload(), TuningBudget.DEFAULT, () -> {});
                }
                CompletableFuture<Void> switching = CompletableFuture.runAsync(
                                () -> Tuning.apply(store, proposal, false, (read, all) -> {}))
                        .whenComplete((result, failure) -> done.set(true));
                for (int after = 0; after < 10; after += done.get() ? 1 : 0) {
                    if (writer.isWanted()) {
                        writer.giveWay(() -> true);
                    }
                    Sales.commitUpTo(writer, Sales.offset(writer.progress()) + 100);
                    check.run();
                }
                switching.get();
                assertThat(proposal.changesAnything()).isTrue();
                assertThat(CubeFile.format(writer.cube())).isEqualTo(CubeFile.format(proposal.cube()));
            }
        }
    }

    @Test
    void aStoreTunesItselfOnceThatPaysAndThenStaysAsItIs() throws IOException {
        write(AUTO, EVENTS);
        Instant now = Instant.now();
        assertThat(lookAfter(now, "totals\t2\t1e3\tby:month\t0.14:sku")).isEmpty();
        assertThat(lookAfter(now, "totals\t5000\t1e6\tby:month\t0.14:sku"))
                .get()
                .asString()
                .contains("times as fast");
        assertThat(path(ONE_SKU, "month")).isEqualTo("sku/month");
        assertThat(lookAfter(now, "totals\t9000\t2e6\tby:month\t0.14:sku")).isEmpty();

        assertThat(lookAfter(now, "totals\t9000\t2e6\tby:month\t0.14:sku\ntotals\t9000\t2e6\tby:year\tby:city"))
                .isPresent();
        assertThat(List.of(path(ONE_SKU, "month"), path(Filter.ALL, "year", "city")))
                .noneMatch(path -> path.startsWith("(scan"));

        write(Sales.cube("keep_events: true"), EVENTS + 1);
        assertThat(lookAfter(now, "totals\t9e9\t9e9\tby:sku\tby:country")).isEmpty();
    }

    private Optional<String> lookAfter(Instant now, String questions) {
        disk.put("workload", (now + "\n" + questions).getBytes(UTF_8));
        return new AutoTuner(disk, Runnable::run, Clock.fixed(now, ZoneOffset.UTC)).look(() -> {});
    }
}
