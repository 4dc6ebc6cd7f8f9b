package io.cubeforest.bench.compare;

import io.cubeforest.bench.contenders.Duck;
import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.contenders.OpenTime;
import io.cubeforest.bench.contenders.PaperTree;
import io.cubeforest.bench.contenders.Rocks;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Question;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.store.Batch;
import java.io.IOException;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Function;

/** The parts in which the store and its peers run in this process. */
final class StoreParts {
    private static final int QUESTIONS = 200;
    private static final int SLOW_PREFIX = 500_000;

    private StoreParts() {}

    static void store(Arena arena) throws Exception {
        List<Batch> batches = Tpch.batches(arena.sales, Forest.BATCH_SIZE);
        try (Scratch scratch = new Scratch()) {
            Forest.ingest(scratch.directory(), batches); // A shorter practice would leave the wide merges uncompiled.
        }
        arena.report.put(
                "store_events_per_s",
                arena.timing.medianOfRounds(() -> {
                    Scratch.delete(arena.store());
                    return Forest.ingest(arena.store(), batches);
                }),
                arena.basis(arena.sales));
        try (Forest forest = new Forest(arena.store())) {
            arena.report.put("store_segments", forest.segments(), "as ingest left it");
            arena.report.put("store_bytes_per_event", forest.bytesPerEvent(), "as ingest left it");
            arena.points("store", arena.sales, forest::point);
            for (Question.Kind kind : Question.Kind.values()) {
                ask(arena, "store", kind, question -> forest.rows(question.query()));
            }
        }
    }

    static void rocksdb(Arena arena) throws Exception {
        arena.versions.add("RocksDB " + Rocks.version());
        List<Sale> prefix = arena.prefix(Rocks.SALES_MAX);
        try (Rocks rocks = new Rocks();
                Rocks.Prepared practice = Rocks.Prepared.of(Arena.practice(prefix))) {
            rocks.ingest(practice);
        }
        long start = System.nanoTime();
        try (Rocks.Prepared prepared = Rocks.Prepared.of(prefix)) {
            arena.report.put(
                    "rocksdb_preparing_events_per_s",
                    prefix.size() / Timing.secondsSince(start),
                    "not counted against it");
            double[] rates = new double[arena.timing.rounds()];
            for (int round = 0; round < rates.length; round++) {
                try (Rocks rocks = new Rocks()) {
                    rates[round] = rocks.ingest(prepared);
                    if (round == rates.length - 1) {
                        arena.points("rocksdb", prefix, rocks::point);
                    }
                }
            }
            arena.report.put("rocksdb_events_per_s", Timing.median(rates), arena.basis(prefix));
        }
        arena.report.ratio("ingest_vs_rocksdb", "store_events_per_s", "rocksdb_events_per_s");
    }

    static void duckdb(Arena arena) throws IOException, SQLException {
        Report report = arena.report;
        try (Duck duck = new Duck()) {
            arena.versions.add("DuckDB " + duck.version());
            duck.append(Arena.practice(arena.sales));
        }
        try (Duck duck = new Duck();
                Forest forest = new Forest(arena.store())) {
            report.put("duckdb_events_per_s", duck.append(arena.sales), arena.basis(arena.sales));
            report.put("duckdb_bytes_per_event", (double) duck.bytes() / arena.sales.size(), "raw rows");
            arena.points("duckdb", arena.sales, duck::point);
            for (Question.Kind kind : Question.Kind.values()) {
                List<List<List<Object>>> answers =
                        ask(arena, "duckdb", kind, question -> duck.rows(question.sql(), question.parameters()));
                List<Question> questions = kind.draw(arena.sales, answers.size(), 1);
                for (int i = 0; i < answers.size(); i++) {
                    // As text, since the two give whole numbers different types.
                    Mismatch.check(
                            "the store",
                            questions.get(i),
                            answers.get(i).toString(),
                            forest.rows(questions.get(i).query()).toString());
                }
                report.ratio(kind.key() + "_vs_duckdb", "duckdb_" + kind.key() + "_us", "store_" + kind.key() + "_us");
            }
        }
        report.ratio("point_vs_duckdb", "duckdb_point_us", "store_point_us");
        report.least(
                "rollup_vs_duckdb",
                List.of("by_month_vs_duckdb", "by_nation_year_vs_duckdb", "supplier_range_vs_duckdb"));
        report.ratio("ingest_vs_duckdb_append", "store_events_per_s", "duckdb_events_per_s");
    }

    static void summaries(Arena arena) throws IOException, SQLException {
        List<Sale> prefix = arena.prefix(SLOW_PREFIX);
        try (Duck duck = new Duck()) {
            duck.append(prefix);
            long start = System.nanoTime();
            duck.summarise();
            arena.report.put(
                    "summaries_events_per_s",
                    prefix.size() / Timing.secondsSince(start),
                    "built once, " + arena.basis(prefix));
            arena.report.put("summaries_bytes_per_event", (double) duck.bytes() / prefix.size(), arena.basis(prefix));
            arena.points("summaries", prefix, duck::summarisedPoint);
        }
    }

    static void btree(Arena arena) {
        List<Sale> prefix = arena.prefix(SLOW_PREFIX);
        new PaperTree().ingest(Arena.practice(prefix));
        PaperTree tree = new PaperTree();
        arena.report.put("btree_events_per_s", tree.ingest(prefix), "in memory, " + arena.basis(prefix));
        arena.report.put("btree_bytes_per_event", (double) tree.bytes() / prefix.size(), arena.basis(prefix));
        arena.points("btree", prefix, tree::point);
    }

    static void size(Arena arena) throws IOException, InterruptedException {
        arena.report.put("bytes_per_event", Forest.compact(arena.store()), "compacted");
        try (Forest forest = new Forest(arena.store())) {
            arena.points("compacted", arena.sales, forest::point);
        }
        OpenTime.measure(arena.store(), "", arena.report);
    }

    private static List<List<List<Object>>> ask(
            Arena arena, String contender, Question.Kind kind, Function<Question, List<List<Object>>> ask) {
        Timing.Latency<List<List<Object>>> latency = arena.timing.latency(
                kind.draw(arena.sales, Question.PRACTICE, 2), kind.draw(arena.sales, QUESTIONS, 1), ask);
        arena.report.put(
                contender + "_" + kind.key() + "_us",
                latency.micros(),
                latency.answers().size() + " queries");
        return latency.answers();
    }
}
