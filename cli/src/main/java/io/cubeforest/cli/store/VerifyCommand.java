package io.cubeforest.cli.store;

import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreStatus;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "verify",
        description = "Checks every byte's checksum, and that every parent is the sum of its children.",
        footer = {"", "Ingest and queries go on meanwhile. Example:", "  cubeforest verify --store sales-store"})
public final class VerifyCommand implements Runnable {
    @Spec
    private CommandSpec spec = CommandSpec.create();

    @Option(names = "--store", required = true, paramLabel = "DIR", description = "The store's directory.")
    private Path directory = Path.of("");

    @Override
    public void run() {
        Stores.forEach(directory, spec.commandLine().getOut(), this::verify);
    }

    private void verify(Path store) {
        PrintWriter out = spec.commandLine().getOut();
        out.println("Verified " + Stores.read(store, VerifyCommand::verified) + ".");
        StoreStatus status = StoreStatus.of(store);
        // A running rebuild deletes the others' files as it goes.
        if (!status.isRebuildRunning()) {
            status.previous().ifPresent(other -> out.println(verified("the previous generation", other)));
            status.rebuild().ifPresent(other -> out.println(verified("the unfinished rebuild", other)));
        }
    }

    private static String verified(String what, StoreStatus.Other other) {
        try (Snapshot snapshot = other.snapshot()) {
            return "Verified " + what + ", " + verified(snapshot) + ".";
        }
    }

    private static String verified(Snapshot snapshot) {
        snapshot.verify();
        return Stores.describe(snapshot);
    }
}
