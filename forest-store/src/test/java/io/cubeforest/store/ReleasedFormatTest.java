package io.cubeforest.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Level;
import io.cubeforest.progress.Gap;
import io.cubeforest.progress.LoadedFile;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.template.Node;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Stores of every released format still answer, and can be written on. The events below must never change. */
class ReleasedFormatTest {
    private static final String MODEL = """
            name: sales
            dimensions:
              - {name: time, type: time, hierarchies: [[year, month, day], [year, week, day]]}
              - {name: location, levels: [country, {name: store, type: integer}]}
            measures:
              - {name: amount, scale: 2, aggregates: [sum, min, max]}
              - {name: points}
            """;
    private static final Map<String, String> FORESTS = Map.of("events", """
            keep_events: true
            attributes: [note, {name: line, type: integer}, {name: at, type: timestamp}]
            forest: {trees: [year/month, country]}
            """, "keyed", """
            keep_events: true
            source: {key: [id]}
            attributes: [note]
            """, "subtracted", """
            keep_events: true
            source: {changes: true}
            attributes: [note, {name: line, type: integer}]
            """);
    private static final int EVENTS = 200;
    private static final int KEPT_EVENTS = 600;
    private static final int REMOVED = 20;
    private static final Progress PROGRESS = Progress.NONE
            .withPositions(List.of(new Position("sales", "topic-id", 1, 230, 4)))
            .plusGap(new Gap("sales", 1, 5, 30, "retention"))
            .plusFiles(List.of(new LoadedFile("old.csv", "ab12", 3)))
            .plusAccepted(EVENTS)
            .plusRejected(2)
            .plusTombstones(6)
            .withSourceState(new byte[] {1, 2, 3});

    private static List<Map<String, Object>> events(Cube cube, int from, int to) {
        return IntStream.range(from, to)
                .mapToObj(n -> {
                    Map<String, Object> event = new HashMap<>();
                    LocalDateTime time = LocalDateTime.of(2024, 12, 20, 12, 0).plusDays(n % 23);
                    event.put("time", time);
                    cube.dimensions()
                            .get(0)
                            .levels()
                            .forEach(level -> event.put(level.name(), RandomCube.label(level, time)));
                    event.put(
                            "country",
                            n % 11 == 0
                                    ? null
                                    : List.of("Österreich", "", "Peru").get(n % 3));
                    // Format 2 has enough stores and events for an index of rows.
                    event.put("store", n % (cube.keepsEvents() ? 300 : 7) - 2L);
                    event.put("amount", n % 5 == 0 ? null : BigDecimal.valueOf(n * 37L - 999, 2));
                    event.put("points", BigDecimal.valueOf(n < 3 ? Long.MAX_VALUE : n));
                    event.put("note", n % 4 == 0 ? null : "größe " + n % 9);
                    event.put("line", n % 6 == 0 ? null : (Object) (n * 1000L - 7));
                    event.put("at", n * 86_400_000_001L);
                    return event;
                })
                .toList();
    }

    private static Batch batch(Cube cube, int from, int to) {
        Batch batch = new Batch(cube, to - from);
        for (int n = from; n < to; n++) {
            batch.addAll(RandomCube.batch(cube, events(cube, n, n + 1)));
            if (!cube.source().key().isEmpty()) {
                batch.changes().replace(Integer.toString(n).getBytes(UTF_8), 1, 1, n);
            }
        }
        return batch;
    }

    private static Batch removal(Cube cube, int from, int to) {
        if (cube.source().key().isEmpty()) {
            Batch batch = batch(cube, from, to);
            batch.changes().subtract(to - from);
            return batch;
        }
        Batch batch = new Batch(cube, to - from);
        IntStream.range(from, to)
                .forEach(n -> batch.changes().replace(Integer.toString(n).getBytes(UTF_8), 0, 1, 1000L + n));
        return batch;
    }

    /** Writes the fixtures of a new format into the directory given. */
    public static void main(String[] args) throws IOException {
        for (Map.Entry<String, String> forest : FORESTS.entrySet()) {
            Path directory = Path.of(args[0], forest.getKey());
            Cube cube = CubeFile.parse(MODEL + forest.getValue(), "fixture");
            try (StoreWriter writer = StoreWriter.open(directory, cube)) {
                writer.append(batch(cube, 0, 10));
                writer.append(batch(cube, 10, KEPT_EVENTS + (cube.takesChanges() ? REMOVED : 0)));
                if (cube.takesChanges()) {
                    writer.append(removal(cube, KEPT_EVENTS, KEPT_EVENTS + REMOVED));
                }
                writer.commit(PROGRESS);
            }
            Files.delete(directory.resolve("manifest.lock"));
            Files.delete(directory.resolve("handover.lock"));
            Files.delete(directory.resolve("writer.lock"));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"format-1/split", "format-1/trees", "format-2/events", "format-2/keyed", "format-2/subtracted"})
    void opensWholeAndTakesMoreEvents(String fixture, @TempDir Path copy) throws IOException {
        copy(fixture, copy);
        int events = fixture.startsWith("format-2") ? KEPT_EVENTS : EVENTS;
        assertHolds(copy, events);
        try (StoreWriter writer = StoreWriter.open(copy)) {
            assertThat(writer.progress()).usingRecursiveComparison().isEqualTo(PROGRESS);
            if (writer.cube().takesChanges()) {
                // The stored hashes must still find their events.
                writer.append(removal(writer.cube(), 0, 10));
                writer.append(batch(writer.cube(), 0, 10));
                assertThat(writer.changeCounts().removed()).isEqualTo(10);
            }
            writer.append(batch(writer.cube(), events, events + 50));
            writer.commit(PROGRESS);
            writer.compact();
        }
        assertHolds(copy, events + 50);
        assertThat((int) Files.readAllBytes(copy.resolve("manifest"))[8])
                .as("the format")
                .isEqualTo(fixture.charAt(7) - '0');
    }

    @ParameterizedTest
    @ValueSource(strings = {"format-1/split", "format-2/events"})
    void canBeErasedFrom(String fixture, @TempDir Path copy) throws IOException {
        copy(fixture, copy);
        Erase.where(
                copy,
                new Condition.Compare(
                        Expression.column("country"), Filter.Operator.EQUAL, new Expression.Literal("Peru")),
                (read, all) -> {});
        try (Snapshot snapshot = Derive.live(StoreReader.existing(copy))) {
            Cube cube = snapshot.cube();
            List<Map<String, Object>> left = events(cube, 0, cube.keepsEvents() ? KEPT_EVENTS : EVENTS).stream()
                    .filter(event -> !"Peru".equals(event.get("country")))
                    .toList();
            Rollup all = NaiveRollup.everything(cube);
            assertThat(NaiveRollup.actual(snapshot, all, Budget.DEFAULT))
                    .isEqualTo(NaiveRollup.expected(cube, left, all));
            assertThat(snapshot.progress()).usingRecursiveComparison().isEqualTo(PROGRESS);
        }
    }

    private static void copy(String fixture, Path copy) throws IOException {
        try (Stream<Path> files = Files.list(Path.of("src/test/resources", fixture))) {
            for (Path file : files.toList()) {
                Files.copy(file, copy.resolve(file.getFileName()));
            }
        }
    }

    private static void assertHolds(Path store, int count) {
        try (StoreReader reader = StoreReader.open(store);
                Snapshot snapshot = reader.snapshot()) {
            snapshot.verify();
            Cube cube = snapshot.cube();
            if (cube.keepsEvents()) {
                NaiveRollup.assertKeeps(snapshot, events(cube, 0, count));
            }
            for (Node node : snapshot.template().nodes()) {
                for (Filter filter :
                        List.of(Filter.ALL, Filter.equal("country", "Österreich"), Filter.equal("store", -1))) {
                    Rollup rollup = new Rollup(
                            filter, node.path().stream().map(Level::name).toList(), List.of("amount", "points"));
                    assertThat(NaiveRollup.actual(snapshot, rollup, Budget.DEFAULT))
                            .as("%s", rollup)
                            .isEqualTo(NaiveRollup.expected(cube, events(cube, 0, count), rollup));
                }
            }
        }
    }
}
