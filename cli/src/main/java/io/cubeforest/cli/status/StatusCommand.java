package io.cubeforest.cli.status;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cubeforest.cli.options.IgnoredSchemaOptions;
import io.cubeforest.cli.options.OptionalKafka;
import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.store.Stores;
import io.cubeforest.cluster.shard.NodeDirectory;
import io.cubeforest.cluster.shard.NodeReplicas;
import io.cubeforest.cluster.shard.NodeStatus;
import io.cubeforest.ingest.consumer.TopicOffsets;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.TopicAdmin;
import io.cubeforest.internal.text.Escapes;
import io.cubeforest.progress.Progress;
import io.cubeforest.service.status.Status;
import io.cubeforest.service.status.StoreStatusProvider;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "status",
        description = "Shows a store's size, age, lag, rejects, gaps and rebuilds.",
        footer = {
            "",
            "The lag is what ingest last reported, or with --bootstrap-server what Kafka says now. Example:",
            "  cubeforest status --store sales-store --format json"
        })
public final class StatusCommand extends Subcommand implements Runnable {
    enum Format {
        TABLE,
        TEXT,
        JSON
    }

    @Option(names = "--store", required = true, paramLabel = "DIR", description = "The store's directory.")
    private Path store = Path.of("");

    @Mixin
    private OptionalKafka kafka = new OptionalKafka();

    @Mixin
    @SuppressWarnings("UnusedVariable") // Picocli reads it.
    private IgnoredSchemaOptions ignored = new IgnoredSchemaOptions();

    @Option(names = "--format", paramLabel = "FORMAT", description = "text or json. Default: text.")
    private Format format = Format.TEXT;

    @Override
    public void run() {
        NodeDirectory node = new NodeDirectory(store);
        if (node.exists()) {
            NodeStatus status = NodeStatus.of(node, this::statusOf);
            print(StatusJson.of(status, kafka.isGiven()), StatusText.lines(status, kafka.isGiven()));
        } else {
            Status status = statusOf(store);
            print(StatusJson.of(status, kafka.isGiven()), StatusText.lines(status, kafka.isGiven()));
        }
    }

    private Status statusOf(Path directory) {
        return Stores.read(
                directory,
                snapshot -> StoreStatusProvider.statusOf(
                        directory, snapshot, kafka.isGiven() ? askKafka(directory, snapshot.progress()) : null));
    }

    private void print(ObjectNode json, List<String> lines) {
        if (format == Format.JSON) {
            out().println(StatusJson.line(json));
        } else {
            lines.forEach(line -> out().println(Escapes.printable(line)));
        }
    }

    private StoreStatusProvider.TopicLag askKafka(Path directory, Progress progress) {
        KafkaClients clients = kafka.clients();
        List<String> names = NodeReplicas.topicsOf(directory).orElseGet(() -> kafka.topics(() -> progress));
        try (TopicAdmin topics = clients.topics();
                TopicOffsets offsets = new TopicOffsets(clients, topics, NodeReplicas.rangeOf(directory, names))) {
            return new StoreStatusProvider.TopicLag(true, lags(progress, offsets), offsets.gaps(progress));
        }
    }

    private static Map<String, Map<Integer, Long>> lags(Progress progress, TopicOffsets offsets) {
        Map<TopicPartition, Long> starts = offsets.starts();
        Map<String, Map<Integer, Long>> lags = new HashMap<>();
        offsets.ends().forEach((partition, end) -> {
            long reached = offsets.reached(progress, partition).orElse(starts.getOrDefault(partition, 0L));
            lags.computeIfAbsent(partition.topic(), topic -> new HashMap<>())
                    .put(partition.partition(), Math.max(0, end - reached));
        });
        return lags;
    }
}
