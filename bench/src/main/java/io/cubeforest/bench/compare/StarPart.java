package io.cubeforest.bench.compare;

import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.ssb.FlatTable;
import io.cubeforest.bench.ssb.StarQueries;
import io.cubeforest.bench.ssb.StarRace;
import io.cubeforest.bench.workload.Point;
import io.cubeforest.tuning.Proposal;
import java.nio.file.Path;
import java.util.List;

/** The Star Schema Benchmark: by scans alone, then after tuning to them, and then after the questions have changed. */
final class StarPart {
    private static final int OTHER_QUERIES = 200;

    private StarPart() {}

    static void run(Arena arena, boolean tuning) throws Exception {
        StarRace race = new StarRace(arena.scale, arena.timing, arena.report);
        try (Scratch scratch = new Scratch()) {
            Path store = scratch.directory();
            FlatTable.fill(store, FlatTable.CUBE, arena.scale);
            try (Forest forest = new Forest(store, true)) {
                for (StarQueries kind : StarQueries.values()) {
                    String plan = forest.explain(kind.draw(1, 1).get(0).query());
                    if (!plan.contains("(scan")) {
                        throw new IllegalStateException(kind + " is meant to scan, and its plan is " + plan);
                    }
                }
                race.run("scan", forest);
                arena.report.put("scan_bytes_per_event", forest.bytesPerEvent(), "the flat table, as ingest left it");
            }
            if (tuning) {
                tune(arena.report, race, store);
                shift(arena, store);
            }
        }
    }

    private static void tune(Report report, StarRace race, Path store) {
        long start = System.nanoTime();
        Proposal proposal = Forest.tune(store);
        report.put("tuning_s", Timing.secondsSince(start), "the search and the switch");
        try (Forest forest = new Forest(store)) {
            race.run("tuned", forest);
            report.put(
                    "tuned_size_vs_events",
                    (double) forest.bytes() / (double) proposal.eventBytes(),
                    "as the switch left it");
            report.put(
                    "tuned_size_error",
                    Math.abs((double) proposal.proposed().bytes() / (double) forest.bytes() - 1),
                    "predicted against measured");
        }
    }

    private static void shift(Arena arena, Path store) {
        Timing.Latency<List<List<Object>>> before = askOthers(arena, store);
        Forest.tune(store);
        Timing.Latency<List<List<Object>>> after = askOthers(arena, store);
        for (int i = 0; i < Math.min(before.answers().size(), after.answers().size()); i++) {
            Mismatch.check(
                    "the tuned store",
                    "a new query",
                    before.answers().get(i),
                    after.answers().get(i));
        }
        arena.report.put("shifted_us", before.micros(), "a new query, before tuning again");
        arena.report.put("retuned_us", after.micros(), "and after");
        arena.report.ratio("retuned_vs_shifted", "shifted_us", "retuned_us");
    }

    private static Timing.Latency<List<List<Object>>> askOthers(Arena arena, Path store) {
        try (Forest forest = new Forest(store, true)) {
            return arena.timing.latency(
                    StarQueries.drawOthers(OTHER_QUERIES, 2),
                    StarQueries.drawOthers(OTHER_QUERIES, 1),
                    query -> forest.rows(query.query()));
        }
    }

    /** Asks the same points of a reader that records and of one that does not, by turns. */
    static void recording(Arena arena) {
        List<Point> points = arena.truth(arena.sales).points();
        double[] ratios = new double[21];
        try (Forest plain = new Forest(arena.store());
                Forest recording = new Forest(arena.store(), true)) {
            for (int round = -ratios.length; round < ratios.length; round++) {
                double first = seconds(round % 2 == 0 ? plain : recording, points);
                double second = seconds(round % 2 == 0 ? recording : plain, points);
                ratios[Math.max(0, round)] = round % 2 == 0 ? second / first : first / second;
            }
        }
        arena.report.put("point_recorded_vs_plain", Timing.median(ratios), "the median of " + ratios.length + " turns");
    }

    private static double seconds(Forest forest, List<Point> points) {
        long start = System.nanoTime();
        points.forEach(forest::point);
        return Timing.secondsSince(start);
    }
}
