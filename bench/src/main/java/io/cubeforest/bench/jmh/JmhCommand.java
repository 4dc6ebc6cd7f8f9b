package io.cubeforest.bench.jmh;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Unmatched;

/** {@code bench/run jmh}. */
@Command(
        name = "jmh",
        description = "Times the inner loops with JMH, which gets all the arguments; -help lists its options.",
        footer = "%nExamples:%n  bench/run jmh -l%n  bench/run jmh QueryBenchmark.point -p scale=1 -prof gc",
        modelTransformer = JmhCommand.PassThrough.class)
public final class JmhCommand implements Callable<Integer> {
    @Unmatched
    private List<String> arguments = new ArrayList<>();

    /** Keeps -help from being read as -h and others. */
    static final class PassThrough implements CommandLine.IModelTransformer {
        @Override
        public CommandSpec transform(CommandSpec command) {
            command.parser().posixClusteredShortOptionsAllowed(false);
            return command;
        }
    }

    @Override
    public Integer call() throws IOException {
        org.openjdk.jmh.Main.main(arguments.toArray(String[]::new));
        return 0;
    }
}
