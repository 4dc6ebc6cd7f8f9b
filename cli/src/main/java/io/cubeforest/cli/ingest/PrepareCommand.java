package io.cubeforest.cli.ingest;

import io.cubeforest.cli.options.KafkaOptions;
import io.cubeforest.cli.options.SchemaOptions;
import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.terminal.ShutdownHook;
import io.cubeforest.ingest.prepare.Prepare;
import io.cubeforest.ingest.prepare.PrepareConfig;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "prepare",
        description = "Cleans a raw topic for ingest: drops repeated events and joins dimension tables.",
        footer = {
            "%nExample:",
            "  cubeforest prepare --config prepare.yaml --topic raw-sales \\",
            "      --bootstrap-server 127.0.0.1:9092 --registry http://127.0.0.1:8081",
            "%nwith this prepare.yaml:",
            "  cube: sales.yaml",
            "  output: sales",
            "  deduplicate: {id: id, window: 24h}",
            "  tables:",
            "    - {topic: stores, on: store, fields: [country, city]}"
        })
public final class PrepareCommand extends Subcommand implements Runnable {

    @Option(
            names = "--config",
            required = true,
            paramLabel = "FILE",
            description = "What to drop and join, and where to write.")
    private Path configFile = Path.of("");

    @Mixin
    private KafkaOptions kafka = new KafkaOptions();

    @Mixin
    private SchemaOptions schemas = new SchemaOptions();

    @Option(
            names = "--group",
            paramLabel = "GROUP",
            description = "Processes of one group share the work. Default: cubeforest-prepare-TOPIC-OUTPUT.")
    private @Nullable String group;

    @Option(
            names = "--state-dir",
            paramLabel = "DIR",
            description = "Keeps the ids seen between runs, for a quicker start. Default: a temporary directory.")
    private @Nullable Path stateDirectory;

    @Option(
            names = "--accept-gaps",
            description = "Go on although the raw topic has lost records or was made again. The group notes each gap.")
    private boolean acceptGaps;

    @Override
    public void run() {
        PrepareConfig config = PrepareConfig.read(configFile, kafka.topic());
        String name = group != null ? group : "cubeforest-prepare-" + config.input() + "-" + config.output();
        Prepare prepare = new Prepare(config, kafka.clients(), schemas.sources(), name);
        try (ShutdownHook termination = ShutdownHook.onSignal(prepare::stop)) {
            prepare.run(
                    stateDirectory,
                    acceptGaps,
                    () -> out().println("ready: preparing '" + config.input() + "' into '" + config.output() + "'"));
        }
    }
}
