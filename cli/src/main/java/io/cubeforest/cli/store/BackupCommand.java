package io.cubeforest.cli.store;

import io.cubeforest.cluster.shard.NodeReplicas;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.store.Backup;
import io.cubeforest.store.StoreReader;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "backup",
        description = "Copies one snapshot of a store, while ingest and queries go on.",
        footer = {
            "",
            "The copy is an ordinary store: serve it, or start ingest on it. Example:",
            "  cubeforest backup --store sales-store --to /backups/sales-monday"
        })
public final class BackupCommand extends StoreCommand {

    @Option(names = "--to", required = true, paramLabel = "DIR", description = "A new or empty directory for the copy.")
    private Path to = Path.of("");

    @Override
    void runOn(Path store) {
        Path target = NodeReplicas.backupOf(store, to);
        if (Files.isRegularFile(target) || StoreReader.exists(target)) {
            throw CubeforestException.invalid(
                    target + " is a file or a store already; copy into a new or empty directory");
        }
        String copied = Stores.read(store, snapshot -> {
            Backup.copy(snapshot, target);
            return Stores.describe(snapshot);
        });
        out().println(Escapes.printable("Copied " + copied + ", to " + target + "."));
    }
}
