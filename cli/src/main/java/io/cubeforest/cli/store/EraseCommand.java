package io.cubeforest.cli.store;

import io.cubeforest.cli.options.ConnectionOptions;
import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.client.Credentials;
import io.cubeforest.cluster.router.ClusterErase;
import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.cluster.shard.NodeReplicas;
import io.cubeforest.progress.Erasure;
import io.cubeforest.query.Condition;
import io.cubeforest.service.plan.EventCondition;
import io.cubeforest.store.Erase;
import io.cubeforest.store.StoreStatus;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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
    private static final String BEYOND_REACH =
            "A replay leaves them out. The topic, its dead letters and older backups are as they were.";

    @Option(
            names = "--store",
            required = true,
            paramLabel = "DIR",
            description = "The store's directory, or that of any node of a cluster.")
    private Path directory = Path.of("");

    @Option(
            names = "--where",
            required = true,
            paramLabel = "CONDITION",
            description = "The events to erase, as in the WHERE of a query.")
    private String where = "";

    @Option(names = "--yes", description = "Erase them. Without it, nothing changes.")
    private boolean confirmed;

    @Mixin
    private ConnectionOptions connection = new ConnectionOptions();

    @Override
    public void run() {
        NodeDirectory node = new NodeDirectory(directory);
        boolean everywhere = ClusterErase.suits(node);
        if (everywhere) {
            eraseEverywhere(node);
        } else {
            Stores.forEach(directory, out(), this::erase);
        }
        if (!confirmed) {
            out().println("Nothing has changed. To erase for good, run this again with --yes.");
        }
        NodeReplicas.containing(directory).ifPresent(found -> describeCluster(found, everywhere));
    }

    private void eraseEverywhere(NodeDirectory node) {
        Credentials credentials = connection.credentials();
        try (ClusterErase cluster =
                new ClusterErase(node, address -> credentials.channelTo(address).build())) {
            Erasure erasure = cluster.plan((events, erasureOf) -> {
                Condition bound = EventCondition.bind(where, events, Erase.RECORDED_MAX);
                Erasure planned = erasureOf.apply(bound);
                ErasePreview.print(events, bound, new Erase.Matches(planned.events(), planned.columnNames()), out());
                return planned;
            });
            out().println("Erasing also deletes each shard's previous generation, and any unfinished rebuild.");
            if (confirmed) {
                out().flush();
                cluster.apply(erasure, shards -> err().println("erasing: waiting for the shards " + shards));
                out().println("Erased " + Wording.counted(erasure.events(), "event") + " from the cluster.");
                out().println(BEYOND_REACH);
            }
        }
    }

    private void erase(Path store) {
        Condition condition = Stores.read(store, snapshot -> {
            Condition bound = EventCondition.bind(where, snapshot, Erase.RECORDED_MAX);
            ErasePreview.print(snapshot, bound, Erase.preview(snapshot, bound), out());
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
                                : BEYOND_REACH);
    }

    private void describeCluster(NodeDirectory node, boolean everywhere) {
        int shards = node.identity().orElseThrow().sharding().shards();
        if (!everywhere && (node.path().equals(directory) ? node.replicas().size() : 1) < shards) {
            out().println(
                            "That is only some of the cluster's shards. Run the same on every node of the group, or once on a"
                                    + " node's directory while ingest and serve run.");
        }
        if (confirmed) {
            out().println(
                            "Other groups' copies, and those of stopped nodes, follow by themselves. This node's ingest tells them "
                                    + (node.groupStatus()
                                                    .filter(NodeDirectory.GroupStatus::running)
                                                    .isPresent()
                                            ? "within seconds."
                                            : "once it runs again."));
            node.otherCopies().forEach(copy -> out().println("Not erased, as it is no complete replica: " + copy));
        }
    }
}
