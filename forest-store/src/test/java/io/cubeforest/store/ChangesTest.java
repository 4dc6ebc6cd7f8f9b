package io.cubeforest.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.progress.ChangeCounts;
import io.cubeforest.progress.Progress;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Expression.Aggregate;
import io.cubeforest.query.Expression.Function;
import io.cubeforest.query.Query;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.Rollup;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChangesTest {
    private static final String KEYED = "keep_events: true\nattributes: [note]\nsource: {key: [id]}";
    private static final String SUBTRACTING = "source: {changes: true}";

    private final SimulatedDisk disk = new SimulatedDisk();

    private static Cube cube(String settings) {
        return CubeFile.parse("""
                name: sales
                dimensions: [{name: time, type: time, levels: [day]}, {name: place, levels: [shop]}]
                measures: [{name: amount, aggregates: [sum%s]}]
                """.formatted(settings.contains("keep_events") ? ", min, max" : "") + settings, "sales");
    }

    private StoreWriter open(String settings) {
        return StoreWriter.open(disk, cube(settings), Runnable::run);
    }

    private Snapshot snapshot() {
        try (StoreReader reader = new StoreReader(disk)) {
            return reader.snapshot();
        }
    }

    private static Batch add(Batch batch, long epochDay, String shop, long amount) {
        Cube cube = batch.cube();
        batch.setWallClock(cube.dimensions().get(0), epochDay * 86_400)
                .setText(cube.level("shop"), shop)
                .setUnscaled(cube.measure("amount"), amount)
                .add();
        return batch;
    }

    private static void put(Batch batch, long key, String shop, long amount, long offset) {
        add(batch, 0, shop, amount).changes().replace(key(key), 1, 0, offset);
    }

    private static byte[] key(long key) {
        return Long.toString(key).getBytes(UTF_8);
    }

    private static void commit(StoreWriter writer, Consumer<Batch> filling) {
        Batch batch = new Batch(writer.cube(), Batch.CAPACITY_MAX);
        filling.accept(batch);
        writer.append(batch);
        writer.commit(writer.progress());
    }

    private String byShop() {
        Snapshot snapshot = snapshot();
        snapshot.verify();
        return Sales.sums(snapshot, Filter.ALL, "shop").toString();
    }

    private String ask(Expression... columns) {
        Query.Builder query = Query.builder();
        Arrays.stream(columns).forEach(query::select);
        return query.build().run(snapshot()).rows().toString();
    }

    @Test
    void theLastVersionWinsAndEmptiedGroupsVanish() {
        try (StoreWriter writer = open(KEYED)) {
            commit(writer, batch -> {
                put(batch, 1, "north", 10, 0);
                put(batch, 2, "south", 90, 1);
            });
            commit(writer, batch -> {
                put(batch, 1, "east", 11, 2);
                put(batch, 1, "west", 12, 3);
                batch.changes().replace(key(2), 0, 0, 4);
                batch.changes().replace(key(7), 0, 0, 5);
            });
            assertThat(writer.changeCounts()).isEqualTo(new ChangeCounts(3, 0, 0, 0, 0));
        }

        assertThat(byShop()).isEqualTo("{[west]=12}");
        assertThat(ask(
                        new Aggregate(Function.MIN, "amount"),
                        new Aggregate(Function.MAX, "amount"),
                        new Aggregate(Function.COUNT_DISTINCT, "shop"),
                        new Aggregate(Function.MAX, "shop")))
                .isEqualTo("[[12, 12, 1, west]]");
    }

    @Test
    void aRecordThatIsSentAgainGivesWayToALaterVersionOrDelete() {
        try (StoreWriter writer = open(KEYED)) {
            writer.commit(Progress.NONE.plusRejected(3));
            commit(writer, batch -> batch.changes().replace(key(2), 0, 0, 11));
            commit(writer, batch -> put(batch, 1, "newer", 1, 12));
            commit(writer, batch -> put(batch, 3, "older", 1, 2));
            writer.compact();
        }
        Derive.run(disk, cube(KEYED), null, true, (read, all) -> {}, Runnable::run);

        try (StoreWriter writer = open(KEYED)) {
            commit(
                    writer,
                    batch -> LongStream.of(1, 2, 3)
                            .forEach(key ->
                                    add(batch, 0, "resent", key).changes().replaceIfNewer(key(key), 1, 0, 5 + key)));
            assertThat(writer.changeCounts().stale()).isEqualTo(2);
        }
        assertThat(byShop()).isEqualTo("{[newer]=1, [resent]=3}");
    }

    @Test
    void aKeyThatChangesItsPartitionIsCounted() {
        try (StoreWriter writer = open(KEYED)) {
            commit(writer, batch -> put(batch, 1, "north", 1, 0));
            commit(writer, batch -> add(batch, 0, "south", 2).changes().replace(key(1), 1, 4, 0));
            assertThat(writer.changeCounts().moved()).isEqualTo(1);
        }
    }

    @Test
    void valuesThatAnUpdateLeavesOutAreThoseOfTheLastVersion() {
        try (StoreWriter writer = open(KEYED)) {
            Attribute note = writer.cube().attribute("note");
            commit(writer, batch -> put(batch.setText(note, "stored"), 1, "north", 1, 0));
            commit(writer, batch -> {
                put(batch.setText(note, "in the batch"), 2, "south", 2, 1);
                for (long key : new long[] {1, 2, 1, 2, 3}) {
                    put(batch, key, "left out", 10 * key, 2);
                    batch.changes().keep(batch.size() - 1, note);
                    batch.changes().keep(batch.size() - 1, writer.cube().level("shop"));
                }
            });
            assertThat(writer.changeCounts().unknownValues()).isEqualTo(2);
        }

        assertThat(ask(Expression.column("amount"), Expression.column("shop"), Expression.column("note")))
                .contains("[10, north, stored]", "[20, south, in the batch]", "[30, null, null]");
    }

    @Test
    void theForestAnswersAnExtremeUntilItIsRemoved() {
        try (StoreWriter writer = open(KEYED)) {
            commit(writer, batch -> LongStream.range(0, 5000).forEach(n -> put(batch, n, "shop" + n % 2, n, n)));
            for (long key = 4999; key > 4980; key--) {
                long removed = key;
                commit(writer, batch -> batch.changes().replace(key(removed), 0, 0, 10_000 - removed));
                assertThat(ask(new Aggregate(Function.MIN, "amount"), new Aggregate(Function.MAX, "amount")))
                        .isEqualTo("[[0, " + (key - 1) + "]]");
            }
        }
        assertThat(snapshot().explain(new Rollup(Filter.ALL, List.of("shop"), List.of("amount")), Budget.DEFAULT))
                .extracting(PathChoice::path)
                .containsExactly("shop");
    }

    @ParameterizedTest
    @ValueSource(strings = {SUBTRACTING, SUBTRACTING + "\nkeep_events: true"})
    void aRemovalMayComeBeforeItsEvent(String settings) {
        try (StoreWriter writer = open(settings)) {
            commit(writer, batch -> add(batch, 0, "north", 5).changes().subtract(1));
            writer.compact();
            commit(writer, batch -> add(add(batch, 0, "north", 5), 0, "north", 7));
            assertThat(byShop()).isEqualTo("{[north]=7}");
            commit(writer, batch -> add(batch, 0, "north", 5));
        }
        assertThat(byShop()).isEqualTo("{[north]=12}");
    }

    @Test
    void aGroupThatHasLostMoreThanItHadIsRefused() {
        try (StoreWriter writer = open(SUBTRACTING)) {
            commit(writer, batch -> {
                add(batch, 0, "north", 10).changes().subtract(1);
                add(batch, 0, "north", 12);
            });
        }
        assertThatThrownBy(() -> Sales.sums(snapshot(), Filter.ALL, "shop"))
                .hasMessageContaining("for [shop] = [north] that it never added");
    }

    @ParameterizedTest
    @ValueSource(strings = {KEYED, SUBTRACTING})
    void aStoreUnderEndlessUpdatesStaysSmall(String settings) {
        try (StoreWriter writer = open(settings)) {
            for (int round = 0; round < 200; round++) {
                int day = round;
                commit(writer, batch -> {
                    for (int key = 0; key < 100; key++) {
                        if (settings.equals(KEYED)) {
                            add(batch, day, "shop" + key, key).changes().replace(key(key), 1, 0, day);
                        } else {
                            if (day > 0) {
                                add(batch, day - 1, "shop" + key, key).changes().subtract(1);
                            }
                            add(batch, day, "shop" + key, key);
                        }
                    }
                });
            }
        }
        Snapshot snapshot = snapshot();
        assertThat(snapshot.events()).isEqualTo(100);
        assertThat(snapshot.template().nodes().stream()
                        .mapToLong(snapshot::entries)
                        .max()
                        .orElseThrow())
                .isLessThan(1000);
    }

    @Test
    void anUpdateOfAnExpiredEventCountsOnlyItsNewVersion() {
        Clock day100 = Clock.fixed(Instant.ofEpochSecond(100 * 86_400), ZoneOffset.UTC);
        try (StoreWriter writer = open(KEYED + "\nretention: 10d")) {
            commit(writer, batch -> {
                add(batch, 50, "expired", 1).changes().replace(key(1), 1, 0, 0);
                add(batch, 95, "kept", 2).changes().replace(key(2), 1, 0, 1);
                add(batch, 95, "kept", 4).changes().replace(key(3), 1, 0, 2);
            });
            writer.keepRetained(day100);
            commit(writer, batch -> {
                add(batch, 99, "revived", 8).changes().replace(key(1), 1, 0, 3);
                add(batch, 50, "backdated", 16).changes().replace(key(2), 1, 0, 4);
            });
            assertThat(byShop()).isEqualTo("{[kept]=4, [revived]=8}");
            assertThat(snapshot().events()).isEqualTo(2);
            writer.compact();
        }
        assertThat(byShop()).isEqualTo("{[kept]=4, [revived]=8}");
    }

    @Test
    void keysAreFoundInEveryStripeAndWhileARebuildCatchesUp() {
        int keys = 1_100_000;
        try (StoreWriter writer = open(KEYED)) {
            commit(writer, batch -> LongStream.range(0, keys).forEach(n -> put(batch, n, "old", 1, n)));
        }
        boolean[] changed = {false};
        Derive.Listener changeOnce = (read, all) -> {
            if (!changed[0]) {
                changed[0] = true;
                try (StoreWriter writer = open(KEYED)) {
                    for (int round = 0; round < 7; round++) {
                        commit(
                                writer,
                                batch -> LongStream.range(0, 1000)
                                        .forEach(n -> put(batch, n * 1100, "new", 1, keys + n)));
                    }
                    commit(writer, batch -> batch.changes().replace(key(1), 0, 0, 2L * keys));
                }
            }
        };
        Derive.run(disk, cube(KEYED), null, true, changeOnce, Runnable::run);

        try (StoreWriter writer = open(KEYED)) {
            commit(writer, batch -> put(batch, 1100, "newest", 1, 3L * keys));
        }
        assertThat(byShop()).isEqualTo("{[new]=999, [newest]=1, [old]=" + (keys - 1001) + "}");
    }

    @Test
    void whatCannotBeExactIsRefusedInTheCubeFile() {
        assertThatThrownBy(() -> cube("source: {key: [id]}")).hasMessageContaining("keep_events");
        assertThatThrownBy(() -> Sales.cube(SUBTRACTING)).hasMessageContaining("min or max of 'amount'");
        assertThatThrownBy(() -> cube(SUBTRACTING + "\nforest: {trees: [shop]}"))
                .hasMessageContaining("finest level");
    }
}
