package io.cubeforest.bench.ssb;

import static java.util.Objects.requireNonNull;

import io.cubeforest.bench.contenders.Duck;
import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Timing;
import java.io.IOException;
import java.sql.SQLException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Times the thirteen queries on DuckDB once, and on stores against that. */
public final class StarRace {
    private static final int DRAWINGS = 30;

    private final Timing timing;
    private final Report report;
    private final Map<StarQueries, Timing.Latency<List<List<Object>>>> peer = new EnumMap<>(StarQueries.class);

    /** Fills DuckDB and times it. Thirteen queries share a path, so each gets a tenth of the usual warm-up. */
    public StarRace(double scale, Timing usual, Report report) throws IOException, SQLException {
        this.timing = new Timing(usual.warmUp().dividedBy(10), usual.limit(), usual.rounds());
        this.report = report;
        try (Duck duck = new Duck()) {
            FlatTable.fill(duck, scale);
            for (StarQueries kind : StarQueries.values()) {
                peer.put(kind, time("duckdb", kind, query -> duck.rows(query.sql(), List.of())));
            }
        }
    }

    /** Checks a store's answers, and reports the geometric mean of its speed against DuckDB's. */
    public void run(String contender, Forest forest) {
        for (StarQueries kind : StarQueries.values()) {
            timing.latency(kind.draw(DRAWINGS, 3), kind.draw(1, 3), query -> forest.rows(query.query()));
        }
        double logSum = 0;
        for (StarQueries kind : StarQueries.values()) {
            Timing.Latency<List<List<Object>>> ours = time(contender, kind, query -> forest.rows(query.query()));
            Timing.Latency<List<List<Object>>> theirs = requireNonNull(peer.get(kind));
            List<StarQuery> queries = kind.draw(DRAWINGS, 1);
            for (int i = 0; i < DRAWINGS; i++) {
                // As text, since the two give whole numbers different types.
                Mismatch.check(
                        "the store",
                        queries.get(i),
                        theirs.answers().get(i).toString(),
                        ours.answers().get(i).toString());
            }
            logSum += Math.log(theirs.micros() / ours.micros());
        }
        report.put(
                contender + "_vs_duckdb",
                Math.exp(logSum / peer.size()),
                "the geometric mean of " + peer.size() + " queries");
    }

    private Timing.Latency<List<List<Object>>> time(
            String contender, StarQueries kind, Function<StarQuery, List<List<Object>>> ask) {
        Timing.Latency<List<List<Object>>> latency =
                timing.latency(kind.draw(DRAWINGS, 2), kind.draw(DRAWINGS, 1), ask);
        report.put(contender + "_" + kind.key() + "_us", latency.micros(), DRAWINGS + " drawings");
        return latency;
    }
}
