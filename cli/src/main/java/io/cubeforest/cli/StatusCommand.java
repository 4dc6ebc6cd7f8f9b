package io.cubeforest.cli;

import io.cubeforest.cli.status.Status;
import io.cubeforest.cli.status.StatusText;
import io.cubeforest.ingest.consumer.Extent;
import io.cubeforest.ingest.consumer.Survey;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.ingest.kafka.Topics;
import io.cubeforest.store.Snapshot;
import java.io.PrintWriter;
import java.nio.file.Path;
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
final class StatusCommand implements Runnable {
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
    @SuppressWarnings("UnusedVariable") // Taken so that ingest's Kafka flags can be pasted whole.
    private RegistryOptions registry = new RegistryOptions();

    @Option(names = "--format", paramLabel = "FORMAT", description = "text or json. Default: text.")
    private Format format = Format.TEXT;

    @Override
    public void run() {
        Status status = Stores.read(
                store, snapshot -> kafka.isGiven() ? withKafka(snapshot) : Status.of(store, snapshot, null));
        PrintWriter out = spec.commandLine().getOut();
        if (format == Format.JSON) {
            out.println(status.toJson());
        } else {
            StatusText.lines(status).forEach(line -> out.println(Terminal.printable(line)));
        }
    }

    private Status withKafka(Snapshot snapshot) {
        KafkaClients clients = kafka.clients();
        String topic = kafka.topic(snapshot::progress);
        try (Topics topics = clients.topics();
                Survey survey = new Survey(clients, topics.require(topic), Extent.of(topic))) {
            return Status.of(store, snapshot, survey);
        }
    }
}
