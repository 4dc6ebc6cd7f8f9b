package io.cubeforest.bench.paper;

import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Tpch;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code bench/run paper}. */
@Command(
        name = "paper",
        description = "Runs the paper's experiments on its own B-tree and on a store. It counts I/O and times nothing.",
        footer = "%nExample:%n  bench/run paper")
public final class PaperCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec = CommandSpec.create();

    @Option(names = "--scale", description = "The TPC-H scale. Default: ${DEFAULT-VALUE}, as in the paper.")
    private double scale = 0.1;

    @Override
    public Integer call() throws IOException {
        PrintWriter out = spec.commandLine().getOut();
        List<Sale> sales = Tpch.sales(scale);
        out.printf(
                "TPC-H scale %s: %,d sales. A literal that matched no sale is in brackets.%n%n", scale, sales.size());
        new Experiments(sales, spec.commandLine().getErr()).run().forEach(table -> table.print(out));
        return 0;
    }
}
