package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Level;
import io.cubeforest.internal.descent.RollupReader;
import io.cubeforest.progress.Progress;
import io.cubeforest.query.Query;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.rollup.RollupSource;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Random cubes, forests, batches and merges against a naive sum. {@code -Dseeds=N} runs more of them. */
class ForestPropertyTest {
    private RandomCube model;
    private final List<Map<String, Object>> events = new ArrayList<>();

    static LongStream seeds() {
        return LongStream.range(0, Long.getLong("seeds", 24));
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void answersAsTheEventsDo(long seed) {
        writeAndCheck(new RandomCube(seed));
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void answersAlikeByForestAndByScan(long seed) {
        writeAndCheck(new RandomCube(seed).keepingEvents(seed % 3 == 0));
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void answersUnderALeafBound(long seed) {
        RandomCube random = new RandomCube(seed);
        writeAndCheck((seed % 4 == 0 ? random.keepingEvents(true) : random).withLeafBound());
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void answersAsTheRowsThatChangesLeave(long seed) {
        model = new RandomCube(seed);
        if (seed % 3 > 0) {
            model.keepingEvents(seed % 2 == 0);
        }
        model.takingChanges(seed % 3 == 1);
        ChangingTable table = new ChangingTable(model, model.pick(List.of(3, 60, 2000)));
        SimulatedDisk disk = new SimulatedDisk();
        for (int round = 0; round < 4; round++) {
            try (StoreWriter writer = StoreWriter.open(disk, model.cube, Runnable::run)) {
                for (int left = model.random.nextInt(9); left >= 0; left--) {
                    int records = 1 + model.random.nextInt(model.pick(List.of(2, 40, 600)));
                    writer.append(table.change(model.cube, records, model.pick(List.of(0.0, 0.2, 0.2, 1.0))));
                    if (model.random.nextInt(25) == 0) {
                        table.truncate(writer);
                    }
                    if (left == 0 || model.random.nextBoolean()) {
                        writer.commit(Progress.NONE);
                    }
                }
                if (model.random.nextInt(4) == 0) {
                    writer.compact();
                }
                writer.append(new ChangingTable(model, 3).change(model.cube, 5, 0.5)); // Never committed.
            }
            if (model.random.nextInt(5) == 0) {
                Derive.run(disk, model.cube, null, true, (read, all) -> {}, Runnable::run);
            }
            events.clear();
            events.addAll(table.events());
            check(disk, events.isEmpty() ? 0 : 10);
        }
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void coversAnyTimesByAddingAndSubtractingMembers(long seed) {
        model = Stream.iterate(seed * 100, s -> s + 1)
                .map(RandomCube::new)
                .filter(random -> random.cube.dimensions().get(0).isTime())
                .findFirst()
                .orElseThrow();
        String finest = model.cube.dimensions().get(0).finest().name();
        SimulatedDisk disk = new SimulatedDisk();
        try (StoreWriter writer = StoreWriter.open(disk, model.cube, Runnable::run)) {
            events.addAll(model.events(300));
            writer.append(RandomCube.batch(model.cube, events));
            writer.commit(Progress.NONE);
        }
        Supplier<Filter> range = () -> Filter.between(
                finest, model.pick(events).get(finest), model.pick(events).get(finest));
        try (StoreReader reader = new StoreReader(disk);
                Snapshot snapshot = reader.snapshot()) {
            for (int i = 0; i < 40; i++) {
                Filter times = i % 2 == 0 ? range.get() : Filter.or(range.get(), new Filter.Not(range.get()));
                List<String> groupBy = i % 4 < 2
                        ? List.of()
                        : List.of(model.pick(model.cube.levels()).name());
                NaiveRollup.assertFirstRows(snapshot, events, new Rollup(times, groupBy, List.of("m0")), "", 1000);
            }
        }
    }

    private void writeAndCheck(RandomCube random) {
        model = random;
        SimulatedDisk disk = new SimulatedDisk();
        for (int round = 0; round < 3; round++) {
            try (StoreWriter writer = StoreWriter.open(disk, model.cube, Runnable::run)) {
                for (int left = model.random.nextInt(9); left >= 0; left--) {
                    List<Map<String, Object>> batch =
                            model.events(model.random.nextInt(model.pick(List.of(3, 40, 40, 600))) + 1);
                    writer.append(RandomCube.batch(model.cube, batch));
                    events.addAll(batch);
                    if (left == 0 || model.random.nextBoolean()) {
                        writer.commit(Progress.NONE);
                    }
                }
                if (model.random.nextInt(3) == 0) {
                    writer.compact();
                }
                writer.append(RandomCube.batch(model.cube, model.events(5))); // Never committed.
            }
            check(disk, 15);
        }
    }

    @ParameterizedTest(name = "seed {0}")
    @ValueSource(longs = {1, 2, 3, 4, 5})
    void mergesRunsLongerThanAChunkAndAnIndexPage(long seed) {
        model = Stream.iterate(seed * 1000, s -> s + 1)
                .map(RandomCube::new)
                .filter(ForestPropertyTest::isWideAndShallow)
                .findFirst()
                .orElseThrow();
        if (seed > 3) {
            model.keepingEvents(false);
        }
        SimulatedDisk disk = new SimulatedDisk();
        try (StoreWriter writer = StoreWriter.open(disk, model.cube, Runnable::run)) {
            for (int size : new int[] {30_000, 1, 9000, 20_000}) {
                List<Map<String, Object>> batch = model.events(size);
                writer.append(RandomCube.batch(model.cube, batch));
                events.addAll(batch);
            }
            writer.commit(Progress.NONE);
            writer.compact();
        }
        check(disk, 5);
    }

    @ParameterizedTest(name = "seed {0}")
    @ValueSource(longs = {101, 102, 103, 104, 105, 106})
    void answersFromAsManySegmentsAsStalledMergesLeave(long seed) {
        model = new RandomCube(seed);
        SimulatedDisk disk = new SimulatedDisk();
        List<Runnable> stalled = new ArrayList<>();
        try (StoreWriter writer = StoreWriter.open(disk, model.cube, stalled::add)) {
            try {
                for (int segment = 0; segment < 50; segment++) {
                    List<Map<String, Object>> batch = model.events(1 + model.random.nextInt(20));
                    writer.append(RandomCube.batch(model.cube, batch));
                    events.addAll(batch);
                }
                writer.commit(Progress.NONE);
                check(disk, 30);
            } finally {
                stalled.forEach(Runnable::run);
            }
        }
    }

    private static boolean isWideAndShallow(RandomCube model) {
        Level finest = model.cube.levels().get(model.cube.levels().size() - 1);
        return model.cube.levels().size() <= 5
                && model.cube.dimensions().size() >= 2
                && model.events(500).stream()
                                .map(event -> event.get(finest.name()))
                                .distinct()
                                .count()
                        > 100;
    }

    private void check(SimulatedDisk disk, int queries) {
        try (StoreReader reader = new StoreReader(disk);
                Snapshot snapshot = reader.snapshot()) {
            snapshot.verify();
            if (model.cube.keepsEvents()) {
                NaiveRollup.assertKeeps(snapshot, events);
            }
            check(snapshot, NaiveRollup.everything(model.cube), Budget.DEFAULT);
            check(snapshot, new Rollup(Filter.ALL, List.of(), List.of("m0")), Budget.DEFAULT);
            for (int i = 0; i < queries; i++) {
                checkPoint(snapshot, new Random(events.size() * 100L + i));
                List<String> groupBy = Stream.generate(
                                () -> model.pick(model.cube.levels()).name())
                        .limit(model.random.nextInt(4))
                        .toList();
                List<String> measures = Stream.generate(
                                () -> model.pick(model.cube.measures()).name())
                        .limit(model.random.nextInt(3))
                        .toList();
                Map<String, Object> near = model.pick(events);
                Filter filter = new Filter.And(Stream.generate(() -> filter(near, 2))
                        .limit(model.random.nextInt(4))
                        .toList());
                check(
                        snapshot,
                        new Rollup(filter, groupBy, measures),
                        i % 5 == 0 ? new Budget(events.size() * 10L + 20_000, () -> {}) : Budget.DEFAULT);
                NaiveRollup.assertFirstRows(
                        snapshot,
                        events,
                        new Rollup(filter, groupBy, measures),
                        i % 3 == 0 ? "" : i % 3 == 1 || measures.isEmpty() ? "*" : measures.get(0),
                        i % 6 == 0 ? Query.NATURAL_ORDER_ROWS_MAX : 1 + i);
            }
        }
    }

    /** Asks for some members of one event, and now and then for one of another's. */
    private void checkPoint(Snapshot snapshot, Random random) {
        Map<String, Object> near = events.get(random.nextInt(events.size()));
        List<Filter> tests = new ArrayList<>();
        for (Level level : model.cube.levels()) {
            Map<String, Object> event = random.nextInt(8) > 0 ? near : events.get(random.nextInt(events.size()));
            if (random.nextInt(5) < 2 && event.get(level.name()) != null) {
                tests.add(random.nextInt(tests.size() + 1), Filter.equal(level.name(), event.get(level.name())));
            }
        }
        check(snapshot, new Rollup(new Filter.And(tests), List.of(), List.of("m0")), Budget.DEFAULT);
    }

    private void check(Snapshot snapshot, Rollup rollup, Budget budget) {
        assertThat(NaiveRollup.actual(snapshot, rollup, budget))
                .as(() -> rollup + " by " + snapshot.explain(rollup, Budget.DEFAULT) + " on\n"
                        + CubeFile.format(model.cube))
                .isEqualTo(NaiveRollup.expected(model.cube, events, rollup));
        if (model.cube.keepsEvents()) {
            assertThat(NaiveRollup.actual(scanning(snapshot), rollup, budget))
                    .as(() -> rollup + " by a scan of\n" + CubeFile.format(model.cube))
                    .isEqualTo(NaiveRollup.expected(model.cube, events, rollup));
        }
    }

    private static RollupSource scanning(Snapshot snapshot) {
        return new RollupSource() {
            @Override
            public Cube cube() {
                return snapshot.cube();
            }

            @Override
            public ReadCounts rollUp(Rollup rollup, Budget budget, Consumer<Groups> sink) {
                return new RollupReader(snapshot.version().forest(), rollup, budget, RollupReader.Source.EVENTS)
                        .read(sink);
            }

            @Override
            public List<PathChoice> explain(Rollup rollup, Budget budget) {
                throw new UnsupportedOperationException();
            }
        };
    }

    private Filter filter(Map<String, Object> near, int depth) {
        Level level = model.pick(model.cube.levels());
        String name = level.name();
        Object value = near.get(name);
        Object other = model.event().get(name);
        return switch (model.random.nextInt(depth > 0 ? 12 : 8)) {
            case 0, 1 -> Filter.equal(name, value);
            case 2 ->
                new Filter.Compare(
                        name,
                        model.pick(List.of(Filter.Operator.values())),
                        other instanceof Long n && model.random.nextBoolean()
                                ? BigDecimal.valueOf(n * 10 + 5, 1)
                                : other);
            case 3 -> Filter.between(name, other, value);
            case 4 -> new Filter.Compare(name, Filter.Operator.GREATER_OR_EQUAL, value);
            case 5 ->
                new Filter.In(name, Arrays.asList(value, other, model.event().get(name), value));
            case 6 -> new Filter.IsNull(name);
            case 7 ->
                value instanceof String text
                        ? new Filter.Like(name, likePattern(text), null)
                        : Filter.equal(name, other);
            case 8 -> new Filter.Not(filter(near, depth - 1));
            case 9 -> Filter.and(filter(near, depth - 1), filter(near, depth - 1));
            default ->
                Filter.or(
                        filter(near, depth - 1), filter(model.pick(events), depth - 1), filter(model.pick(events), 0));
        };
    }

    private String likePattern(String text) {
        StringBuilder pattern = new StringBuilder();
        text.codePoints().forEach(c -> pattern.appendCodePoint(model.pick(List.of(c, c, c, c, (int) '_', (int) '%'))));
        return pattern.toString();
    }
}
