package io.cubeforest.cli.status;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.cubeforest.cli.options.OptionalKafka;
import io.cubeforest.cli.options.PastedFlags;
import io.cubeforest.cli.store.NodeCopies;
import io.cubeforest.cli.store.Stores;
import io.cubeforest.cli.terminal.Terminal;
import io.cubeforest.ingest.consumer.Survey;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topics;
import io.cubeforest.ingest.shard.NodeDirectory;
import io.cubeforest.store.Snapshot;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "status",
        description = "Shows a store's size, age, lag, rejects, gaps and rebuilds.",
        footer = {
            "",
            "The lag is what ingest last reported, or with --bootstrap-server what Kafka says now. Example:",
            "  cubeforest status --store sales-store --format json"
        })
public final class StatusCommand implements Runnable {
    enum Format {
        TABLE,
        TEXT,
        JSON
    }

    @Spec
    private CommandSpec spec = CommandSpec.create();

    @Option(names = "--store", required = true, paramLabel = "DIR", description = "The store's directory.")
    private Path store = Path.of("");

    @Mixin
    private OptionalKafka kafka = new OptionalKafka();

    @Mixin
    @SuppressWarnings("UnusedVariable") // Picocli reads it.
    private PastedFlags pasted = new PastedFlags();

    @Option(names = "--format", paramLabel = "FORMAT", description = "text or json. Default: text.")
    private Format format = Format.TEXT;

    @Override
    public void run() {
        NodeDirectory node = new NodeDirectory(store);
        if (node.exists()) {
            NodeStatus status = NodeStatus.of(node, this::statusOf);
            print(status, status.lines());
        } else {
            Status status = statusOf(store);
            print(status, StatusText.lines(status));
        }
    }

    private Status statusOf(Path directory) {
        return Stores.read(
                directory,
                snapshot -> kafka.isGiven() ? withKafka(directory, snapshot) : Status.of(directory, snapshot, null));
    }

    private void print(Record status, List<String> lines) {
        PrintWriter out = spec.commandLine().getOut();
        if (format == Format.JSON) {
            out.println(json(status));
        } else {
            lines.forEach(line -> out.println(Terminal.printable(line)));
        }
    }

    private static String json(Record status) {
        try {
            return JsonMapper.builder()
                    .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
                    .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
                    .build()
                    .writeValueAsString(status);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Status withKafka(Path directory, Snapshot snapshot) {
        KafkaClients clients = kafka.clients();
        String topic = NodeCopies.topicOf(directory).orElseGet(() -> kafka.topic(snapshot::progress));
        try (Topics topics = clients.topics();
                Survey survey = new Survey(clients, topics.require(topic), NodeCopies.extentOf(directory, topic))) {
            return Status.of(directory, snapshot, survey);
        }
    }
}
