package io.cubeforest.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.commit.Generations;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EraseTest {
    private static final String FOREST = "";
    private static final String EVENTS = "keep_events: true\nattributes: [note]";
    private static final String KEYED = EVENTS + "\nsource: {key: [id]}";
    private static final String SUBTRACTING = "source: {changes: true}";
    private static final String SUBTRACTING_EVENTS = EVENTS + "\n" + SUBTRACTING;
    private static final String SECRET = "Zebulon";
    private static final Condition BY_NAME = is("customer", SECRET);
    private static final Condition BY_PATTERN = new Condition.Like(Expression.column("customer"), "Zeb%", null);

    private SimulatedDisk disk = new SimulatedDisk();

    private static Cube cube(String settings) {
        return CubeFile.parse("""
                name: sales
                dimensions: [{name: time, type: time, levels: [month, day]}, {name: buyer, levels: [customer]}]
                measures: [{name: amount}]
                """ + settings, "sales");
    }

    private static Condition is(String column, Object value) {
        return new Condition.Compare(Expression.column(column), Filter.Operator.EQUAL, new Expression.Literal(value));
    }

    private static Batch add(Batch batch, String customer, long amount) {
        Cube cube = batch.cube();
        cube.findAttribute("note").ifPresent(note -> batch.setText(note, "for " + customer));
        batch.setWallClock(cube.dimensions().get(0), 0)
                .setText(cube.level("customer"), customer)
                .setUnscaled(cube.measure("amount"), amount)
                .add();
        return batch;
    }

    /** A record of the one partition: {@code +} adds, {@code -} subtracts, and a digit is a key that it replaces. */
    private record Sale(char change, String customer, long amount) {}

    private static Sale sale(String customer, long amount) {
        return new Sale('+', customer, amount);
    }

    /** Reads records as ingest does, in one batch, from the writer's offset on. */
    private static void read(StoreWriter writer, Sale... sales) {
        long offset =
                writer.progress().position("sales", 0).map(Position::nextOffset).orElse(0L);
        ErasureFilter filter = new ErasureFilter(writer.cube(), writer.erasures());
        Batch batch = new Batch(writer.cube(), 1000);
        for (Sale sale : sales) {
            add(batch, sale.customer, sale.amount);
            if (sale.change == '-') {
                batch.changes().subtract(1);
            } else if (!writer.cube().source().key().isEmpty()) {
                String key = sale.change == '+' ? "at " + offset : "" + sale.change;
                batch.changes().replace(key.getBytes(UTF_8), 1, 0, offset);
            }
            if (filter.covers("sales", "id", 0, offset)) {
                filter.mark(batch, batch.size() - 1, "sales", "id", 0, offset);
            }
            offset++;
        }
        writer.append(batch);
        writer.commit(writer.progress().withPositions(List.of(new Position("sales", "id", 0, offset, 0))));
    }

    private void ingest(String settings, Sale... sales) {
        try (StoreWriter writer = StoreWriter.open(disk, cube(settings), Runnable::run)) {
            read(writer, sales);
        }
    }

    private void replay(Cube cube, Sale... sales) {
        try (Rebuild rebuild = Rebuild.start(disk, cube, "replay", Runnable::run)) {
            read(rebuild.writer(), sales);
            rebuild.switchOver(false);
        }
    }

    private Erasure erase(Condition where) {
        return Erase.where(disk, where, (read, all) -> {}, Runnable::run);
    }

    private String sums() {
        try (Snapshot snapshot = Derive.live(disk)) {
            snapshot.verify();
            return new TreeMap<>(Sales.sums(snapshot, Filter.ALL, "customer")).toString();
        }
    }

    private List<String> filesWithSecret() throws IOException {
        List<String> found = new ArrayList<>();
        for (String file : disk.list()) {
            if (new String(disk.read(file), ISO_8859_1).contains(SECRET)) {
                found.add(file);
            }
        }
        return found;
    }

    @ParameterizedTest
    @ValueSource(strings = {FOREST, EVENTS, KEYED, SUBTRACTING, SUBTRACTING_EVENTS})
    void noFileKeepsTheTextAndNoReplayOrRollbackBringsItBack(String settings) throws IOException {
        Sale[] sales = {sale("Ann", 1), sale(SECRET, 20), sale("Bob", 300), sale(SECRET, 4000)};
        ingest(settings, sales);
        replay(cube(settings), sales);
        try (Rebuild unfinished = Rebuild.start(disk, cube(settings), "unfinished", Runnable::run)) {
            read(unfinished.writer(), sales);
        }
        assertThat(filesWithSecret()).hasSize(3);

        assertThat(erase(BY_PATTERN).events()).isEqualTo(2);

        assertThat(sums()).isEqualTo("{[Ann]=1, [Bob]=300}");
        assertThat(filesWithSecret()).isEmpty();
        assertThat(Generations.live(disk).format()).isEqualTo(2);
        assertThatThrownBy(() -> Rebuild.rollBack(disk, Runnable::run)).hasMessageContaining("no previous generation");

        ingest(settings, sale("Ann", 1));
        replay(cube(settings), sales[0], sales[1], sales[2], sales[3], sale("Ann", 1));
        assertThat(sums()).isEqualTo("{[Ann]=2, [Bob]=300}");
        try (Rebuild rollback = Rebuild.rollBack(disk, Runnable::run)) {
            rollback.switchOver(false);
        }
        replay(cube(settings), sales[0], sales[1], sales[2], sales[3], sale("Ann", 1));
        assertThat(sums()).isEqualTo("{[Ann]=2, [Bob]=300}");
        assertThat(filesWithSecret()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {FOREST, EVENTS, KEYED, SUBTRACTING_EVENTS})
    void aDayCanBeLoadedAgain(String settings) {
        ingest(settings, sale("Ann", 1), sale("Bob", 999));
        erase(is("day", "1970-01-01"));
        assertThat(sums()).isEqualTo("{}");
        ingest(settings, sale("Ann", 1), sale("Bob", 2));
        assertThat(sums()).isEqualTo("{[Ann]=1, [Bob]=2}");
        replay(cube(settings), sale("Ann", 1), sale("Bob", 999), sale("Ann", 1), sale("Bob", 2));
        assertThat(sums()).isEqualTo("{[Ann]=1, [Bob]=2}");
    }

    @Test
    void aStoreOfFilesKeepsNoHashAndItsFormat() throws IOException {
        try (StoreWriter writer = StoreWriter.open(disk, cube(FOREST), Runnable::run)) {
            writer.append(add(add(new Batch(writer.cube(), 2), SECRET, 1), "Ann", 2));
            writer.commit(Progress.NONE);
        }
        assertThat(erase(BY_NAME).hashes()).isEmpty();
        assertThat(Generations.live(disk).format()).isEqualTo(1);
        assertThat(Generations.live(disk).erasures()).hasSize(1);
        assertThat(filesWithSecret()).isEmpty();
    }

    @Test
    void anErasedVersionStillReplacesTheOneBefore() {
        Sale[] versions = {new Sale('1', "Ann", 1), new Sale('1', "Ann", 999), new Sale('2', "Bob", 2)};
        ingest(KEYED, versions);
        erase(is("amount", 999L));
        replay(cube(KEYED), versions);
        assertThat(sums()).isEqualTo("{[Bob]=2}");
    }

    @Test
    void anOlderVersionThatIsSentAgainDoesNotTakeTheErasedOnesPlace() {
        try (StoreWriter writer = StoreWriter.open(disk, cube(KEYED), Runnable::run)) {
            writer.commit(Progress.NONE.plusRejected(1).withPositions(List.of(new Position("sales", "id", 0, 1, 0))));
            read(writer, new Sale('1', SECRET, 2));
        }
        erase(BY_NAME);
        try (StoreWriter writer = StoreWriter.open(disk, null, Runnable::run)) {
            Batch resent = add(new Batch(writer.cube(), 1), "Zeb", 1);
            resent.changes().replaceIfNewer("1".getBytes(UTF_8), 1, 0, 0);
            writer.append(resent);
            writer.commit(writer.progress());
        }
        assertThat(sums()).isEqualTo("{}");
    }

    @ParameterizedTest
    @ValueSource(strings = {KEYED, SUBTRACTING, SUBTRACTING_EVENTS})
    void theTextOfDeletedEventsGoesToo(String settings) throws IOException {
        Sale[] sales = settings.equals(KEYED)
                ? new Sale[] {new Sale('1', SECRET, 5), new Sale('1', "Ann", 1)}
                : new Sale[] {sale(SECRET, 5), new Sale('-', SECRET, 5), sale("Ann", 1)};
        Arrays.stream(sales).forEach(sale -> ingest(settings, sale));
        assertThat(erase(BY_PATTERN).events()).isZero();
        assertThat(filesWithSecret()).isEmpty();

        erase(BY_NAME);
        try (Rebuild rebuild = Rebuild.start(disk, cube(settings), "replay", Runnable::run)) {
            Arrays.stream(sales).forEach(sale -> read(rebuild.writer(), sale));
            rebuild.switchOver(false);
        }
        assertThat(sums()).isEqualTo("{[Ann]=1}");
        assertThat(filesWithSecret()).isEmpty();
    }

    @Test
    void withoutEventsLaterChangesOfErasedValuesAreLeftOut() throws IOException {
        ingest(SUBTRACTING, sale("Ann", 1), sale(SECRET, 20));
        erase(BY_NAME);
        ingest(SUBTRACTING, new Sale('-', SECRET, 20), sale(SECRET, 21), sale("Ann", 1));
        assertThat(sums()).isEqualTo("{[Ann]=2}");
        assertThat(filesWithSecret()).isEmpty();
        assertThatThrownBy(() -> erase(Condition.TRUE)).hasMessageContaining("names no column");
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theDeleteOfAnErasedEventDoesNotWaitForTheNextOne(boolean inOneBatch) {
        ingest(SUBTRACTING_EVENTS, sale("Ann", 1));
        erase(is("customer", "Ann"));
        Sale[] later = {new Sale('-', "Ann", 1), sale("Ann", 1), sale("Ann", 1), new Sale('-', "Ann", 1)};
        if (inOneBatch) {
            ingest(SUBTRACTING_EVENTS, later);
        } else {
            Arrays.stream(later).forEach(sale -> ingest(SUBTRACTING_EVENTS, sale));
        }
        assertThat(sums()).isEqualTo("{[Ann]=1}");
    }

    @Test
    void aReplayNeedsTheErasedColumnsInSomeForm() {
        ingest(FOREST, sale("Ann", 1), sale(SECRET, 20));
        Erasure erasure = erase(BY_NAME);
        String without = "{name: sales, dimensions: [{name: place, levels: [shop]}], measures: [{name: amount}]";
        ErasureFilter blind = new ErasureFilter(CubeFile.parse(without + "}", "test"), List.of(erasure));
        assertThatThrownBy(() -> blind.covers("sales", "id", 0, 1)).hasMessageContaining("erased by [customer]");
        assertThat(blind.covers("sales", "id", 0, 2)).isFalse();

        Cube renamed =
                CubeFile.parse(without + ", keep_events: true, attributes: [{name: who, field: Customer}]}", "test");
        Batch batch = new Batch(renamed, 2);
        List.of("Ann", SECRET)
                .forEach(who -> batch.setText(renamed.attribute("who"), who).add());
        assertThat(new ErasureFilter(renamed, List.of(erasure)).matches(batch)).hasToString("{1}");
    }

    /** Records outlive releases, so a hash that changed would bring erased events back. */
    @Test
    void hashesAndDefinitionsStayAsTheyAreStored() {
        Cube cube = cube(EVENTS);
        List<Erasure.Column> columns = Stream.of("day", "customer", "amount")
                .map(name -> new Erasure.Column(name, TupleHasher.definition(cube, name)))
                .toList();
        assertThat(columns)
                .extracting(Erasure.Column::definition)
                .containsExactly("day 0 z: time", "text: customer", "decimal 0: amount");
        assertThat(TupleHasher.of(cube, columns, new UUID(1, 2))
                        .orElseThrow()
                        .hash(add(new Batch(cube, 1), "Ann", 100), 0))
                .hasToString("9e1f3e18-85cd-2684-1113-2be1493bf1cb");
    }

    @Test
    void tooManyCombinationsAreRefusedAndNothingChanges() throws IOException {
        try (StoreWriter writer = StoreWriter.open(disk, cube(EVENTS), Runnable::run)) {
            Batch batch = new Batch(writer.cube(), Erase.RECORDED_MAX + 1);
            IntStream.rangeClosed(0, Erase.RECORDED_MAX).forEach(amount -> add(batch, "Ann", amount));
            writer.append(batch);
            read(writer);
        }
        long generation = Generations.live(disk).generation();
        assertThatThrownBy(() -> erase(new Condition.Not(new Condition.IsNull(Expression.column("amount")))))
                .hasMessageContaining("over 20,000 combinations of [amount]");
        assertThat(Generations.live(disk).generation()).isEqualTo(generation);
    }

    /** The store is large enough to be read with the writer running, which changes erased and other events meanwhile. */
    @ParameterizedTest
    @ValueSource(strings = {FOREST, KEYED, SUBTRACTING_EVENTS})
    void whatIsCommittedMeanwhileIsErasedToo(String settings) throws IOException {
        try (StoreWriter writer = StoreWriter.open(disk, cube(settings), Runnable::run)) {
            Batch batch = new Batch(writer.cube(), 200_000);
            for (int i = 0; i < 110_000; i++) {
                add(batch, "Ann", 1);
                if (settings.equals(KEYED)) {
                    batch.changes().replace(("bulk " + i).getBytes(UTF_8), 1, 1, i);
                }
            }
            writer.append(batch);
            read(writer, new Sale('1', SECRET, 7));
        }
        boolean[] written = {false};
        Erasure erasure = Erase.where(
                disk,
                BY_PATTERN,
                (read, all) -> {
                    if (!written[0]) {
                        written[0] = true;
                        if (settings.equals(SUBTRACTING_EVENTS)) {
                            ingest(settings, new Sale('-', SECRET, 7));
                        }
                        ingest(settings, new Sale('1', "Bob", 2), sale(SECRET + " II", 3));
                    }
                },
                Runnable::run);
        assertThat(erasure.events()).isEqualTo(settings.equals(FOREST) ? 2 : 1);
        assertThat(sums()).isEqualTo("{[Ann]=110000, [Bob]=2}");
        assertThat(filesWithSecret()).isEmpty();
    }

    @Test
    void aCrashErasesAllOrNothingAndTheNextWriterDeletesWhatIsLeft() throws IOException {
        Sale[] sales = {sale("Ann", 1), sale(SECRET, 20)};
        ingest(EVENTS, sales);
        replay(cube(EVENTS), sales);
        SimulatedDisk before = disk.afterPowerLoss(new Random(0));
        Set<Boolean> outcomes = new HashSet<>();
        for (int step = 0, failed = 1; failed > 0; step++) {
            disk = before.afterPowerLoss(new Random(0)).crashAt(step);
            try {
                erase(BY_NAME);
                failed = 0;
            } catch (CubeforestException e) {
                assertThat(e).hasMessageContaining("No space left on device");
            }
            disk = disk.afterPowerLoss(new Random(step));
            if (failed == 0) {
                assertThat(filesWithSecret()).isEmpty();
            }
            StoreWriter.open(disk, null, Runnable::run).close();
            boolean erased = !Generations.live(disk).erasures().isEmpty();
            outcomes.add(erased);
            assertThat(sums()).as("step %d", step).isEqualTo(erased ? "{[Ann]=1}" : "{[Ann]=1, [Zebulon]=20}");
            if (!erased) {
                erase(BY_NAME);
            }
            assertThat(filesWithSecret()).as("step %d", step).isEmpty();
        }
        assertThat(outcomes).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {FOREST, KEYED, SUBTRACTING_EVENTS})
    void aStoreThatIsAheadKeepsTheEventsThatCameAfterAnErasure(String settings, @TempDir Path other) {
        Sale[] before = {sale("Ann", 1), sale(SECRET, 20)};
        Sale[] after = {sale("Ann", 300), sale(SECRET, 4000)};
        ingest(settings, before);
        Erasure erasure = erase(BY_NAME);
        try (StoreWriter writer = StoreWriter.open(other, cube(settings))) {
            read(writer, before);
            read(writer, after);
        }

        Erase.adopt(other, List.of(erasure), (writer, ends) -> read(writer, after), (read, all) -> {});

        try (Snapshot snapshot = Derive.live(StoreReader.existing(other))) {
            snapshot.verify();
            assertThat(Sales.sums(snapshot, Filter.ALL, "customer"))
                    .isEqualTo(Map.of("[Ann]", 301L, "[Zebulon]", 4000L));
            assertThat(snapshot.erasures()).containsExactly(erasure);
            assertThat(Sales.offset(snapshot.progress())).isEqualTo(4);
        }
    }

    @Test
    void randomCubesLoseJustTheMatchingEvents() {
        for (long seed = 0; seed < Long.getLong("seeds", 24); seed++) {
            disk = new SimulatedDisk();
            RandomCube model = new RandomCube(seed);
            if (seed % 2 == 1) {
                model.keepingEvents(true);
            }
            Cube cube = seed % 4 < 2 ? model.cube : model.takingChanges(seed % 8 == 3).cube;
            ChangingTable table = new ChangingTable(model, 40);
            List<Map<String, Object>> events = new ArrayList<>();
            try (StoreWriter writer = StoreWriter.open(disk, cube, Runnable::run)) {
                for (int i = 0; i < 4; i++) {
                    List<Map<String, Object>> more = model.events(30);
                    events.addAll(more);
                    writer.append(cube.takesChanges() ? table.change(cube, 30, 0.2) : RandomCube.batch(cube, more));
                    writer.commit(Progress.NONE);
                }
            }
            events = new ArrayList<>(cube.takesChanges() ? table.events() : events);
            String level = model.pick(cube.levels()).name();
            Object value = model.pick(events).get(level);
            int all = events.size();
            events.removeIf(event -> Objects.equals(event.get(level), value));

            Erasure erasure = erase(value == null ? new Condition.IsNull(Expression.column(level)) : is(level, value));

            assertThat(erasure.events()).as("seed %d", seed).isEqualTo(all - events.size());
            try (Snapshot snapshot = Derive.live(disk)) {
                snapshot.verify();
                Rollup everything = NaiveRollup.everything(cube);
                assertThat(NaiveRollup.actual(snapshot, everything, Budget.DEFAULT))
                        .as("seed %d", seed)
                        .isEqualTo(NaiveRollup.expected(cube, events, everything));
            }
        }
    }
}
