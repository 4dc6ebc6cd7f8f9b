package io.cubeforest.cli.options;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.kafka.KafkaClients;
import io.cubeforest.progress.Position;
import io.cubeforest.progress.Progress;
import java.nio.file.Path;
import java.util.ArrayList;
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
            split = ",",
            hideParamSyntax = true,
            description = "A topic of events; repeatable. Default: those that the store has read.")
    private List<String> topics = new ArrayList<>();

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

    public List<String> topics(Supplier<Progress> stored) {
        List<String> named = !topics.isEmpty()
                ? topics
                : stored.get().positions().stream().map(Position::topic).toList();
        if (named.isEmpty()) {
            throw CubeforestException.invalid("give --topic, as the store has read none");
        }
        return KafkaOptions.distinct(named);
    }
}
