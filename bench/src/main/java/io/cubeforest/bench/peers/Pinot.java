package io.cubeforest.bench.peers;

import io.cubeforest.bench.harness.Report;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** Apache Pinot's sealed segments with star-trees, under two configurations. */
public final class Pinot {
    public static final String NAME = "pinot";
    public static final String VERSION = "Pinot 1.3.0";

    /** Holds every roll-up, as the forest does. The finest levels come first, so that those they settle split nothing. */
    private static final String ALL_COLUMNS = "customer,supplier,dy,mon,nation,yr";

    /** A tree for each question but the points. Pinot takes the first that fits. */
    private static final String FITTED_TREES = "mon:1000 nation,yr:1000 supplier,dy:1000 yr,customer:200000";

    /** One segment holds whole groups, so it may keep only its own top ten. */
    private static final String TOP_TEN_OPTIONS = "SET numGroupsLimit = 1000000; SET minSegmentGroupTrimSize = 10; ";

    private static final int INGESTED_MAX = 1_000_000;

    private Pinot() {}

    /** Reports how fast it builds a segment on each core, with the one tree's leaves at their default bound. */
    public static void ingest(Path csv, int sales, Report report) throws IOException {
        int events = Math.min(sales, INGESTED_MAX);
        int cores = Runtime.getRuntime().availableProcessors();
        try (PeerProcess pinot = new PeerProcess(NAME)) {
            pinot.run(build(csv, (events + 1) / 2, cores, ALL_COLUMNS + ":10000"));
            report.put(
                    "pinot_events_per_s",
                    events
                            / pinot.run(build(csv, events, cores, ALL_COLUMNS + ":10000"))
                                    .seconds(),
                    String.format(Locale.ROOT, "%s %,d events", events < sales ? "first" : "all", events));
        }
    }

    /**
     * Reports each kind of question as {@code pinot_one_tree}, and each but the points as {@code pinot_fitted}. Waking a
     * worker can take longer than the query, so each is also reported without that, as {@code _inline}.
     */
    public static void query(Path csv, int sales, PeerQuestions questions, Duration warmUp) throws IOException {
        try (PeerProcess oneTree = new PeerProcess(NAME);
                PeerProcess fitted = new PeerProcess(NAME)) {
            // A single segment answers soonest, and takes one core to build.
            oneTree.send(List.of(build(csv, sales, 1, ALL_COLUMNS + ":100")));
            fitted.run(build(csv, sales, 1, FITTED_TREES));
            oneTree.receive();
            List<String> keys = questions.keys();
            ask("pinot_one_tree", oneTree, questions, keys, warmUp);
            ask("pinot_fitted", fitted, questions, keys.subList(1, keys.size()), warmUp);
        }
    }

    private static void ask(
            String contender, PeerProcess pinot, PeerQuestions questions, List<String> keys, Duration warmUp)
            throws IOException {
        for (int i = 0; i < keys.size(); i++) {
            // The first kind also waits for the JVM to compile the parser.
            questions.ask(contender, keys.get(i), pinot, warmUp.multipliedBy(i == 0 ? 2 : 1), Pinot::sql);
        }
        for (String key : keys) {
            questions.ask(
                    contender + "_inline",
                    key,
                    pinot,
                    warmUp.dividedBy(4),
                    query -> "SET inline = true; " + sql(query));
        }
    }

    private static String build(Path csv, int events, int segments, String trees) {
        return "BUILD " + events + " " + segments + " " + trees + " FROM " + csv;
    }

    private static String sql(FlatQuery query) {
        return (query.isTopTen() ? TOP_TEN_OPTIONS : "") + query.sql("sales", "count(*)", "sum(price)");
    }
}
