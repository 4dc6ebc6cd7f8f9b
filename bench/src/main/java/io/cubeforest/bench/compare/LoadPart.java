package io.cubeforest.bench.compare;

import io.cubeforest.bench.contenders.Duck;
import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Jvm;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.SalesCsv;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.bench.workload.Truth;
import io.cubeforest.cube.CubeFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The commands that take a CSV file to an answer, each timed as a whole process, beside DuckDB's import. */
final class LoadPart {
    private static final int DUCKDB_POINTS = 20;

    private final Arena arena;
    private final Truth truth;
    private final Path directory;
    private final Path csv;
    private final Path store;

    private LoadPart(Arena arena, Path directory) {
        this.arena = arena;
        this.truth = arena.truth(arena.sales);
        this.directory = directory;
        this.csv = directory.resolve("sales.csv");
        this.store = directory.resolve("store");
    }

    static void run(Arena arena) throws Exception {
        try (Scratch scratch = new Scratch()) {
            new LoadPart(arena, scratch.directory()).run();
        }
    }

    private void run() throws Exception {
        Report report = arena.report;
        Jvm.runCubeforest("--archive-classes"); // The first command would otherwise do so in the background.
        SalesCsv.write(arena.sales, csv);
        String basis = arena.basis(arena.sales);
        report.put("duckdb_import_s", arena.timing.medianOfRounds(this::duckdbSeconds), basis);

        Path cube = Files.writeString(directory.resolve("cube.yaml"), CubeFile.format(Tpch.CUBE));
        report.put("load_s", arena.timing.medianOfRounds(() -> loadSeconds(cube)), basis);
        report.ratio("load_vs_duckdb", "duckdb_import_s", "load_s");
        report.put("query_command_s", arena.timing.medianOfRounds(this::querySeconds), "one point, with --store");

        Path proposed = directory.resolve("proposed.yaml");
        long start = System.nanoTime();
        Jvm.runCubeforest("init", "--output", proposed, csv);
        report.put("init_s", Timing.secondsSince(start), basis);
        report.put("load_proposed_s", arena.timing.medianOfRounds(() -> loadSeconds(proposed)), "under init's cube");
        report.ratio("load_proposed_vs_duckdb", "duckdb_import_s", "load_proposed_s");
    }

    private double duckdbSeconds() throws Exception {
        try (Duck duck = new Duck()) {
            double seconds = duck.importCsv(csv);
            truth.check(
                    "DuckDB's import",
                    truth.points().stream()
                            .limit(DUCKDB_POINTS)
                            .map(duck::point)
                            .toList());
            return seconds;
        }
    }

    private double loadSeconds(Path cube) throws IOException, InterruptedException {
        Scratch.delete(store);
        long start = System.nanoTime();
        Jvm.runCubeforest("load", "--cube", cube, "--store", store, csv);
        double seconds = Timing.secondsSince(start);
        try (Forest forest = new Forest(store)) {
            truth.check("the loaded store", forest::point);
        }
        return seconds;
    }

    private double querySeconds() throws IOException, InterruptedException {
        Sale.Member customer = arena.sales.get(0).customer();
        String sql = "SELECT count(*) FROM sales WHERE customer = '%s'".formatted(customer.name());
        long start = System.nanoTime();
        List<String> lines = Jvm.runCubeforest("query", "--store", store, "--format", "csv", sql);
        double seconds = Timing.secondsSince(start);
        long count = arena.sales.stream()
                .filter(sale -> sale.customer().equals(customer))
                .count();
        Mismatch.check(
                "cubeforest query", sql, Long.toString(count), lines.get(1).strip());
        return seconds;
    }
}
