package io.cubeforest.cli.store;

import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreStatus;
import java.nio.file.Path;
import picocli.CommandLine.Command;

@Command(
        name = "verify",
        description = "Checks every byte's checksum, and that every parent is the sum of its children.",
        footer = {"", "Ingest and queries go on meanwhile. Example:", "  cubeforest verify --store sales-store"})
public final class VerifyCommand extends StoreCommand {

    @Override
    void runOn(Path store) {
        out().println("Verified " + Stores.read(store, VerifyCommand::verified) + ".");
        StoreStatus status = StoreStatus.of(store);
        // A running rebuild deletes the others' files as it goes.
        if (!status.isRebuildRunning()) {
            status.previous().ifPresent(other -> out().println(verified("the previous generation", other)));
            status.rebuild().ifPresent(other -> out().println(verified("the unfinished rebuild", other)));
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
