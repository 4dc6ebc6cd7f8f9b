package io.cubeforest.bench.compare;

import static java.util.Objects.requireNonNull;

import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Changes;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.rollup.Filter;
import io.cubeforest.store.Batch;
import io.cubeforest.store.StoreWriter;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A store with a key under updates and deletes, against one without a key that only appends the same sales. */
final class UpsertPart {
    private static final String KEYED = "keep_events: true\nsource: {key: [id]}";
    private static final int MAXIMA_DELETED = 50;
    private static final Expression MAX = new Expression.Aggregate(Expression.Function.MAX, "price");

    private final Arena arena;
    private final Changes changes;
    private final List<Sale> left;

    UpsertPart(Arena arena) {
        this.arena = arena;
        this.changes = new Changes(arena.sales);
        this.left = changes.keysLeft().mapToObj(changes::sale).toList();
    }

    void run() throws Exception {
        Cube plain = Tpch.cubeWith(KEYED);
        Cube withExtremes = CubeFile.parse(
                CubeFile.format(plain).replace("scale: 2", "scale: 2, aggregates: [sum, min, max]"), "the TPC-H cube");
        try (Scratch scratch = new Scratch()) {
            Path store = scratch.directory().resolve("store");
            ingest("upsert", plain, store);
            try (Forest forest = new Forest(store)) {
                arena.points("upsert", left, forest::point);
                arena.report.put("upsert_bytes_per_event", forest.bytesPerEvent(), "as ingest left it");
            }
            ingest("upsert_with_extremes", withExtremes, store);
            askMaxima(store);
            deleteMaxima(store);
        }
        arena.report.ratio("upsert_vs_append", "upsert_records_per_s", "with_events_events_per_s");
        arena.report.ratio("upsert_point_vs_append", "upsert_point_us", "with_events_point_us");
    }

    private void ingest(String name, Cube cube, Path store) throws Exception {
        List<Batch> batches = changes.batches(cube, Forest.BATCH_SIZE);
        double recordsPerEvent = (double) arena.sales.size()
                / batches.stream().mapToInt(Batch::size).sum();
        arena.report.put(
                name + "_records_per_s",
                arena.timing.medianOfRounds(() -> {
                    Scratch.delete(store);
                    return recordsPerEvent * Forest.ingest(store, batches);
                }),
                "a tenth update and a tenth delete");
    }

    /** A nation's maximum is in doubt, and needs a scan, about as often as a sale has been removed. */
    private void askMaxima(Path store) {
        Map<String, Long> maxima = new TreeMap<>();
        left.forEach(sale -> maxima.merge(sale.nation().name(), sale.priceCents(), Math::max));
        List<String> nations = Collections.nCopies(8, maxima.keySet()).stream()
                .flatMap(Set::stream)
                .toList();
        try (Forest forest = new Forest(store)) {
            Timing.Latency<Object> latency =
                    arena.timing.latency(nations, nations, nation -> max(forest, Filter.equal("nation", nation)));
            for (int i = 0; i < latency.answers().size(); i++) {
                check(
                        nations.get(i),
                        requireNonNull(maxima.get(nations.get(i))),
                        latency.answers().get(i));
            }
            arena.report.put("upsert_max_us", latency.micros(), "one nation's");
            arena.report.put("upsert_max_p99_us", latency.p99Micros(), "one nation's");
        }
    }

    private void deleteMaxima(Path store) {
        List<Integer> dearest = changes.keysLeft()
                .boxed()
                .sorted(Comparator.comparingLong(key -> -changes.sale(key).priceCents()))
                .limit(MAXIMA_DELETED + 1)
                .toList();
        double[] micros = new double[MAXIMA_DELETED];
        try (StoreWriter writer = StoreWriter.open(store)) {
            for (int i = 0; i < micros.length; i++) {
                Batch batch = new Batch(writer.cube(), 1);
                batch.changes().replace(Changes.key(dearest.get(i)), 0, 0, arena.sales.size() + (long) i);
                writer.append(batch);
                writer.commit(writer.progress());
                writer.awaitMerges();
                try (Forest forest = new Forest(store)) {
                    long start = System.nanoTime();
                    Object answer = max(forest, Filter.ALL);
                    micros[i] = 1e6 * Timing.secondsSince(start);
                    check("all sales", changes.sale(dearest.get(i + 1)).priceCents(), answer);
                }
            }
        }
        arena.report.put(
                "upsert_max_after_its_delete_us", Timing.median(micros), "of all sales, " + micros.length + " times");
    }

    private static Object max(Forest forest, Filter filter) {
        return forest.rows(Query.builder().select(MAX).where(filter).build())
                .get(0)
                .get(0);
    }

    private static void check(String group, long cents, Object answer) {
        Mismatch.check("the store", "the maximum of " + group, BigDecimal.valueOf(cents, 2), answer);
    }
}
