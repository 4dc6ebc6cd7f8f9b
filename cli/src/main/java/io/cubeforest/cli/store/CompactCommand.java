package io.cubeforest.cli.store;

import io.cubeforest.store.StoreWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;

@Command(
        name = "compact",
        description = "Merges a store into one segment, so that a point query is a single descent.",
        footer = {
            "",
            "Queries go on meanwhile, but ingest must be stopped. Example:",
            "  cubeforest compact --store sales"
        })
public final class CompactCommand extends StoreCommand {

    @Override
    void runOn(Path store) {
        try (StoreWriter writer = StoreWriter.open(store)) {
            String before = Stores.read(store, Stores::size);
            writer.compact();
            out().println("Compacted " + before + " into " + Stores.read(store, Stores::size) + ".");
        }
    }
}
