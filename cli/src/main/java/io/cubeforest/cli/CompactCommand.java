package io.cubeforest.cli;

import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import java.util.Locale;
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
@SuppressWarnings("NullAway.Init") // Picocli fills the fields.
final class CompactCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Option(names = "--store", required = true, paramLabel = "DIR", description = "The store's directory.")
    private Path directory;

    @Override
    public void run() {
        NodeCopies.forEachStore(directory, spec.commandLine().getOut(), this::compact);
    }

    private void compact(Path store) {
        try (StoreWriter writer = StoreWriter.open(store)) {
            String before = size(store);
            writer.compact();
            spec.commandLine().getOut().println("Compacted " + before + " into " + size(store) + ".");
        }
    }

    private static String size(Path store) {
        try (StoreReader reader = StoreReader.open(store);
                Snapshot snapshot = reader.snapshot()) {
            return String.format(
                    Locale.ROOT,
                    "%d segment%s of %,d bytes",
                    snapshot.segments(),
                    snapshot.segments() == 1 ? "" : "s",
                    snapshot.bytes());
        }
    }
}
