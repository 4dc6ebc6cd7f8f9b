package io.cubeforest.bench.planned;

import io.cubeforest.bench.harness.Table;
import io.cubeforest.bench.workload.OnlineRetail;
import io.cubeforest.bench.workload.Tpch;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.store.Batch;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code bench/run planned}. */
@Command(
        name = "planned",
        description = "Builds the full and the planned forest, and compares their ingest rates and predicted sizes.",
        footer = "%nExample:%n  bench/run planned --retail ~/online-retail",
        showDefaultValues = true)
public final class PlannedCommand implements Callable<Integer> {
    private static final int BATCH_SIZE = 100_000;

    @Spec
    private CommandSpec spec = CommandSpec.create();

    @Option(names = "--scale", description = "The TPC-H scale.")
    private double scale = 1;

    @Option(
            names = "--retail",
            paramLabel = "PATH",
            description = "UCI's Online Retail: a CSV file, or a directory of them.")
    private @Nullable Path retail;

    @Option(names = "--max-search-cost", paramLabel = "M", description = "The bound to plan for.")
    private long maxSearchCost = 400;

    @Option(names = "--rounds", description = "Builds of each forest, of which the fastest counts.")
    private int rounds = 3;

    @Override
    public Integer call() throws IOException {
        if (retail != null) {
            compare("Online Retail", OnlineRetail.batches(retail, BATCH_SIZE));
        }
        compare("TPC-H scale " + scale, Tpch.batches(scale, BATCH_SIZE));
        return 0;
    }

    private void compare(String name, List<Batch> batches) throws IOException {
        long events = batches.stream().mapToLong(Batch::size).sum();
        Comparison comparison = Comparison.run(batches, maxSearchCost, rounds);
        Table table = new Table(
                String.format(Locale.ROOT, "%s: %,d events", name, events),
                "Forest",
                "Nodes",
                "Search cost",
                "Update cost",
                "Events/s",
                "Ingest ratio",
                "Predicted MB",
                "Measured MB",
                "Error");
        for (Comparison.Build build : List.of(comparison.full(), comparison.planned())) {
            table.add(
                    build.equals(comparison.full()) ? "full" : "planned",
                    build.plan().template().nodes().size(),
                    build.plan().searchCost().orElseThrow(),
                    build.plan().updateCost(),
                    Math.round((double) events * 1e9 / (double) build.nanos()),
                    (double) comparison.full().nanos() / (double) build.nanos(),
                    (double) build.plan().bytes().orElseThrow() / 1e6,
                    (double) build.bytes() / 1e6,
                    String.format(Locale.ROOT, "%+.1f%%", 100 * build.sizeError()));
        }
        PrintWriter out = spec.commandLine().getOut();
        table.print(out);
        out.println(CubeFile.format(comparison.planned().plan().forest()));
    }
}
