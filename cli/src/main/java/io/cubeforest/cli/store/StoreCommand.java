package io.cubeforest.cli.store;

import io.cubeforest.cli.options.Subcommand;
import java.nio.file.Path;
import picocli.CommandLine.Option;

/** A command that works on a single store, or on each replica of a node. */
abstract class StoreCommand extends Subcommand implements Runnable {
    @Option(names = "--store", required = true, paramLabel = "DIR", description = "The store's directory.")
    private Path directory = Path.of("");

    @Override
    public final void run() {
        Stores.forEach(directory, out(), this::runOn);
    }

    abstract void runOn(Path store);
}
