package io.cubeforest.cli;

import io.cubeforest.cli.demo.Demo;
import io.cubeforest.cli.files.FileOptions;
import io.cubeforest.cli.files.InitCommand;
import io.cubeforest.cli.options.KafkaOptions;
import io.cubeforest.cli.options.SchemaOptions;
import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.terminal.ShutdownHook;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "demo",
        description =
                "Runs everything at once, on generated sales or your own file or topic, and leaves nothing behind.",
        footer = {
            "",
            "Examples:",
            "  cubeforest demo",
            "  cubeforest demo sales.csv",
            "  cubeforest demo --bootstrap-server 127.0.0.1:9092 --topic orders"
        })
final class DemoCommand extends Subcommand implements Runnable {

    @Option(names = "--cube", paramLabel = "FILE", description = "The cube for your data. Default: as 'init' proposes.")
    private @Nullable Path cubeFile;

    @Option(
            names = "--duration",
            paramLabel = "TIME",
            description = "How long to go on serving after the first answers. Default: until Ctrl-C.")
    private @Nullable Duration duration;

    @Option(
            names = "--port",
            paramLabel = "PORT",
            description = "The gRPC port, if it is free. Default: ${DEFAULT-VALUE}.")
    private int port = 7070;

    @Option(
            names = "--http-port",
            paramLabel = "PORT",
            description = "The HTTP port, if it is free. Default: ${DEFAULT-VALUE}.")
    private int httpPort = 7080;

    @Option(
            names = "--pg-port",
            paramLabel = "PORT",
            description = "The port for PostgreSQL's clients, if it is free. Default: ${DEFAULT-VALUE}.")
    private int pgPort = 7432;

    @Mixin
    private FileOptions options = new FileOptions();

    @ArgGroup(exclusive = false, heading = "%nTo read your own topic, and write nothing to its cluster:%n")
    private @Nullable KafkaOptions kafka;

    @Mixin
    private SchemaOptions schemas = new SchemaOptions();

    @Parameters(
            arity = "0..*",
            paramLabel = "FILE",
            description = "CSV, JSON, Avro, Parquet or Excel files of sales. Default: generated TPC-H sales.")
    private List<Path> files = List.of();

    @Override
    public void run() {

        try {
            Demo.Commands commands = new Demo.Commands(
                    DemoChild.launcher(),
                    words -> Main.run(out(), err(), words.toArray(String[]::new)),
                    Files.isRegularFile(Path.of("cubeforest")) ? "./cubeforest" : "cubeforest");
            Demo demo = new Demo(commands, data(), out(), err());
            try (ShutdownHook termination = ShutdownHook.onSignal(demo::stop)) {
                demo.run(port, httpPort, pgPort, duration);
            }
        } catch (IOException e) {
            throw new CubeforestException(Kind.IO, "cannot run the demo: " + e, e);
        }
    }

    private Demo.Data data() throws IOException {
        if (kafka != null) {
            return ownTopics(kafka);
        }
        if (files.isEmpty()) {
            if (cubeFile != null) {
                throw CubeforestException.invalid("--cube needs a file of sales or a topic to go with it");
            }
            return Demo.Data.generated();
        }
        List<String> publishArgs = new ArrayList<>(options.words());
        for (Path file : files) {
            if (file.toString().equals("-") || (Files.exists(file) && !Files.isRegularFile(file))) {
                throw CubeforestException.invalid(
                        "the demo reads its input twice, so it needs a regular file, which " + file + " is not");
            }
            publishArgs.add(file.toAbsolutePath().toString());
        }
        String yaml = cubeFile == null
                ? InitCommand.propose(files, options, err()).yaml()
                : CubeFile.format(CubeFile.read(cubeFile));
        return new Demo.Data(yaml, publishArgs, null);
    }

    private Demo.Data ownTopics(KafkaOptions flags) {
        if (!files.isEmpty()) {
            throw CubeforestException.invalid("give files or --topic, not both");
        }
        Demo.Topics topics = new Demo.Topics(flags.clients(), flags.topics(), schemas.sources());
        String yaml = cubeFile == null
                ? InitCommand.propose(topics.clients(), topics.names().get(0), topics.schemas(), err())
                        .yaml()
                : CubeFile.format(CubeFile.read(cubeFile));
        return new Demo.Data(yaml, List.of(), topics);
    }
}
