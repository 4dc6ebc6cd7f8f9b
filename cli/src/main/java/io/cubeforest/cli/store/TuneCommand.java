package io.cubeforest.cli.store;

import io.cubeforest.cli.options.ConnectionOptions;
import io.cubeforest.cli.options.ServerAddress;
import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.terminal.ShutdownHook;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.schemas.node.v1.TuningServiceGrpc;
import io.cubeforest.service.http.Json;
import io.cubeforest.service.tuning.StoreTuner;
import io.cubeforest.service.tuning.TuningCodec;
import io.cubeforest.service.tuning.TuningReport;
import io.cubeforest.service.tuning.TuningRequest;
import io.cubeforest.store.StoreReader;
import io.cubeforest.tuning.TuningBudget;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "tune",
        description = "Proposes, or switches to, the best forest for the queries that 'serve' was asked.",
        footer = {
            "",
            "The cube must keep its events. Ingest and queries go on during a switch. Examples:",
            "  cubeforest tune --store sales-store",
            "  cubeforest tune --server 127.0.0.1:7070 --max-size 2.5 --apply"
        })
public final class TuneCommand extends Subcommand implements Callable<Integer> {
    /** A little more than a server takes to add a question to the store's file. */
    private static final long RECORDING_DELAY_MILLIS = 2500;

    private static final int RESPONSE_BYTES_MAX = 16 << 20;

    enum Format {
        TEXT,
        JSON
    }

    @Option(names = "--store", paramLabel = "DIR", description = "Tune the store in this directory.")
    private @Nullable Path store;

    @Option(
            names = "--server",
            paramLabel = "H:P",
            description = "Tune the store, or the whole cluster, behind this gRPC address.")
    private @Nullable String server;

    @Option(names = "--apply", description = "Switch to the proposed forest.")
    private boolean apply;

    @Option(
            names = "--replace-forest",
            description = "With --store and --apply: replace even a forest that the cube file spells out.")
    private boolean replaceForest;

    @Option(
            names = "--max-size",
            paramLabel = "X",
            description = "The store's size, as a multiple of that of its events. Default: ${DEFAULT-VALUE}.")
    private double maxSize = TuningBudget.DEFAULT.size();

    @Option(
            names = "--max-update-cost",
            paramLabel = "N",
            description = "The entries written for each event. Default: ${DEFAULT-VALUE}.")
    private double maxUpdateCost = TuningBudget.DEFAULT.updateCost();

    @Option(names = "--format", paramLabel = "FORMAT", description = "text or json. Default: text.")
    private Format format = Format.TEXT;

    @Mixin
    private ConnectionOptions connection = new ConnectionOptions();

    @Override
    public Integer call() throws InterruptedException {
        if (replaceForest && (!apply || store == null)) {
            throw CubeforestException.invalid("--replace-forest goes only with --store and --apply");
        }
        TuningRequest request = new TuningRequest(
                new TuningBudget(maxSize, maxUpdateCost),
                replaceForest
                        ? TuningRequest.Action.REPLACE
                        : apply ? TuningRequest.Action.APPLY : TuningRequest.Action.PROPOSE);
        if (server != null && store == null) {
            print(askServer(new ServerAddress(server), request));
        } else if (store != null && server == null) {
            // So that every question from before this command counts.
            TimeUnit.MILLISECONDS.sleep(RECORDING_DELAY_MILLIS
                    - ManagementFactory.getRuntimeMXBean().getUptime());
            Stores.forEach(store, format == Format.JSON ? err() : out(), one -> print(tuneStore(one, request)));
        } else {
            throw CubeforestException.invalid("give either --store or --server");
        }
        return 0;
    }

    private TuningReport tuneStore(Path directory, TuningRequest request) {
        Stores.require(directory);
        AtomicBoolean stopped = new AtomicBoolean();
        Runnable checkpoint = () -> {
            if (stopped.get()) {
                throw new CubeforestException(Kind.CANCELLED, "the tuning was stopped; the store is unchanged");
            }
        };
        try (ShutdownHook shutdown = ShutdownHook.onSignal(() -> stopped.set(true));
                StoreReader reader = StoreReader.open(directory)) {
            return new StoreTuner(directory, reader::workload)
                    .tune(request, checkpoint, new RebuildReport(err(), "events")::advanced);
        }
    }

    private TuningReport askServer(ServerAddress address, TuningRequest request) {
        ManagedChannel channel =
                connection.credentials().channelTo(address.address()).build();
        try {
            return TuningCodec.decode(TuningServiceGrpc.newBlockingStub(channel)
                    .withMaxInboundMessageSize(RESPONSE_BYTES_MAX)
                    .tune(TuningCodec.encode(request)));
        } catch (StatusRuntimeException e) {
            throw address.failure(e.getStatus());
        } finally {
            channel.shutdownNow();
        }
    }

    private void print(TuningReport report) {
        if (format == Format.JSON) {
            out().println(Escapes.printable(Json.tree(report).toString()));
        } else {
            TuningText.lines(report).forEach(line -> out().println(Escapes.printable(line)));
        }
    }
}
