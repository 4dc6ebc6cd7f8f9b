package io.cubeforest.cli.ingest;

import io.cubeforest.cli.options.KafkaOptions;
import io.cubeforest.cli.options.SchemaOptions;
import io.cubeforest.cli.options.SecurityOptions;
import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.terminal.ShutdownHook;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cluster.metadata.TopicSet;
import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.cluster.shard.NodeSettings;
import io.cubeforest.cluster.shard.Replica;
import io.cubeforest.cluster.shard.ShardGroup;
import io.cubeforest.cluster.shard.ShardedIngest;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.formats.decode.RecordDecoder;
import io.cubeforest.formats.decode.SchemaSources;
import io.cubeforest.formats.source.SourceCondition;
import io.cubeforest.ingest.consumer.ErrorPolicy;
import io.cubeforest.ingest.consumer.IngestSettings;
import io.cubeforest.ingest.consumer.ReadRange;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.live.LiveIngest;
import io.cubeforest.service.http.HttpServer;
import io.cubeforest.service.security.Security;
import io.cubeforest.store.Batch;
import io.cubeforest.store.Heartbeat;
import io.cubeforest.store.StoreStatus;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "ingest",
        description = "Reads topics into a store, counting every event once.",
        footer = {
            "",
            "Example:",
            "  cubeforest ingest --cube sales.yaml --store sales-store --topic sales \\",
            "      --bootstrap-server 127.0.0.1:9092 --registry http://127.0.0.1:8081"
        })
public final class IngestCommand extends Subcommand implements Runnable {
    private static final int SHARD_BATCH_SIZE = 100_000;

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
            description = "The most events in a batch. Default: as many as the heap allows, from 100000 to 2000000.")
    private @Nullable Integer batchSize;

    @Option(
            names = "--batch-wait",
            paramLabel = "TIME",
            description = "How long a batch waits for more after its first record. "
                    + "Default: twice as long as a commit takes, from 20ms to 100ms.")
    private @Nullable Duration batchWait;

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

    @Option(
            names = "--http-port",
            paramLabel = "P",
            description = "Serve /healthz, /readyz and /metrics on this port; 0 takes a free one. Default: none.")
    private @Nullable Integer httpPort;

    @Option(names = "--host", paramLabel = "HOST", description = "The address to listen on. Default: ${DEFAULT-VALUE}.")
    private String host = "127.0.0.1";

    @Mixin
    private SecurityOptions security = new SecurityOptions();

    @Override
    public void run() {
        Cube cube = CubeFile.read(cubeFile);
        SourceCondition.requireValid(cube);
        // The shards of a node share its heap.
        int size = batchSize != null ? batchSize : shards.isNode(store) ? SHARD_BATCH_SIZE : Batch.bulkCapacity(cube);
        IngestSettings settings = new IngestSettings(
                group == null ? "cubeforest-" + cube.name() : group,
                batchWait == null ? IngestSettings.Batching.paced(size) : new IngestSettings.Batching(size, batchWait),
                maxRejects == null ? ErrorPolicy.DEFAULT : ErrorPolicy.inARow(maxRejects),
                acceptGaps,
                true);
        SchemaSources sources = schemas.sources();
        Function<Cube, RecordDecoder> decoder = stored -> new RecordDecoder(stored, sources);
        IngestReport report = new IngestReport(spec.commandLine(), kafka.topics(), store);
        if (shards.isNode(store)) {
            NodeDirectory directory = new NodeDirectory(store);
            KafkaClients clients = kafka.clients();
            ShardGroup sharding = shards.sharding(new TopicSet(kafka.topics()).name(), group);
            NodeSettings nodeSettings = new NodeSettings(
                    sharding, cube, decoder, settings, security.security(), shards.backups(), untilCaughtUp);
            ShardedIngest node = new ShardedIngest(clients, directory, nodeSettings, report);
            run(node::run, node::stop, report, () -> heartbeats(directory), () -> stores(directory));
        } else {
            CubeChange.refuse(store, cube, cubeFile, spec);
            ReadRange range = ReadRange.of(kafka.topics());
            LiveIngest ingest = new LiveIngest(
                    kafka.clients(),
                    untilCaughtUp ? range.untilCaughtUp() : range,
                    store,
                    cube,
                    decoder,
                    settings,
                    report);
            run(ingest::run, ingest::stop, report, ingest::heartbeats, () -> List.of(store));
        }
    }

    private void run(
            BooleanSupplier work,
            Runnable stop,
            IngestReport report,
            Supplier<List<Heartbeat>> heartbeats,
            Supplier<List<Path>> stores) {
        try (ShutdownHook termination = ShutdownHook.onSignal(stop);
                HttpServer server = httpPort == null
                        ? null
                        : serveProbes(httpPort, report, new IngestMetrics(heartbeats, stores))) {
            report.ended(work.getAsBoolean());
        }
    }

    /** Starts the server, and has the report feed its metrics and name its address. */
    private HttpServer serveProbes(int port, IngestReport report, IngestMetrics metrics) {
        Security secured = security.security();
        HttpServer server = HttpServer.forProbes(
                host, port, secured, () -> report.isReady() && metrics.isReading(), metrics::scrape);
        report.serves(metrics, Wording.url(secured.tls().isPresent(), host, server.port()));
        return server;
    }

    private static List<Path> stores(NodeDirectory node) {
        return node.replicas().stream().map(Replica::directory).toList();
    }

    /** Returns those of the shards that the node is writing now. */
    private static List<Heartbeat> heartbeats(NodeDirectory node) {
        return stores(node).stream()
                .flatMap(store -> StoreStatus.heartbeats(store).stream())
                .filter(beat -> beat.isAlive(Instant.now()))
                .toList();
    }
}
