package io.cubeforest.bench.large;

import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.contenders.OpenTime;
import io.cubeforest.bench.harness.Jvm;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Point;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Total;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.bench.workload.Truth;
import io.cubeforest.cube.Cube;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.rollup.Filter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Builds, queries and compacts one store in a JVM with a small heap, and prints each figure on a line. */
public final class Trial {
    private static final String MARK = "figure";
    private static final int POINTS = 5_000;
    private static final int WARM_UP_EVENTS = 600_000;

    private Trial() {}

    /** What a trial builds and measures. */
    enum Kind {
        FOREST,
        WITH_EVENTS,
        /** The forest's ingest alone, with its answers checked. */
        INGEST
    }

    /** Runs a trial in a new JVM, and reports its figures under the name. */
    static void run(String name, String heap, Kind kind, Path spool, double scale, Report report)
            throws IOException, InterruptedException {
        String basis = String.format(Locale.ROOT, "%,d events, -Xmx%s", new Spool(spool).size(), heap);
        try (Scratch scratch = new Scratch()) {
            for (String line : Jvm.run(
                    List.of("-Xmx" + heap, "-XX:+ExitOnOutOfMemoryError"),
                    Trial.class,
                    spool,
                    scratch.directory(),
                    scale,
                    kind)) {
                String[] words = line.split(" ", -1);
                if (words[0].equals(MARK)) {
                    report.put(name + "_" + words[1], Double.parseDouble(words[2]), basis);
                }
            }
            if (kind != Kind.INGEST) {
                OpenTime.measure(scratch.directory(), name + "_", report);
            }
        }
    }

    public static void main(String[] args) throws IOException {
        Spool spool = new Spool(Path.of(args[0]));
        Path store = Path.of(args[1]);
        Timing timing = Timing.forScale(Double.parseDouble(args[2]), 1);
        Kind kind = Kind.valueOf(args[3]);
        Cube cube = kind == Kind.WITH_EVENTS ? Tpch.cubeWith("keep_events: true") : Tpch.CUBE;
        List<Sale> sample = spool.sample(10 * POINTS);
        Truth truth = new Truth(sample, POINTS);
        spool.read(spool.size(), truth::add);

        try (Scratch scratch = new Scratch()) {
            spool.ingest(Math.min(spool.size(), WARM_UP_EVENTS), scratch.directory(), cube);
        }
        print("events_per_s", spool.ingest(spool.size(), store, cube));
        try (Forest forest = new Forest(store)) {
            if (kind == Kind.INGEST) {
                truth.check("the store", forest::point);
                print("customers", (double) forest.members("customer"));
                return;
            }
            Timing.Latency<Total> latency =
                    timing.latency(Point.draw(sample, 10 * POINTS, 2), truth.points(), forest::point);
            truth.check("the store", latency.answers());
            print("point_us", latency.micros());
            print("segments", forest.segments());
            if (cube.keepsEvents()) {
                print("scan_us", scanMicros(forest, spool, timing));
            }
        }
        print("bytes_per_event", Forest.compact(store));
        try (Forest forest = new Forest(store);
                Stream<Path> files = Files.walk(store)) {
            truth.check("the compacted store", forest::point);
            print("customers", (double) forest.members("customer"));
            print(
                    "segment_gib",
                    (double) files.mapToLong(file -> file.toFile().length())
                                    .max()
                                    .orElseThrow()
                            / (1 << 30));
        }
    }

    /** Times a query that reads every event, since it tests a measure. */
    private static double scanMicros(Forest forest, Spool spool, Timing timing) throws IOException {
        long[] dear = {0};
        spool.read(spool.size(), (day, supplier, nation, customer, cents) -> dear[0] += cents > 5_000_000 ? 1 : 0);
        Query query = Query.builder()
                .select(Expression.count())
                .where(new Condition.Compare(
                        Expression.column("price"), Filter.Operator.GREATER, new Expression.Literal(50_000L)))
                .build();
        Timing.Latency<List<List<Object>>> latency =
                timing.latency(List.of(query), Collections.nCopies(20, query), forest::rows);
        latency.answers().forEach(rows -> Mismatch.check("the store", "a scan", List.of(List.of(dear[0])), rows));
        return latency.micros();
    }

    private static void print(String key, double value) {
        System.out.println(MARK + " " + key + " " + value);
    }
}
