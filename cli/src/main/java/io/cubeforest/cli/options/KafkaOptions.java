package io.cubeforest.cli.options;

import io.cubeforest.ingest.kafka.KafkaClients;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that reach a topic. */
public final class KafkaOptions {
    static final String BROKERS = "Kafka brokers, separated by commas.";
    static final String SETTINGS = "Kafka client properties, such as TLS and SASL. $${env:NAME} reads the environment.";

    @Option(names = "--bootstrap-server", required = true, paramLabel = "HOST:PORT", description = BROKERS)
    private String bootstrapServers = "";

    @Option(names = "--topic", required = true, paramLabel = "TOPIC", description = "The topic of events.")
    private String topic = "";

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

    public String topic() {
        return topic;
    }
}
