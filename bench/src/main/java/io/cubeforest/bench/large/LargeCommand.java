package io.cubeforest.bench.large;

import io.cubeforest.bench.harness.Machine;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Scratch;
import io.cubeforest.bench.harness.Target;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.error.CubeforestException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code bench/run large}. */
@Command(
        name = "large",
        description =
                "Builds stores of scale 1 and scale 10, with and without their events, and of ten million members, each in a JVM with a heap of 1 GB, and scale 1 in 512 MB. It needs 10 GB of disk.",
        footer = "%nExample:%n  bench/run large --json")
public final class LargeCommand implements Callable<Integer> {
    private static final List<Target> TARGETS = List.of(
            Target.atLeast("large_ingest_vs_base", 0.6),
            Target.atMost("large_point_vs_base", 2),
            Target.atLeast("large_ingest_with_events_vs_base", 0.6),
            Target.atMost("large_scan_vs_base", 12),
            Target.atLeast("large_segment_gib", 2),
            Target.atLeast("members_customers", NewMembers.COUNT),
            Target.atMost("base_open_reader_s", 1),
            Target.atMost("base_open_writer_s", 1),
            Target.atMost("large_open_reader_s", 1),
            Target.atMost("large_open_writer_s", 1),
            Target.atMost("members_open_reader_s", 1),
            Target.atMost("members_open_writer_s", 1));

    @Spec
    private CommandSpec spec = CommandSpec.create();

    @Option(names = "--scale", description = "Shrinks every size by this factor, from 0.001 to 1. Default: 1.")
    private double scale = 1;

    @Option(names = "--json", description = "End with all figures as one line of JSON.")
    private boolean json;

    @Override
    public Integer call() throws IOException, InterruptedException {
        if (!(scale >= 0.001 && scale <= 1)) {
            throw CubeforestException.invalid("--scale must be from 0.001 to 1");
        }
        long start = System.nanoTime();
        String machine = Machine.describe();
        Report report = new Report(spec.commandLine().getErr());
        try (Scratch scratch = new Scratch()) {
            Path file = scratch.directory().resolve("sales");
            Spool spool = new Spool(file);
            spool.writeTpch(scale);
            Trial.run("base", "1g", Trial.Kind.FOREST, file, scale, report);
            Trial.run("small_heap", "512m", Trial.Kind.FOREST, file, scale, report);
            Trial.run("base_with_events", "1g", Trial.Kind.WITH_EVENTS, file, scale, report);
            spool.writeTpch(10 * scale);
            Trial.run("large_with_events", "1g", Trial.Kind.WITH_EVENTS, file, scale, report);
            Trial.run("large", "1g", Trial.Kind.FOREST, file, scale, report);
            spool.writeDistinctCustomers((int) Math.round(NewMembers.COUNT * scale));
            Trial.run("members", "1g", Trial.Kind.FOREST, file, scale, report);
        }
        report.ratio("large_ingest_vs_base", "large_events_per_s", "base_events_per_s");
        report.ratio("large_point_vs_base", "large_point_us", "base_point_us");

        report.ratio(
                "large_ingest_with_events_vs_base", "large_with_events_events_per_s", "base_with_events_events_per_s");
        report.ratio("large_scan_vs_base", "large_with_events_scan_us", "base_with_events_scan_us");
        PrintWriter out = spec.commandLine().getOut();
        out.printf(
                Locale.ROOT,
                "%s%nTPC-H scale %s and ten times that, in %.0f s. All answers are exact.%n%n",
                machine,
                scale,
                Timing.secondsSince(start));
        report.print(TARGETS, out);
        if (json) {
            out.println(report.json());
        }
        out.flush();
        return 0;
    }
}
