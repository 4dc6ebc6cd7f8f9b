package io.cubeforest.bench;

import io.cubeforest.bench.compare.Contest;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.jmh.JmhCommand;
import io.cubeforest.bench.large.LargeCommand;
import io.cubeforest.bench.paper.PaperCommand;
import io.cubeforest.bench.planned.PlannedCommand;
import io.cubeforest.bench.shards.ShardsCommand;
import io.cubeforest.error.CubeforestException;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

/** The executable behind {@code bench/run}. */
@Command(
        name = "bench/run",
        description = "Measures Cubeforest and its peers on the same events, and checks that their answers agree.",
        footer = "%nExample:%n  bench/run --only duckdb,rpc --json",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        subcommands = {
            JmhCommand.class,
            LargeCommand.class,
            PaperCommand.class,
            PlannedCommand.class,
            ShardsCommand.class
        })
public final class Bench implements Callable<Integer> {
    @Spec
    private CommandSpec spec = CommandSpec.create();

    @Mixin
    private Contest contest = new Contest();

    private Bench() {}

    @Override
    public Integer call() throws Exception {
        contest.run(spec.commandLine().getOut(), spec.commandLine().getErr());
        return 0;
    }

    public static void main(String[] args) {
        System.exit(new CommandLine(new Bench())
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    if (!(failure instanceof CubeforestException || failure instanceof Mismatch)) {
                        throw failure;
                    }
                    command.getErr().println("error: " + failure.getMessage());
                    return 1;
                })
                .execute(args));
    }
}
