package io.cubeforest.cli.store;

import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.cluster.shard.NodeReplicas;
import io.cubeforest.progress.Erasure;
import io.cubeforest.query.Condition;
import io.cubeforest.service.plan.EventCondition;
import io.cubeforest.store.Erase;
import io.cubeforest.store.StoreStatus;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "erase",
        description = "Shows the events that match a condition, and with --yes removes them for good.",
        footer = {
            "",
            "Ingest and queries go on. Examples:",
            "  cubeforest erase --store sales-store --where \"customer = 'C-1042'\"",
            "  cubeforest erase --store sales-store --where \"day = '2024-03-01'\" --yes"
        })
public final class EraseCommand extends Subcommand implements Runnable {
    @Option(names = "--store", required = true, paramLabel = "DIR", description = "The store's directory.")
    private Path directory = Path.of("");

    @Option(
            names = "--where",
            required = true,
            paramLabel = "CONDITION",
            description = "The events to erase, as in the WHERE of a query.")
    private String where = "";

    @Option(names = "--yes", description = "Erase them. Without it, nothing changes.")
    private boolean confirmed;

    @Override
    public void run() {
        Stores.forEach(directory, out(), this::erase);
        if (!confirmed) {
            out().println("Nothing has changed. To erase for good, run this again with --yes.");
        }
        NodeReplicas.containing(directory).ifPresent(this::describeCluster);
    }

    private void erase(Path store) {
        Condition condition = Stores.read(store, snapshot -> {
            Condition bound = EventCondition.bind(where, snapshot, Erase.RECORDED_MAX);
            ErasePreview.print(snapshot, bound, out());
            return bound;
        });
        StoreStatus beside = StoreStatus.of(store);
        if (beside.previous().isPresent()) {
            out().println("Erasing also deletes the previous generation, so no rollback can follow.");
        }
        if (beside.rebuild().isPresent() && !beside.isRebuildRunning()) {
            out().println("Erasing also deletes the unfinished rebuild.");
        }
        if (!confirmed) {
            return;
        }
        out().flush();
        Erasure erasure =
                RebuildReport.following(err(), "erasure", listener -> Erase.where(store, condition, listener));
        out().println("Erased " + Wording.counted(erasure.events(), "event") + ". The store is now at "
                + Stores.read(store, Stores::describe) + ".");
        out().println(
                        erasure.positions().isEmpty()
                                ? "The files that were loaded, and older backups, are as they were."
                                : "A replay leaves them out. The topic, its dead letters and older backups are as they were.");
    }

    private void describeCluster(NodeDirectory node) {
        out().println("This node has only some of the cluster's events: run the same on every node of its group.");
        if (confirmed) {
            out().println("Other copies of its shards follow when this node's ingest has told them, which it does "
                    + (node.groupStatus()
                                    .filter(NodeDirectory.GroupStatus::running)
                                    .isPresent()
                            ? "within seconds."
                            : "once it runs again."));
            node.otherCopies().forEach(copy -> out().println("Not erased, as it is no complete replica: " + copy));
        }
    }
}
