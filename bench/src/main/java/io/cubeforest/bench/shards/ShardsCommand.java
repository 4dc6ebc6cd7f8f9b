package io.cubeforest.bench.shards;

import io.cubeforest.bench.harness.Machine;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.kafka.Broker;
import io.cubeforest.bench.workload.Tpch;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code bench/run shards}: {@link Routing} on other sizes and shard counts. */
@Command(
        name = "shards",
        description = "Compares the latency of queries routed over 1, 2 and 4 shards with that of a single store.",
        footer = "%nExample:%n  bench/run shards --scale 1",
        showDefaultValues = true)
public final class ShardsCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec = CommandSpec.create();

    @Option(names = "--scale", description = "The TPC-H scale.")
    private double scale = Routing.SCALE;

    @Option(names = "--shards", split = ",", paramLabel = "N", description = "The shard counts, from 1 to 4.")
    private List<Integer> shards = List.of(1, 2, 4);

    @Option(
            names = "--millis",
            description = "About how long each question is timed. Warming up takes about 35 times that.")
    private long millis = 2000;

    @Override
    public Integer call() throws Exception {
        Report report = new Report(spec.commandLine().getErr());
        Duration time = Duration.ofMillis(millis);
        try (Broker broker = new Broker()) {
            Routing.measure(broker, Tpch.sales(scale), shards, new Timing(time, time, 3), report);
        }
        PrintWriter out = spec.commandLine().getOut();
        out.println(Machine.describe());
        report.print(List.of(), out);
        out.flush();
        return 0;
    }
}
