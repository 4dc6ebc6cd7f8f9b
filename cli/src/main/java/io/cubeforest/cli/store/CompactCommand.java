package io.cubeforest.cli.store;

import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "compact",
        description = "Merges a store into one segment, so that a point query is a single descent.",
        footer = {
            "",
            "Queries go on meanwhile, but ingest must be stopped. Example:",
            "  cubeforest compact --store sales"
        })
public final class CompactCommand implements Runnable {
    @Spec
    private CommandSpec spec = CommandSpec.create();

    @Option(names = "--store", required = true, paramLabel = "DIR", description = "The store's directory.")
    private Path directory = Path.of("");

    @Override
    public void run() {
        Stores.forEach(directory, spec.commandLine().getOut(), this::compact);
    }

    private void compact(Path store) {
        try (StoreWriter writer = StoreWriter.open(store)) {
            String before = Stores.read(store, Stores::size);
            writer.compact();
            spec.commandLine()
                    .getOut()
                    .println("Compacted " + before + " into " + Stores.read(store, Stores::size) + ".");
        }
    }
}
