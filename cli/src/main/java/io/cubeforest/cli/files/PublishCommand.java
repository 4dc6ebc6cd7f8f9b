package io.cubeforest.cli.files;

import io.cubeforest.cli.options.KafkaOptions;
import io.cubeforest.cli.options.RegistryOptions;
import io.cubeforest.cli.options.Subcommand;
import io.cubeforest.cli.terminal.ShutdownHook;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.files.BadRows;
import io.cubeforest.files.InputTables;
import io.cubeforest.ingest.kafka.Topic;
import io.cubeforest.ingest.publish.EncodedEvents;
import io.cubeforest.ingest.publish.Publisher;
import io.cubeforest.internal.text.Escapes;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "publish",
        description = "Sends files to a topic as Avro events, all or nothing.",
        footer = {
            "",
            "Example:",
            "  cubeforest publish --cube cube.yaml --bootstrap-server 127.0.0.1:9092 \\",
            "      --registry http://127.0.0.1:8081 --topic sales sales.csv"
        })
public final class PublishCommand extends Subcommand implements Runnable {

    @Option(
            names = "--cube",
            required = true,
            paramLabel = "FILE",
            description = "The cube file, whose fields are sent.")
    private Path cubeFile = Path.of("");

    @Mixin
    private KafkaOptions kafka = new KafkaOptions();

    @Mixin
    private RegistryOptions registry = new RegistryOptions();

    @Option(names = "--partitions", paramLabel = "N", description = "For a topic that has to be created. Default: 1.")
    private @Nullable Integer partitions;

    @Option(
            names = "--no-transaction",
            description = "For a cluster that allows none. A failure may then leave some events sent.")
    private boolean noTransaction;

    @Mixin
    private InputOptions input = new InputOptions();

    @Override
    public void run() {
        Cube cube = CubeFile.read(cubeFile);
        String summary;
        try (BadRows badRows = input.openBadRows();
                FileProgress progress = new FileProgress(err());
                Publisher publisher =
                        new Publisher(kafka.clients(), registry.requiredClient(), kafka.topic(), !noTransaction);
                InputTables tables = input.openTables(cube, progress);
                EncodedEvents events = EncodedEvents.of(cube, tables, badRows);
                // A transaction that is left open holds up the topic's consumers, so a signal aborts it.
                ShutdownHook signal = ShutdownHook.onSignal(progress::cancel)) {
            Topic topic = publisher.send(events, Objects.requireNonNullElse(partitions, 1), progress);
            int found = topic.partitions().size();
            if (partitions != null && partitions != found) {
                progress.note("the topic was already there, and keeps its " + Wording.counted(found, "partition"));
            }
            summary = "published %s to %s%s"
                    .formatted(
                            Wording.counted(events.events(), "event"),
                            topic.name(),
                            Wording.leftOut(events.leftOut()) + input.summary(badRows));
        }
        out().println(Escapes.printable(summary));
    }
}
