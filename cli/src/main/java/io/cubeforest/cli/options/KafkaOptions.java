package io.cubeforest.cli.options;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.ingest.kafka.KafkaClients;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that reach a topic. */
public final class KafkaOptions {
    static final String BROKERS = "Kafka brokers, separated by commas.";
    static final String SETTINGS = "Kafka client properties, such as TLS and SASL. $${env:NAME} reads the environment.";

    @Option(names = "--bootstrap-server", required = true, paramLabel = "HOST:PORT", description = BROKERS)
    private String bootstrapServers = "";

    @Option(
            names = "--topic",
            required = true,
            paramLabel = "TOPIC",
            split = ",",
            hideParamSyntax = true,
            description = "The topic of events. Repeat it to ingest or plan from several.")
    private List<String> topics = new ArrayList<>();

    @Option(names = "--kafka-config", paramLabel = "FILE", description = SETTINGS)
    private @Nullable Path configFile;

    public KafkaClients clients() {
        return connect(bootstrapServers, configFile);
    }

    static KafkaClients connect(String bootstrapServers, @Nullable Path configFile) {
        return configFile == null
                ? KafkaClients.of(bootstrapServers)
                : KafkaClients.of(bootstrapServers, configFile, System.getenv());
    }

    /** Returns each topic once, in the order of their names. */
    public List<String> topics() {
        return distinct(topics);
    }

    static List<String> distinct(List<String> topics) {
        if (topics.isEmpty() || topics.stream().anyMatch(String::isBlank)) {
            throw CubeforestException.invalid("--topic needs a name");
        }
        return topics.stream().map(String::strip).distinct().sorted().toList();
    }

    /** Returns the topic, for a command that takes only one. */
    public String topic() {
        if (topics().size() > 1) {
            throw CubeforestException.invalid("this command takes one --topic");
        }
        return topics().get(0);
    }
}
