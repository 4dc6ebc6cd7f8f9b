package io.cubeforest.bench;

import io.cubeforest.bench.paper.PaperCommand;
import io.cubeforest.bench.planned.PlannedCommand;
import io.cubeforest.error.CubeforestException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The executable behind {@code bench/run}. */
@Command(
        name = "bench/run",
        description = "Runs Cubeforest's benchmarks and the paper's experiments.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        subcommands = {PaperCommand.class, PlannedCommand.class})
public final class Bench {
    private Bench() {}

    public static void main(String[] args) {
        System.exit(new CommandLine(new Bench())
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    if (!(failure instanceof CubeforestException)) {
                        throw failure;
                    }
                    command.getErr().println("error: " + failure.getMessage());
                    return 1;
                })
                .execute(args));
    }
}
