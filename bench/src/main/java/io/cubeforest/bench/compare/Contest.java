package io.cubeforest.bench.compare;

import static java.util.Objects.requireNonNull;

import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Chart;
import io.cubeforest.bench.harness.Machine;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Target;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.large.NewMembers;
import io.cubeforest.bench.peers.PeerProcess;
import io.cubeforest.bench.postgres.Dashboard;
import io.cubeforest.bench.workload.OnlineRetail;
import io.cubeforest.error.CubeforestException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code bench/run} itself, and the run that they describe. */
public final class Contest {
    private static final List<Target> RATIOS = List.of(
            Target.atLeast("ingest_vs_rocksdb", 15),
            Target.atLeast("pipeline_vs_streams", 50),
            Target.atLeast("pipeline_vs_bare_consumer", 0.6),
            Target.atLeast("point_vs_duckdb", 1_500),
            Target.atLeast("rollup_vs_duckdb", 100),
            Target.atLeast("top10_vs_duckdb", 20),
            Target.atLeast("point_vs_pinot", 25),
            Target.atLeast("rollup_vs_pinot", 4),
            Target.atLeast("ingest_vs_clickhouse_views", 45),
            Target.atLeast("load_vs_duckdb", 0.35),
            Target.atLeast("rpc_vs_echo", 0.75),
            Target.atLeast("dashboard_vs_postgres", 200),
            Target.atLeast("pg_point_vs_select_one", 0.4));
    private static final List<Target> LIMITS = List.of(
            Target.atMost("cold_query_max_ms", 1_000),
            Target.atMost("visible_p99_ms", 75),
            Target.atMost("query_p99_vs_echo", 2),
            Target.atMost("routed_vs_single", 4),
            Target.atMost("bytes_per_event", 50),
            Target.atMost("bytes_per_event_with_events", 30),
            Target.atMost("point_with_events_vs_full", 2),
            Target.atLeast("ingest_with_events_vs_full", 1),
            Target.atLeast("new_members_vs_known", 0.35),
            Target.atLeast("scan_vs_duckdb", 0.5),
            Target.atLeast("orders_vs_flat", 0.7),
            Target.atLeast("protobuf_vs_avro", 0.7),
            Target.atLeast("upsert_vs_append", 0.4),
            Target.atMost("upsert_point_vs_append", 2),
            Target.atLeast("tuned_vs_duckdb", 20),
            Target.atMost("tuned_size_vs_events", 2),
            Target.atMost("tuned_size_error", 0.15),
            Target.atMost("point_recorded_vs_plain", 1.02),
            Target.atMost("open_reader_s", 1),
            Target.atMost("open_writer_s", 1));

    private static final String RETAIL_NEEDED = "--retail must name Online Retail's CSV file, or a directory of them";

    @Option(names = "--scale", description = "The TPC-H scale, from 0.001 to 2. Default: 1.")
    private double scale = 1;

    @Option(
            names = "--only",
            split = ",",
            paramLabel = "PART",
            description = "Run only these, and what they need: ${COMPLETION-CANDIDATES}.")
    private List<Part> only = new ArrayList<>();

    @Option(
            names = "--rounds",
            paramLabel = "N",
            description = "Runs of each short measurement, of which the median counts. Default: 3.")
    private int rounds = 3;

    @Option(
            names = "--retail",
            paramLabel = "PATH",
            description = "UCI's Online Retail: a CSV file, or a directory of them.")
    private @Nullable Path retail;

    @Option(names = "--chart", paramLabel = "FILE", description = "Draw the ratios against their targets, as SVG.")
    private @Nullable Path chart;

    @Option(names = "--json", description = "End with all figures as one line of JSON.")
    private boolean json;

    public void run(PrintWriter out, PrintWriter progress) throws Exception {
        validate();
        List<Part> parts = availableParts(progress);
        long start = System.nanoTime();
        String machine = Machine.describe();
        Report report = new Report(progress);
        try (Arena arena = new Arena(scale, Timing.forScale(scale, rounds), report)) {
            for (Part part : parts) {
                progress.printf("%s, after %.0f s%n", part, Timing.secondsSince(start))
                        .flush();
                System.gc(); // No part pays for the garbage of the one before.
                run(part, arena);
            }
            out.println(String.join(
                    "; ",
                    Stream.concat(Stream.of(machine), arena.versions.stream()).toList()));
            out.printf(
                    Locale.ROOT,
                    "TPC-H scale %s, in %.0f s. All answers agree.%n%n",
                    scale,
                    Timing.secondsSince(start));
        }
        report.print(Stream.concat(RATIOS.stream(), LIMITS.stream()).toList(), out);
        if (json) {
            out.println(report.json());
        }
        out.flush();
        if (chart != null) {
            Files.writeString(chart, Chart.svg(report, RATIOS));
        }
    }

    /** Installs the peers that are needed. A part without its peer is left out, unless it was asked for by name. */
    private List<Part> availableParts(PrintWriter progress) throws IOException, InterruptedException {
        List<Part> parts = new ArrayList<>();
        for (Part part : Part.withNeeds(only.isEmpty() ? Part.usual() : only)) {
            String lack = lack(part);
            if (lack == null) {
                parts.add(part);
            } else if (only.contains(part)) {
                throw CubeforestException.invalid(lack);
            } else {
                progress.printf("%s is left out: %s%n", part, lack).flush();
            }
        }
        return parts;
    }

    private @Nullable String lack(Part part) throws IOException, InterruptedException {
        return switch (part) {
            case RETAIL -> retail != null ? null : RETAIL_NEEDED;
            case POSTGRES -> Dashboard.hasPeer() ? null : "PostgreSQL must be installed: apt-get install postgresql";
            case PINOT, CLICKHOUSE ->
                PeerProcess.install(part.toString())
                        ? null
                        : "'bench/peers/peer install " + part + "' must succeed, and failed as shown above";
            default -> null;
        };
    }

    /** Refuses now what would otherwise fail minutes into the run. */
    private void validate() {
        if (!(scale >= 0.001 && scale <= 2)) {
            throw CubeforestException.invalid(
                    "--scale must be from 0.001 to 2, as the events are held in memory; for more, see 'bench/run large'");
        }
        if (rounds < 1) {
            throw CubeforestException.invalid("--rounds must be at least 1");
        }
        if (retail != null && !Files.exists(retail)) {
            throw CubeforestException.invalid(RETAIL_NEEDED);
        }
        if (chart != null
                && (Files.isDirectory(chart)
                        || !Files.isDirectory(chart.toAbsolutePath().resolveSibling("")))) {
            throw CubeforestException.invalid("--chart must name a file in a directory that exists, not " + chart);
        }
    }

    private void run(Part part, Arena arena) throws Exception {
        switch (part) {
            case STORE -> StoreParts.store(arena);
            case ROCKSDB -> StoreParts.rocksdb(arena);
            case DUCKDB -> StoreParts.duckdb(arena);
            case PINOT -> PeerParts.pinot(arena);
            case CLICKHOUSE -> PeerParts.clickhouse(arena);
            case SUMMARIES -> StoreParts.summaries(arena);
            case BTREE -> StoreParts.btree(arena);
            case RPC -> ServiceParts.rpc(arena);
            case POSTGRES -> ServiceParts.postgres(arena);
            case SIZE -> StoreParts.size(arena);
            case EVENTS -> EventParts.events(arena);
            case SCAN -> StarPart.run(arena, only.isEmpty() || only.contains(Part.TUNED));
            case TUNED -> StarPart.recording(arena);
            case UPSERT -> new UpsertPart(arena).run();
            case LEAVES -> EventParts.leaves(arena);
            case LOAD -> LoadPart.run(arena);
            case MEMBERS -> NewMembers.measure(scale, arena.report);
            case RETAIL ->
                RetailPart.run(
                        OnlineRetail.batches(requireNonNull(retail), Forest.BATCH_SIZE), arena.timing, arena.report);
            case PIPELINE -> ServiceParts.pipeline(arena);
            case FEEDS -> FeedPart.run(arena);
            case ROUTED -> ServiceParts.routed(arena);
            case FRESH -> ServiceParts.fresh(arena);
            case STREAMS -> ServiceParts.streams(arena);
        }
    }
}
