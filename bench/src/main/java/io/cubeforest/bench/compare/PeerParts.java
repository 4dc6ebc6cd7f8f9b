package io.cubeforest.bench.compare;

import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.peers.ClickHouse;
import io.cubeforest.bench.peers.PeerQuestions;
import io.cubeforest.bench.peers.Pinot;
import io.cubeforest.bench.workload.Question;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** The parts on Pinot and ClickHouse. */
final class PeerParts {
    private static final List<String> ROLLUPS = Stream.of(
                    Question.Kind.BY_MONTH, Question.Kind.BY_NATION_YEAR, Question.Kind.SUPPLIER_RANGE)
            .map(Question.Kind::key)
            .toList();

    private PeerParts() {}

    static void pinot(Arena arena) throws IOException {
        Report report = arena.report;
        arena.versions.add(Pinot.VERSION);
        PeerQuestions questions = questions(arena);
        Pinot.ingest(arena.flatSales(), arena.sales.size(), report);
        report.ratio("ingest_vs_pinot", "store_events_per_s", "pinot_events_per_s");
        // It runs on a JVM, and so gets the store's own warm-up.
        Pinot.query(
                arena.flatSales(),
                arena.sales.size(),
                questions,
                arena.timing.warmUp().multipliedBy(3));
        for (String mode : List.of("", "_inline")) {
            for (String key : questions.keys()) {
                String rest = mode + "_" + key + "_us";
                report.least(
                        "pinot" + rest,
                        Stream.of("pinot_one_tree" + rest, "pinot_fitted" + rest)
                                .filter(report::has)
                                .toList());
            }
            compare("pinot" + mode, questions, report);
        }
    }

    static void clickhouse(Arena arena) throws Exception {
        Report report = arena.report;
        PeerQuestions questions = questions(arena);
        Duration warmUp = arena.timing.warmUp().dividedBy(4);
        try (ClickHouse clickhouse = new ClickHouse(arena.flatSales(), arena.sales.size())) {
            arena.versions.add(clickhouse.version());
            String basis = arena.basis(arena.sales);
            report.put("clickhouse_raw_events_per_s", arena.timing.medianOfRounds(clickhouse::ingestRaw), basis);
            clickhouse.queryRaw(questions, warmUp);
            report.put("clickhouse_views_events_per_s", clickhouse.ingestViews(), basis);
            clickhouse.queryViews(questions, warmUp);
        }
        for (String peer : List.of("clickhouse_raw", "clickhouse_views")) {
            report.ratio("ingest_vs_" + peer, "store_events_per_s", peer + "_events_per_s");
            compare(peer, questions, report);
        }
    }

    private static PeerQuestions questions(Arena arena) {
        try (Forest forest = new Forest(arena.store())) {
            return new PeerQuestions(arena.sales, arena.truth(arena.sales), forest, arena.timing, arena.report);
        }
    }

    private static void compare(String peer, PeerQuestions questions, Report report) {
        for (String key : questions.keys()) {
            report.ratio(key + "_vs_" + peer, peer + "_" + key + "_us", "store_" + key + "_us");
        }
        report.least(
                "rollup_vs_" + peer,
                ROLLUPS.stream().map(key -> key + "_vs_" + peer).toList());
    }
}
