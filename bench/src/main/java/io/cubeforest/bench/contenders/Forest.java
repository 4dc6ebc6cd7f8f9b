package io.cubeforest.bench.contenders;

import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Point;
import io.cubeforest.bench.workload.Total;
import io.cubeforest.cube.Cube;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.rollup.Budget;
import io.cubeforest.rollup.Filter;
import io.cubeforest.store.Batch;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreWriter;
import io.cubeforest.store.Tuning;
import io.cubeforest.tuning.Proposal;
import io.cubeforest.tuning.TuningBudget;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Our store, used through its public API alone. */
public final class Forest implements AutoCloseable {
    /** The events between two syncs, for every contender. */
    public static final int BATCH_SIZE = 100_000;

    private final StoreReader reader;
    private final Snapshot snapshot;
    private final Expression sum;

    /** Opens a store, to ask for its count and the sum of its last measure. */
    public Forest(Path store) {
        this(store, false);
    }

    /** Likewise, and perhaps records what is asked, as a server does. */
    public Forest(Path store, boolean recording) {
        this.reader = StoreReader.open(store);
        if (recording) {
            reader.recordWorkload();
        }
        this.snapshot = reader.snapshot();
        this.sum = Expression.sum(snapshot.cube()
                .measures()
                .get(snapshot.cube().measures().size() - 1)
                .name());
    }

    /** Commits each batch to a new store, waits for the merges that fall due, and returns the events a second. */
    public static double ingest(Path store, List<Batch> batches) {
        return ingest(store, batches.get(0).cube(), batches);
    }

    /** Likewise, into a store whose cube has another forest, or keeps its events. */
    public static double ingest(Path store, Cube cube, List<Batch> batches) {
        try (StoreWriter writer = StoreWriter.open(store, cube)) {
            long start = System.nanoTime();
            for (Batch batch : batches) {
                writer.append(batch);
                writer.commit(writer.progress().plusAccepted(batch.size()));
            }
            writer.awaitMerges();
            return (double) writer.progress().accepted() / Timing.secondsSince(start);
        }
    }

    /** Compacts a store, and returns its bytes for each event. */
    public static double compact(Path store) {
        try (StoreWriter writer = StoreWriter.open(store)) {
            writer.compact();
        }
        try (Forest forest = new Forest(store)) {
            return forest.bytesPerEvent();
        }
    }

    /** Tunes a store to what has been recorded, and returns the proposal that it followed. */
    public static Proposal tune(Path store) {
        Proposal proposal;
        try (Forest forest = new Forest(store)) {
            proposal = Tuning.propose(forest.snapshot, forest.reader.workload(), TuningBudget.DEFAULT, () -> {});
        }
        Tuning.apply(store, proposal, false, (read, all) -> {});
        return proposal;
    }

    public long bytes() {
        return snapshot.bytes();
    }

    public Total point(Point point) {
        return point(point.levels(), point.values());
    }

    /** Builds the query as well as running it. */
    public Total point(List<String> levels, List<Object> values) {
        Filter[] filters = new Filter[levels.size()];
        Arrays.setAll(filters, i -> Filter.equal(levels.get(i), values.get(i)));
        return total(rows(Query.builder()
                .select(Expression.count())
                .select(sum)
                .where(Filter.and(filters))
                .build()));
    }

    public List<List<Object>> rows(Query query) {
        return query.run(snapshot).rows();
    }

    public String explain(Query query) {
        return query.explain(snapshot, Budget.DEFAULT).rows().toString();
    }

    public long members(String level) {
        return snapshot.members(snapshot.cube().level(level));
    }

    public int segments() {
        return snapshot.segments();
    }

    public double bytesPerEvent() {
        return (double) snapshot.bytes() / (double) snapshot.events();
    }

    /** Reads a result of one count and one sum. */
    static Total total(List<List<Object>> rows) {
        if (rows.isEmpty()) {
            return Total.NONE;
        }
        List<Object> row = rows.get(0);
        return new Total(
                ((Number) row.get(0)).longValue(),
                row.get(1) instanceof BigDecimal sum ? sum.unscaledValue().longValueExact() : 0);
    }

    @Override
    public void close() {
        snapshot.close();
        reader.close();
    }
}
