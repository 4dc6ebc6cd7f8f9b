package io.cubeforest.cli.store;

import io.cubeforest.cli.options.OptionalKafka;
import io.cubeforest.cli.options.SchemaOptions;
import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.terminal.ShutdownHook;
import io.cubeforest.cluster.shard.NodeReplicas;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.formats.source.SourceCondition;
import io.cubeforest.ingest.consumer.ReadRange;
import io.cubeforest.ingest.rebuild.Replay;
import io.cubeforest.progress.Progress;
import io.cubeforest.store.Derive;
import io.cubeforest.store.Rebuild;
import io.cubeforest.store.Snapshot;
import io.cubeforest.store.StoreReader;
import io.cubeforest.store.StoreStatus;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "rebuild",
        description = "Builds a store anew beside the live one, and switches atomically.",
        footer = {
            "",
            "Ingest and queries go on, and follow the switch. Examples:",
            "  cubeforest rebuild --cube sales.yaml --store sales-store --topic sales \\",
            "      --bootstrap-server 127.0.0.1:9092 --registry http://127.0.0.1:8081",
            "  cubeforest rebuild --store sales-store --from-store --keep-since 2024-01-01"
        })
public final class RebuildCommand extends Subcommand implements Runnable {

    @Option(names = "--cube", paramLabel = "FILE", description = "The cube file. Default: the store's cube.")
    private @Nullable Path cubeFile;

    @Option(names = "--store", required = true, paramLabel = "DIR", description = "The store, created if needed.")
    private Path directory = Path.of("");

    @Mixin
    private OptionalKafka kafka = new OptionalKafka();

    @Mixin
    private SchemaOptions schemas = new SchemaOptions();

    @Option(
            names = "--since",
            paramLabel = "TIMESTAMP",
            description = "Replay from this Kafka timestamp: 2024-03-01, 2024-03-01T08:00:00Z or epoch milliseconds.")
    private @Nullable String since;

    @Option(
            names = "--from-store",
            description = "Read the store itself, to change the order or pruning, or drop levels, measures or days.")
    private boolean fromStore;

    @Option(names = "--keep-since", paramLabel = "DATE", description = "Drop the events before this day.")
    private @Nullable String keepSince;

    @Option(names = "--accept-loss", description = "Switch although the result lacks events that the store has.")
    private boolean acceptLoss;

    @Option(names = "--rollback", description = "Bring the previous generation up to date, and switch back to it.")
    private boolean rollback;

    @Option(names = "--discard", description = "Delete the previous generation and any unfinished rebuild.")
    private boolean discard;

    @Option(
            names = "--batch-size",
            paramLabel = "N",
            description = "The most events in a batch of a replay. Default: ${DEFAULT-VALUE}.")
    private int batchSize = Replay.Options.DEFAULT.batchSize();

    @Option(
            names = "--max-rejects",
            paramLabel = "N",
            description = "Stop when the replay cannot count more than N records that the store has, or N new ones in"
                    + " a row. Default: 1000.")
    private @Nullable Long maxRejects;

    @Override
    public void run() {
        refuseContradictions();
        Stores.forEach(directory, out(), this::rebuild);
    }

    private void rebuild(Path store) {
        if (discard) {
            StoreStatus status = StoreStatus.of(store);
            Rebuild.discardOthers(store);
            status.previous().ifPresent(other -> out().println("Deleted the previous generation."));
            status.rebuild().ifPresent(other -> out().println("Deleted the unfinished rebuild."));
            out().println("The store holds only its live generation.");
            return;
        }
        Cube asked = null;
        if (rollback && kafka.isGiven()) {
            replay(store, null, Replay::rollBack);
        } else if (rollback) {
            rollBackAsItIs(store);
        } else {
            Cube cube = cubeFile == null ? Stores.read(store, Snapshot::cube) : CubeFile.read(cubeFile);
            SourceCondition.requireValid(cube);
            asked = cube;
            NodeReplicas.requireRebuildable(store, cube, since != null || keepSince != null);
            if (fromStore || (keepSince != null && since == null && !kafka.isGiven())) {
                derive(store, cube);
            } else {
                replay(
                        store,
                        since == null ? null : RebuildTimes.instant(since, cube.timeZone()),
                        replay -> replay.rebuild(cube));
            }
        }
        NodeReplicas.proposeRebuiltCube(store, asked);
        out().println((rollback ? "Rolled back to " : "Switched to ") + Stores.read(store, Stores::describe) + ".");
        if (StoreStatus.of(store).previous().isPresent()) {
            out().println("The generation before it is kept: --rollback returns to it, and --discard frees its space.");
        }
    }

    private void refuseContradictions() {
        if ((fromStore ? 1 : 0) + (rollback ? 1 : 0) + (discard ? 1 : 0) > 1) {
            throw CubeforestException.invalid("give only one of --from-store, --rollback and --discard");
        }
        if (since != null && fromStore) {
            throw CubeforestException.invalid(
                    "--since is for a replay; with --from-store, --keep-since drops old days");
        }
        if ((since != null || keepSince != null) && (rollback || discard)) {
            throw CubeforestException.invalid("--since and --keep-since do not go with --rollback or --discard");
        }
    }

    private void replay(Path store, @Nullable Instant start, Consumer<Replay> action) {
        var clients = kafka.clients();
        List<String> topics = NodeReplicas.topicsOf(store)
                .orElseGet(() -> kafka.topics(
                        () -> StoreReader.exists(store) ? Stores.read(store, Snapshot::progress) : Progress.NONE));
        ReadRange range = NodeReplicas.rangeOf(store, topics);
        SchemaSources sources = schemas.sources();
        Replay replay = new Replay(
                clients,
                start == null ? range : range.from(start),
                store,
                cube -> new RecordDecoder(cube, sources),
                new Replay.Options(batchSize, acceptLoss, RebuildTimes.firstDay(keepSince), maxRejects),
                new RebuildReport(err(), "offsets"));
        try (ShutdownHook shutdown = ShutdownHook.onSignal(replay::stop)) {
            action.accept(replay);
        }
    }

    private void derive(Path store, Cube cube) {
        RebuildReport.following(err(), "rebuild", listener -> {
            Derive.forest(store, cube, RebuildTimes.firstDay(keepSince), listener);
            return store;
        });
    }

    private void rollBackAsItIs(Path store) {
        // Asked first as well, so that a refusal leaves no unfinished rollback behind.
        StoreStatus.of(store)
                .previous()
                .ifPresent(previous -> refuseLoss(previous.progress(), Stores.read(store, Snapshot::progress)));
        try (Rebuild rebuild = Rebuild.rollBack(store)) {
            refuseLoss(rebuild.writer().progress(), rebuild.pauseLive());
            rebuild.switchOver(acceptLoss);
        }
    }

    private void refuseLoss(Progress previous, Progress live) {
        List<String> lacking = previous.lacksOf(live);
        if (!lacking.isEmpty() && !acceptLoss) {
            throw new CubeforestException(
                    Kind.CONFLICT,
                    "the previous generation lacks:\n  " + String.join("\n  ", lacking)
                            + "\nThe store is unchanged. Run this again with --bootstrap-server, so that it can"
                            + " catch up, or with --accept-loss.");
        }
    }
}
