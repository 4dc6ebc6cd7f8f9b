package io.cubeforest.store;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.descent.RollupReader;
import io.cubeforest.progress.Erasure;
import io.cubeforest.progress.Position;
import io.cubeforest.query.Column;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.query.RowSink;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.PathChoice;
import io.cubeforest.rollup.ReadCounts;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.rollup.RollupSource;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The combinations of values that a condition matches, in the columns that it names. Those decide the condition, so a
 * query can find them, and rows are then erased by their hashes alone: now, and in any replay.
 */
final class ErasedTuples {
    private final Cube cube;
    private final Condition where;
    private final List<String> names;
    private final List<Erasure.Column> columns;
    private final UUID salt;
    private final TupleHasher hasher;
    private final Set<UUID> hashes = new HashSet<>();
    private long events;

    ErasedTuples(RollupSource store, Condition where, List<Erasure> earlier) {
        this.cube = store.cube();
        this.where = where;
        Query.builder().select(Expression.count()).where(where).build().explain(store, Budget.DEFAULT); // Checks it.
        this.names = ConditionColumns.names(cube, where);
        if (names.isEmpty() && Erase.isPermanent(cube) && !where.equals(Condition.FALSE)) {
            throw CubeforestException.invalid(
                    "the condition names no column, and this cube would leave out all that it matches for ever");
        }
        this.columns = names.stream()
                .map(name -> new Erasure.Column(name, TupleHasher.definition(cube, name)))
                .toList();
        this.salt = earlier.stream().map(Erasure::salt).findFirst().orElseGet(UUID::randomUUID);
        this.hasher = TupleHasher.of(cube, columns, salt).orElseThrow();
        // What is asked for by name may lie only in a dead letter, or in a version that has been replaced.
        ConditionColumns.namedTuples(cube, where, Erase.RECORDED_MAX).forEach(tuple -> hashes.add(hasher.hash(tuple)));
    }

    List<String> columns() {
        return names;
    }

    /** Returns how many events of the last snapshot match. */
    long events() {
        return events;
    }

    /** Adds the combinations that a snapshot has. */
    void collect(Snapshot store) {
        collect(
                Erase.isPermanent(cube) ? new WithEmptyGroups(store) : store,
                store.progress().positions(),
                store.erasures());
    }

    void collect(RollupSource source, List<Position> positions, List<Erasure> erasures) {
        Query.Builder query = Query.builder().where(where).groupingSets(List.of(names));
        names.forEach(name -> query.select(Expression.column(name)));
        events = 0;
        boolean recorded = needsRecord(positions);
        int max = recorded ? Erase.RECORDED_MAX : Erase.UNRECORDED_MAX;
        query.select(Expression.count()).build().run(source, Budget.DEFAULT, new RowSink() {
            @Override
            public void columns(List<Column> unused) {}

            @Override
            public void row(List<@Nullable Object> values) {
                long count = (Long) Objects.requireNonNull(values.get(names.size()));
                events += count;
                if ((count > 0 || !names.isEmpty()) && hashes.add(hasher.hash(tuple(values))) && hashes.size() > max) {
                    throw overLimit(
                            "the condition matches over %,d combinations of %s; name fewer or coarser columns, or erase it in parts",
                            max, names);
                }
            }
        });
        int earlier = erasures.stream().mapToInt(old -> old.hashes().size()).sum();
        if (recorded && earlier + hashes.size() > Erase.RECORDED_IN_STORE_MAX) {
            throw overLimit(
                    "a store remembers at most %,d erased combinations; it has %,d, and this would add %,d",
                    Erase.RECORDED_IN_STORE_MAX, earlier, hashes.size());
        }
    }

    /** Returns the rows of a batch that have one of the combinations. */
    BitSet matches(Batch batch) {
        BitSet matches = new BitSet();
        for (int row = 0; row < batch.size(); row++) {
            matches.set(row, hashes.contains(hasher.hash(batch, row)));
        }
        return matches;
    }

    Erasure record(List<Position> positions) {
        return new Erasure(
                UUID.randomUUID(),
                System.currentTimeMillis(),
                events,
                columns,
                salt,
                needsRecord(positions) ? hashes.stream().sorted().toList() : List.of(),
                positions);
    }

    /** Nothing reads a file again by itself, and a hash that serves nothing is better not kept. */
    private boolean needsRecord(List<Position> positions) {
        return !positions.isEmpty() || Erase.subtracts(cube);
    }

    /** A query gives a timestamp as text, and a batch as microseconds. */
    private List<@Nullable Object> tuple(List<@Nullable Object> row) {
        List<@Nullable Object> tuple = new ArrayList<>(row.subList(0, names.size()));
        for (int i = 0; i < names.size(); i++) {
            if (tuple.get(i) instanceof String text
                    && cube.findAttribute(names.get(i))
                            .filter(attribute -> attribute.type() == Attribute.Type.TIMESTAMP)
                            .isPresent()) {
                Instant time = OffsetDateTime.parse(text).toInstant();
                tuple.set(i, time.getEpochSecond() * 1_000_000 + time.getNano() / 1000);
            }
        }
        return tuple;
    }

    @SuppressWarnings("AnnotateFormatMethod")
    private static CubeforestException overLimit(String format, Object... arguments) {
        return new CubeforestException(CubeforestException.Kind.LIMIT, String.format(Locale.ROOT, format, arguments));
    }

    /** Also shows the groups whose events were all deleted: their entries, and so their values, may still be stored. */
    private record WithEmptyGroups(Snapshot store) implements RollupSource {
        @Override
        public Cube cube() {
            return store.cube();
        }

        @Override
        public ReadCounts rollUp(Rollup rollup, Budget budget, Consumer<Groups> sink) {
            return store.whileMapped(
                    () -> new RollupReader(store.version().forest(), rollup, budget, RollupReader.Source.FOREST)
                            .readSigned(sink));
        }

        @Override
        public List<PathChoice> explain(Rollup rollup, Budget budget) {
            return store.explain(rollup, budget);
        }
    }
}
