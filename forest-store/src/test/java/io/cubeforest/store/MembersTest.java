package io.cubeforest.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Level;
import io.cubeforest.progress.Progress;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.Rollup;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The writer tells members apart by a few words of each, and sorts on keys that it packs together. */
class MembersTest {
    private final Random random = new Random(1);
    private final List<Map<String, Object>> events = new ArrayList<>();

    @ParameterizedTest
    @ValueSource(strings = {"[[c]]", "[[a, c]]", "[[a, c], [b, c]]"})
    void valuesThatDifferInOneByteOrInLengthOrInAParentStayApart(String hierarchies) {
        for (int length = 0; length <= 42; length++) {
            for (String filler : List.of("x", "\0")) {
                for (int odd = -1; odd < length; odd++) {
                    StringBuilder value = new StringBuilder(filler.repeat(length));
                    if (odd >= 0) {
                        value.setCharAt(odd, 'y');
                    }
                    for (String parents : List.of("pp", "pp", "pq", "qq", "pp")) {
                        add(Map.of("a", parents.substring(0, 1), "b", parents.substring(1), "c", value.toString()));
                    }
                }
            }
        }
        add(Map.of());
        check("[{name: d, hierarchies: " + hierarchies + "}]");
    }

    @Test
    void aSpineWithTooManyKeyBitsForOneSortIsStillExact() {
        for (int event = 0; event < 30_000; event++) {
            Map<String, Object> members = new HashMap<>();
            for (String level : List.of("a", "b", "c", "d", "e")) {
                members.put(level, "m" + random.nextInt(level.equals("a") ? 3 : 12_000));
            }
            add(members);
        }
        check("[{name: top, levels: [a]}, {name: long, levels: [b, c, d, e]}]");
    }

    @Test
    void aLevelThatKeepsGrowingStillKnowsItsOldValuesUnderAnyParent() {
        Cube cube = CubeFile.parse(
                "{name: t, dimensions: [{name: d, levels: [a, c]}], measures: [{name: amount}]}", "test");
        SimulatedDisk disk = new SimulatedDisk();
        for (int opening = 0; opening < 3; opening++) {
            try (StoreWriter writer = StoreWriter.open(disk, cube, Runnable::run)) {
                for (int batch = 0; batch < 10; batch++) {
                    int from = events.size();
                    for (int event = from; event < from + 700; event++) {
                        int value = random.nextInt(4) == 0 ? random.nextInt(event + 1) : event;
                        add(Map.of("a", "p" + random.nextInt(2), "c", "v" + value));
                    }
                    writer.append(RandomCube.batch(cube, events.subList(from, events.size())));
                }
                writer.commit(Progress.NONE);
            }
        }
        try (StoreReader reader = new StoreReader(disk);
                Snapshot snapshot = reader.snapshot()) {
            Rollup byValue = new Rollup(Filter.ALL, List.of("c"), List.of("amount"));
            assertThat(NaiveRollup.actual(snapshot, byValue, Budget.DEFAULT))
                    .isEqualTo(NaiveRollup.expected(cube, events, byValue));
            assertThat(snapshot.members(cube.level("c")))
                    .isEqualTo(NaiveRollup.expected(cube, events, NaiveRollup.everything(cube))
                            .size());
        }
    }

    private void add(Map<String, Object> members) {
        Map<String, Object> event = new HashMap<>(members);
        event.put("amount", BigDecimal.valueOf(random.nextInt(1000)));
        events.add(event);
    }

    /** Writes the events three times: as new members, as remembered ones, and as those of the dictionary. */
    private void check(String dimensions) {
        Cube cube = CubeFile.parse("{name: t, dimensions: " + dimensions + ", measures: [{name: amount}]}", "test");
        SimulatedDisk disk = new SimulatedDisk();
        Batch batch = RandomCube.batch(cube, events);
        List<Map<String, Object>> written = new ArrayList<>();
        for (int batches = 2; batches > 0; batches--) {
            try (StoreWriter writer = StoreWriter.open(disk, cube, Runnable::run)) {
                for (int i = 0; i < batches; i++) {
                    writer.append(batch);
                    written.addAll(events);
                }
                writer.commit(Progress.NONE);
                writer.compact();
            }
        }
        try (StoreReader reader = new StoreReader(disk);
                Snapshot snapshot = reader.snapshot()) {
            snapshot.verify();
            Rollup finest = NaiveRollup.everything(cube);
            Map<List<Object>, List<Object>> expected = NaiveRollup.expected(cube, written, finest);
            assertThat(NaiveRollup.actual(snapshot, finest, Budget.DEFAULT)).isEqualTo(expected);
            List<String> last = cube.dimensions().get(cube.dimensions().size() - 1).levels().stream()
                    .map(Level::name)
                    .toList();
            assertThat(snapshot.members(cube.level(last.get(last.size() - 1))))
                    .isEqualTo(NaiveRollup.expected(cube, events, new Rollup(Filter.ALL, last, List.of()))
                            .size());
        }
    }
}
