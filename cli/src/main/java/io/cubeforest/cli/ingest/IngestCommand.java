package io.cubeforest.cli.ingest;

import io.cubeforest.cli.options.KafkaOptions;
import io.cubeforest.cli.options.SchemaOptions;
import io.cubeforest.cli.options.SecurityOptions;
import io.cubeforest.cli.terminal.ShutdownHook;
import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.cluster.shard.Replica;
import io.cubeforest.cluster.shard.ShardedIngest;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.ingest.consumer.ErrorPolicy;
import io.cubeforest.ingest.consumer.IngestSettings;
import io.cubeforest.ingest.consumer.ReadRange;
import io.cubeforest.ingest.live.LiveIngest;
import io.cubeforest.service.http.ProbeServer;
import io.cubeforest.store.Heartbeat;
import io.cubeforest.store.StoreStatus;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "ingest",
        description = "Reads a topic into a store, counting every event once.",
        footer = {
            "",
            "Example:",
            "  cubeforest ingest --cube sales.yaml --store sales-store --topic sales \\",
            "      --bootstrap-server 127.0.0.1:9092 --registry http://127.0.0.1:8081"
        })
public final class IngestCommand implements Callable<Integer> {
    @Spec
    private CommandSpec spec = CommandSpec.create();

    @Option(names = "--cube", required = true, paramLabel = "FILE", description = "The cube file.")
    private Path cubeFile = Path.of("");

    @Option(names = "--store", required = true, paramLabel = "DIR", description = "The store, created if needed.")
    private Path store = Path.of("");

    @Mixin
    private KafkaOptions kafka = new KafkaOptions();

    @Mixin
    private SchemaOptions schemas = new SchemaOptions();

    @Mixin
    private ShardOptions shards = new ShardOptions();

    @Option(
            names = "--group",
            paramLabel = "GROUP",
            description =
                    "The consumer group that shows the lag, or with --shards the cluster. Default: cubeforest-<cube name>.")
    private @Nullable String group;

    @Option(names = "--until-caught-up", description = "End once all that the topic holds at the start is stored.")
    private boolean untilCaughtUp;

    @Option(
            names = "--batch-size",
            paramLabel = "N",
            description = "The most events in a batch. Default: ${DEFAULT-VALUE}.")
    private int batchSize = 100_000;

    @Option(
            names = "--batch-wait",
            paramLabel = "TIME",
            description = "How long a batch waits for more after its first record. Default: 100ms.")
    private Duration batchWait = Duration.ofMillis(100);

    @Option(
            names = "--max-rejects",
            paramLabel = "N",
            description = "Stop when more than N records in a row cannot be counted. "
                    + "Default: 1000, and fewer while none has been counted.")
    private @Nullable Long maxRejects;

    @Option(
            names = "--accept-gaps",
            description = "Go on although the topic has lost records or was made again. The store notes each gap.")
    private boolean acceptGaps;

    @Mixin
    private ProbeOptions probes = new ProbeOptions();

    @Mixin
    private SecurityOptions security = new SecurityOptions();

    @Override
    public Integer call() {
        Cube cube = CubeFile.read(cubeFile);
        IngestSettings settings = new IngestSettings(
                group == null ? "cubeforest-" + cube.name() : group,
                new IngestSettings.Batching(batchSize, batchWait),
                maxRejects == null ? ErrorPolicy.DEFAULT : ErrorPolicy.inARow(maxRejects),
                acceptGaps,
                true);
        SchemaSources sources = schemas.sources();
        Function<Cube, RecordDecoder> decoder = stored -> new RecordDecoder(stored, kafka.topic(), sources);
        IngestReport report = new IngestReport(spec.commandLine(), kafka.topic(), store);
        if (shards.isNode(store)) {
            NodeDirectory directory = new NodeDirectory(store);
            ShardedIngest node = new ShardedIngest(
                    kafka.clients(),
                    directory,
                    shards.settings(
                            shards.sharding(kafka.topic(), group),
                            cube,
                            decoder,
                            settings,
                            security.security(),
                            untilCaughtUp),
                    report);
            run(
                    node::run,
                    node::stop,
                    report,
                    () -> new IngestMetrics(
                            () -> heartbeats(directory),
                            () -> directory.replicas().stream()
                                    .map(Replica::directory)
                                    .toList()));
        } else {
            CubeChange.refuse(store, cube, cubeFile, spec);
            ReadRange range = ReadRange.of(kafka.topic());
            LiveIngest ingest = new LiveIngest(
                    kafka.clients(),
                    untilCaughtUp ? range.untilCaughtUp() : range,
                    store,
                    cube,
                    decoder,
                    settings,
                    report);
            run(
                    ingest::run,
                    ingest::stop,
                    report,
                    () -> new IngestMetrics(() -> List.of(ingest.heartbeat()), () -> List.of(store)));
        }
        return 0;
    }

    private void run(BooleanSupplier work, Runnable stop, IngestReport report, Supplier<IngestMetrics> metrics) {
        try (ShutdownHook termination = ShutdownHook.onSignal(stop);
                ProbeServer server = probes.start(security, report, metrics)) {
            report.ended(work.getAsBoolean());
        }
    }

    /** Returns those of the shards that the node is writing now. */
    private static List<Heartbeat> heartbeats(NodeDirectory node) {
        return node.replicas().stream()
                .flatMap(copy -> StoreStatus.heartbeat(copy.directory()).stream())
                .filter(beat -> beat.isAlive(Instant.now()))
                .toList();
    }
}
