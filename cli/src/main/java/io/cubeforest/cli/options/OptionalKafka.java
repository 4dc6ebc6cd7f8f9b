package io.cubeforest.cli.options;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that reach a topic, for commands that can do without, and whose store may know the topic. */
public final class OptionalKafka {
    @Option(names = "--bootstrap-server", paramLabel = "HOST:PORT", description = KafkaOptions.BROKERS)
    private @Nullable String bootstrapServers;

    @Option(
            names = "--topic",
            paramLabel = "TOPIC",
            description = "The topic of events. Default: the one that the store has read.")
    private @Nullable String topic;

    @Option(names = "--kafka-config", paramLabel = "FILE", description = KafkaOptions.SETTINGS)
    private @Nullable Path configFile;

    public boolean isGiven() {
        return bootstrapServers != null;
    }

    public KafkaClients clients() {
        if (bootstrapServers == null) {
            throw CubeforestException.invalid("give --bootstrap-server to replay the topic, or else --from-store");
        }
        return KafkaOptions.connect(bootstrapServers, configFile);
    }

    public String topic(Supplier<Progress> stored) {
        if (topic != null) {
            return topic;
        }
        List<String> read = stored.get().positions().stream()
                .map(Position::topic)
                .distinct()
                .toList();
        if (read.size() != 1) {
            throw CubeforestException.invalid(
                    "give --topic, as the store has read " + (read.isEmpty() ? "none" : String.join(" and ", read)));
        }
        return read.get(0);
    }
}
