package io.cubeforest.cli.dev;

import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.terminal.ShutdownHook;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "dev",
        description = "Runs a Kafka broker and a schema registry on 127.0.0.1, for development.",
        footer = {"", "Example:", "  cubeforest dev --data dev-data"})
public final class DevCommand extends Subcommand implements Callable<Integer> {

    @Option(
            names = "--data",
            required = true,
            paramLabel = "DIR",
            description = "Where topics and schemas are kept between runs.")
    private Path data = Path.of("");

    @Option(
            names = "--kafka-port",
            paramLabel = "PORT",
            description = "The broker's port, or 0 for any free one. Default: ${DEFAULT-VALUE}.")
    private int kafkaPort = 9092;

    @Option(
            names = "--registry-port",
            paramLabel = "PORT",
            description = "The registry's port, or 0 for any free one. Default: ${DEFAULT-VALUE}.")
    private int registryPort = 8081;

    @Override
    public Integer call() throws InterruptedException {
        try (ShutdownHook termination = ShutdownHook.onSignal(() -> {});
                DevCluster cluster = new DevCluster(data, kafkaPort, registryPort)) {
            out().printf(
                            "ready: --bootstrap-server %s --registry %s%n",
                            cluster.bootstrapServers(), cluster.registryUrl());
            termination.await();
        }
        return 0;
    }
}
